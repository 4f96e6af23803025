/* Schedules the steps of a clause, and answers questions about those of a compiled rule. */
#pragma once

#include "rules/datalog/plan.h"

/* Orders the steps, whose `source`, `number` and branches are set, for a body with these atoms.
 * `given` has the variables that are bound from outside. The arena owns the result. */
const PlanSteps *plan_steps_new(Arena *arena, const PlanStep *steps, size_t count,
                                const PlanRule *rule, uint64_t given);

/* The variables of the head that only a step can bind, so that no goal can narrow them. */
uint64_t rule_computed_variables(const PlanRule *rule);

/* Whether the head can have a term that no fact of the body has. */
bool rule_generates_terms(const PlanRule *rule);

/* Calls `visit` on each atom of the body, those in steps too. */
void rule_walk_patterns(const PlanRule *rule, void (*visit)(const PlanPattern *atom, void *data),
                        void *data);
