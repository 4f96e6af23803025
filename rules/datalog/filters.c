#include "rules/datalog/filters.h"

#include "engine/expr/evaluate.h"

enum {
    TERMS_PER_CALL = 256 /* A table of verdicts is made after one call for so many terms. */
};

typedef enum {
    VERDICT_NONE,
    VERDICT_FAILS,
    VERDICT_PASSES,
} Verdict;

struct FilterState {
    Evaluator *evaluator;
    Program *program;
    size_t n_calls;
    uint8_t *verdicts; /* For a filter on one variable, by its value. */
};

static void start(Filters *filters)
{
    filters->states = g_new0(FilterState, filters->plan->n_filters);
    filters->terms = dict_new(filters->plan->terms);
    filters->columns = g_new(const Id *, CLAUSE_MAX_VARIABLES);
    for (size_t i = 0; i < CLAUSE_MAX_VARIABLES; i++)
        filters->columns[i] = &filters->values[i];
}

static bool run(Filters *filters, FilterState *state, const PlanRule *rule, const Filter *filter)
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

bool filters_evaluate(Filters *filters, const PlanRule *rule, const Filter *filter)
{
    if (!filters->states)
        start(filters);
    FilterState *state = &filters->states[filter->number];
    if (state->verdicts) {
        uint8_t *verdict = &state->verdicts[filters->values[__builtin_ctzll(filter->variables)]];
        if (*verdict == VERDICT_NONE)
            *verdict = run(filters, state, rule, filter) ? VERDICT_PASSES : VERDICT_FAILS;
        return *verdict == VERDICT_PASSES;
    }
    size_t n_terms = dict_end(filters->plan->terms);
    if (state->n_calls++ == n_terms / TERMS_PER_CALL &&
        __builtin_popcountll(filter->variables) == 1) {
        budget_charge(filters->budget, n_terms);
        state->verdicts = g_new0(uint8_t, n_terms);
    }
    return run(filters, state, rule, filter);
}

void filters_clear(Filters *filters)
{
    if (!filters->states)
        return;
    for (size_t i = 0; i < filters->plan->n_filters; i++) {
        FilterState *state = &filters->states[i];
        evaluator_free(state->evaluator);
        if (state->verdicts)
            budget_realloc(filters->budget, state->verdicts, dict_end(filters->plan->terms), 0);
    }
    budget_release(filters->budget, dict_bytes(filters->terms));
    dict_free(filters->terms);
    g_free(filters->columns);
    g_free(filters->states);
}
