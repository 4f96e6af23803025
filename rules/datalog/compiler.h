/* The state and the helpers that the passes of the rule compiler share. closure_plan.c runs the
 * passes. */
#pragma once

#include "rules/datalog/plan.h"

typedef struct {
    ClosurePlan *plan;
    Dict *terms;
    Budget *budget;
} PlanCompiler;

VarOrId compiler_arg(const PlanCompiler *compiler, VarOrTerm arg);

/* The number of a new table. `helper` is NULL for one that the rule set does not name. */
uint32_t compiler_add_table(const PlanCompiler *compiler, const char *helper);

/* Adds a rule to `rules`, with copies of its arrays. */
void compiler_add_rule(const PlanCompiler *compiler, GArray *rules, PlanRule rule);
