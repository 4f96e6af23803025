#include "rules/datalog/filters.h"

#include "engine/expr/evaluate.h"

enum {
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
    uint8_t *memos; /* A FilterMemo for each term id, for a filter on one variable. */
};

static void start(FilterEvaluator *filters)
{
    filters->states = g_new0(FilterState, filters->plan->n_filters);
    filters->terms = dict_new(filters->plan->terms);
    filters->n_terms = dict_end(filters->plan->terms);
    filters->columns = g_new(const Id *, CLAUSE_MAX_VARIABLES);
    for (size_t i = 0; i < CLAUSE_MAX_VARIABLES; i++)
        filters->columns[i] = &filters->values[i];
}

static bool run(FilterEvaluator *filters, FilterState *state, const PlanRule *rule,
                const PlanFilter *filter)
{
    if (!state->evaluator) {
        GError *error = NULL;
        state->evaluator = evaluator_new(rule->clause->query, filters->terms, filters->budget);
        state->program = evaluator_compile(state->evaluator, filter->expr, NULL, NULL, &error);
        if (error)
            budget_fail(filters->budget, error);
    }
    uint32_t kept;
    return state->program && program_filter(state->program, filters->columns, 1, &kept);
}

bool filters_evaluate(FilterEvaluator *filters, const PlanRule *rule, const PlanFilter *filter)
{
    if (!filters->states)
        start(filters);
    for (uint64_t rest = filter->variables; rest; rest &= rest - 1)
        if (filters->values[__builtin_ctzll(rest)] >= filters->n_terms)
            return false;
    FilterState *state = &filters->states[filter->number];
    if (state->memos) {
        uint8_t *memo = &state->memos[filters->values[__builtin_ctzll(filter->variables)]];
        if (*memo == MEMO_UNKNOWN)
            *memo = run(filters, state, rule, filter) ? MEMO_PASSES : MEMO_FAILS;
        return *memo == MEMO_PASSES;
    }
    size_t n_terms = filters->n_terms;
    if (state->n_calls++ == n_terms / TERMS_PER_CALL &&
        __builtin_popcountll(filter->variables) == 1) {
        budget_charge(filters->budget, n_terms);
        state->memos = g_new0(uint8_t, n_terms);
    }
    return run(filters, state, rule, filter);
}

void filters_clear(FilterEvaluator *filters)
{
    if (!filters->states)
        return;
    for (size_t i = 0; i < filters->plan->n_filters; i++) {
        FilterState *state = &filters->states[i];
        evaluator_free(state->evaluator);
        if (state->memos)
            budget_realloc(filters->budget, state->memos, filters->n_terms, 0);
    }
    budget_release(filters->budget, dict_bytes(filters->terms));
    dict_free(filters->terms);
    g_free(filters->columns);
    g_free(filters->states);
}
