#include "rules/datalog/plan_steps.h"

const PlanSteps *plan_steps_new(Arena *arena, const PlanStep *steps, size_t count,
                                const PlanRule *rule, uint64_t given)
{
    PlanStep *items = ARENA_NEW(arena, PlanStep, count);
    PlanSteps result = {.count = count, .items = items, .conclusion = rule->head};
    uint64_t available = given | rule_atom_variables(rule), bindable = available;
    for (size_t i = 0; i < count; i++)
        bindable |= step_outputs(steps[i].source);

    uint64_t eager = 0;
    for (size_t i = 0; i < count; i++) {
        const RuleStep *step = steps[i].source;
        result.variables |= step->inputs | step_outputs(step);
        result.defers |= !step_is_monotone(step);
        if (!step_is_monotone(step) || step->inputs & bindable & ~available)
            continue;
        eager |= UINT64_C(1) << i;
        items[result.n_eager] = steps[i];
        items[result.n_eager++].needs = step->inputs & bindable;
        if (step->kind != STEP_UNIFY) /* Another step may yet bind its target. */
            available |= step_outputs(step);
    }
    for (size_t i = 0, at = result.n_eager; i < count; i++) {
        if (eager >> i & 1U)
            continue;
        items[at++] = steps[i];
        result.late_variables |= steps[i].source->inputs | step_outputs(steps[i].source);
    }
    return arena_copy(arena, &result, sizeof result);
}

uint64_t rule_computed_variables(const PlanRule *rule)
{
    if (!rule->steps)
        return 0;
    uint64_t computed = pattern_variables(&rule->head) & ~rule_atom_variables(rule);
    for (size_t i = 0; i < rule->steps->count; i++)
        computed &= ~step_keys(rule->steps->items[i].source);
    return computed;
}

static bool makes_values(const PlanRule *rule)
{
    for (size_t i = 0; rule->steps && i < rule->steps->count; i++) {
        const PlanStep *step = &rule->steps->items[i];
        StepKind kind = step->source->kind;
        if (kind == STEP_BIND || kind == STEP_SKOLEM || kind == STEP_EXISTS ||
            step->source->n_aggregates)
            return true;
        for (size_t k = 0; kind != STEP_NOT_EXISTS && k < step->n_branches; k++)
            if (makes_values(&step->branches[k]))
                return true;
    }
    return false;
}

bool rule_generates_terms(const PlanRule *rule)
{
    return makes_values(rule) && pattern_variables(&rule->head) & ~rule_atom_variables(rule);
}

void rule_walk_patterns(const PlanRule *rule, void (*visit)(const PlanPattern *atom, void *data),
                        void *data)
{
    for (size_t i = 0; i < rule->n_patterns; i++)
        visit(&rule->patterns[i], data);
    for (size_t i = 0; rule->steps && i < rule->steps->count; i++)
        for (size_t k = 0; k < rule->steps->items[i].n_branches; k++)
            rule_walk_patterns(&rule->steps->items[i].branches[k], visit, data);
}
