/* The FILTERs of a plan, for one thread. */
#pragma once

#include "rules/datalog/plan.h"

typedef struct FilterState FilterState;

/* Starts with the first three fields set; the rest comes when it is needed. */
typedef struct {
    const ClosurePlan *plan;
    Budget *budget;
    const Id *values;    /* Of the variables, where the join keeps them. */
    FilterState *states; /* By the filter's number. */
    Dict *terms;
    const Id **columns;
} Filters;

void filters_clear(Filters *filters);

/* For filters_pass(). */
bool filters_evaluate(Filters *filters, const PlanRule *rule, const Filter *filter);

static inline bool filters_pass(Filters *filters, const PlanRule *rule, const Filter *filter)
{
    if (filter->expr)
        return filters_evaluate(filters, rule, filter);
    return arg_value(filter->a, filters->values) != arg_value(filter->b, filters->values);
}
