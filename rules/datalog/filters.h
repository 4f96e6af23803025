/* Evaluates the FILTERs and the monotone steps of a plan, for one thread. A frequently called
 * filter on a single variable is memoised by term id. */
#pragma once

#include "rules/datalog/plan.h"

typedef struct FilterState FilterState;

/* Initialise the first three fields, and maybe the next two. The rest is set up on first use. */
typedef struct {
    const ClosurePlan *plan;
    Budget *budget;
    const Id *values;    /* The join's variable bindings. */
    const Dict *known;   /* The facts' terms, or NULL for the plan's. A goal may have others. */
    Dict *growing;       /* The same, if it may add to them, as steps need. Else NULL. */
    FilterState *states; /* By the expression's number. */
    Dict *scratch;       /* On top of `known`, unless there is `growing`. */
    size_t n_memoised;   /* The terms that `known` had at the start. */
    const Id **columns;
} FilterEvaluator;

/* Frees what has been set up. Call it too when another thread has added to `known`. */
void filters_clear(FilterEvaluator *filters);

/* Runs a monotone step. Returns whether the match goes on, with `result` as the value of the step's
 * target. It does not if the target has another value already. */
bool filters_run_step(FilterEvaluator *filters, const PlanRule *rule, const PlanStep *step,
                      Id *result);

/* Whether it is known that no term passes the filter, so that its rule need not run. A filter on
 * every triple is tried on the whole dictionary once it has been called as often as that has terms.
 */
bool filters_reject_all(const FilterEvaluator *filters, const PlanFilter *filter);

/* For filters_pass(). */
bool filters_evaluate(FilterEvaluator *filters, const PlanRule *rule, const PlanFilter *filter);

static inline bool filters_pass(FilterEvaluator *filters, const PlanRule *rule,
                                const PlanFilter *filter)
{
    if (filter->expr)
        return filters_evaluate(filters, rule, filter);
    return arg_value(filter->a, filters->values) != arg_value(filter->b, filters->values);
}
