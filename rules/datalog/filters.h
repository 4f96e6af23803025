/* Evaluates the FILTERs of a plan, for one thread. A frequently called filter on a single variable
 * is memoised by term id. */
#pragma once

#include "rules/datalog/plan.h"

typedef struct FilterState FilterState;

/* Initialise `plan`, `budget` and `values`; the rest is set up on first use. */
typedef struct {
    const ClosurePlan *plan;
    Budget *budget;
    const Id *values;    /* The join's variable bindings. */
    FilterState *states; /* By the filter's number. */
    Dict *terms;
    size_t n_terms; /* Those of the plan. No fact has another, though a goal may. */
    const Id **columns;
} FilterEvaluator;

void filters_clear(FilterEvaluator *filters);

/* For filters_pass(). */
bool filters_evaluate(FilterEvaluator *filters, const PlanRule *rule, const PlanFilter *filter);

static inline bool filters_pass(FilterEvaluator *filters, const PlanRule *rule,
                                const PlanFilter *filter)
{
    if (filter->expr)
        return filters_evaluate(filters, rule, filter);
    return arg_value(filter->a, filters->values) != arg_value(filter->b, filters->values);
}
