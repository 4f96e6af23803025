#include "rules/datalog/filters.h"

#include "engine/expr/evaluate.h"

#include <inttypes.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum {
    TERMS_PER_POLL = 1024,
    TERMS_PER_CALL = 256 /* A filter is memoised after n_terms / TERMS_PER_CALL calls. */
};

typedef enum {
    MEMO_UNKNOWN,
    MEMO_FAILS,
    MEMO_PASSES,
} FilterMemo;

struct FilterState {
    Evaluator *evaluator;
    Program *program;
    size_t n_calls;
    size_t n_lookups; /* In `memos`. */
    uint8_t *memos;   /* A FilterMemo for each term id, for a filter on one variable. */
};

static const Dict *known_terms(const FilterEvaluator *filters)
{
    return filters->known ? filters->known : filters->plan->terms;
}

static void start(FilterEvaluator *filters)
{
    filters->states = g_new0(FilterState, filters->plan->n_filters);
    filters->scratch = filters->growing ? NULL : dict_new(known_terms(filters));
    filters->n_memoised = dict_end(known_terms(filters));
    filters->columns = g_new(const Id *, CLAUSE_MAX_VARIABLES);
    for (size_t i = 0; i < CLAUSE_MAX_VARIABLES; i++)
        filters->columns[i] = &filters->values[i];
}

/* NULL if it does not compile, which fails the budget. */
static Program *program_of(FilterEvaluator *filters, const PlanRule *rule, const Expr *expr,
                           size_t number)
{
    if (!filters->states)
        start(filters);
    FilterState *state = &filters->states[number];
    if (!state->evaluator) {
        GError *error = NULL;
        Dict *terms = filters->growing ? filters->growing : filters->scratch;
        state->evaluator = evaluator_new(rule->clause->query, terms, filters->budget);
        state->program = evaluator_compile(state->evaluator, expr, NULL, NULL, &error);
        if (error)
            budget_fail(filters->budget, error);
    }
    return state->program;
}

static bool run(FilterEvaluator *filters, const PlanRule *rule, const Expr *expr, size_t number)
{
    Program *program = program_of(filters, rule, expr, number);
    uint32_t kept;
    return program && program_filter(program, filters->columns, 1, &kept);
}

static bool has_known_values(const FilterEvaluator *filters, uint64_t variables)
{
    for (Id end = dict_end(known_terms(filters)); variables; variables &= variables - 1)
        if (filters->values[__builtin_ctzll(variables)] >= end)
            return false;
    return true;
}

static bool run_with_constants(FilterEvaluator *filters, const PlanRule *rule,
                               const PlanFilter *filter)
{
    for (uint64_t rest = filter->replaced; rest; rest &= rest - 1)
        filters->columns[__builtin_ctzll(rest)] = &filter->constants[__builtin_ctzll(rest)];
    bool passes = run(filters, rule, filter->expr, filter->number);
    for (uint64_t rest = filter->replaced; rest; rest &= rest - 1)
        filters->columns[__builtin_ctzll(rest)] = &filters->values[__builtin_ctzll(rest)];
    return passes;
}

bool filters_reject_all(const FilterEvaluator *filters, const PlanFilter *filter)
{
    return filter->expr && !filter->replaced &&
           filters->plan->rejected_below[filter->number] == dict_end(known_terms(filters));
}

/* Tries a memoised filter on the terms that it has not met, and tells the plan if none passes. The
 * trial has a budget of its own, since a limit that such a term passes is no fault of the rule. */
static void try_all_terms(const FilterEvaluator *filters, const PlanRule *rule,
                          const PlanFilter *filter)
{
    const ClosurePlan *plan = filters->plan;
    const uint8_t *memos = filters->states[filter->number].memos;
    Id end = (Id)filters->n_memoised;
    if (!filters->budget || plan->generates_terms || end != dict_end(plan->terms) ||
        memchr(memos, MEMO_PASSES, end) || filters_reject_all(filters, filter))
        return;
    g_autoptr(Budget) budget = budget_new_child(filters->budget);
    Id values[CLAUSE_MAX_VARIABLES] = {0};
    FilterEvaluator trial = {.plan = plan, .budget = budget, .values = values};
    Id *term = &values[__builtin_ctzll(filter->variables)];
    while (*term < end && (*term % TERMS_PER_POLL || budget_ok(budget)) &&
           (memos[*term] == MEMO_FAILS || !run(&trial, rule, filter->expr, filter->number)))
        ++*term;
    if (*term == end && budget_ok(budget))
        plan->rejected_below[filter->number] = end;
    filters_clear(&trial);
}

bool filters_evaluate(FilterEvaluator *filters, const PlanRule *rule, const PlanFilter *filter)
{
    if (!filters->states)
        start(filters);
    FilterState *state = &filters->states[filter->number];
    size_t n_terms = filters->n_memoised;
    if (state->memos && !filter->replaced &&
        filters->values[__builtin_ctzll(filter->variables)] < n_terms) {
        if (++state->n_lookups == n_terms / 2)
            try_all_terms(filters, rule, filter);
        uint8_t *memo = &state->memos[filters->values[__builtin_ctzll(filter->variables)]];
        if (*memo == MEMO_UNKNOWN)
            *memo = run(filters, rule, filter->expr, filter->number) ? MEMO_PASSES : MEMO_FAILS;
        return *memo == MEMO_PASSES;
    }
    if (!has_known_values(filters, filter->variables))
        return false;
    if (filter->replaced)
        return run_with_constants(filters, rule, filter);
    if (state->n_calls++ == n_terms / TERMS_PER_CALL &&
        __builtin_popcountll(filter->variables) == 1) {
        budget_charge(filters->budget, n_terms);
        state->memos = g_new0(uint8_t, n_terms);
    }
    return run(filters, rule, filter->expr, filter->number);
}

/* The label is a 128-bit hash of the function symbol and of the arguments' texts, so it does not
 * depend on ids, nor on the order of evaluation. */
static Id skolem_term(const FilterEvaluator *filters, const RuleStep *step)
{
    XXH3_state_t state;
    XXH3_INITSTATE(&state);
    XXH3_128bits_reset(&state);
    XXH3_128bits_update(&state, step->symbol, strlen(step->symbol) + 1);
    for (size_t i = 0; i < step->n_arguments; i++) {
        Id value = filters->values[step->arguments[i]];
        Span text = value ? dict_text(filters->growing, value) : span_of("");
        XXH3_128bits_update(&state, text.data, text.length + 1);
    }
    XXH128_hash_t hash = XXH3_128bits_digest(&state);
    char label[sizeof "_:n" + 2 * sizeof hash];
    g_snprintf(label, sizeof label, "_:n%016" PRIx64 "%016" PRIx64, hash.high64, hash.low64);
    return dict_intern(filters->growing, span_of(label), filters->budget);
}

bool filters_run_step(FilterEvaluator *filters, const PlanRule *rule, const PlanStep *step,
                      Id *result)
{
    const RuleStep *source = step->source;
    *result = NO_ID;
    if (!has_known_values(filters, source->inputs))
        return false;
    if (source->kind == STEP_FILTER)
        return run(filters, rule, source->expr, step->number);
    Id former = filters->values[source->target];
    if (source->kind == STEP_UNIFY) {
        Id value = filters->values[__builtin_ctzll(source->inputs)];
        *result = value ? value : former;
    } else if (source->kind == STEP_SKOLEM) {
        *result = skolem_term(filters, source);
    } else {
        Program *program = program_of(filters, rule, source->expr, step->number);
        if (program)
            program_evaluate(program, filters->columns, 1, result);
    }
    return !former || former == *result;
}

void filters_clear(FilterEvaluator *filters)
{
    if (!filters->columns)
        return;
    for (size_t i = 0; i < filters->plan->n_filters; i++) {
        FilterState *state = &filters->states[i];
        evaluator_free(state->evaluator);
        if (state->memos)
            budget_realloc(filters->budget, state->memos, filters->n_memoised, 0);
    }
    if (filters->scratch)
        budget_release(filters->budget, dict_bytes(filters->scratch));
    g_clear_pointer(&filters->scratch, dict_free);
    g_clear_pointer(&filters->columns, g_free);
    g_clear_pointer(&filters->states, g_free);
}
