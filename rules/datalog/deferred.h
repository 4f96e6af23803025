/* Stratified evaluation, without an order on the rules. A rule with a negation or an aggregate is
 * joined in every round as any other is, but its matches wait. Whenever the fixpoint has nothing
 * else to do, those of the lowest stratum (strata.h) get their late steps, and the rounds go on.
 *
 * By then all that those steps read is complete, since only a waiting match of a lower stratum
 * could add to it. Under magic sets the same holds for all that they have demanded. So one scheme
 * serves both strategies, and a match is joined once, whatever the number of strata.
 *
 * Example: `?x a :Box FILTER NOT EXISTS { ?x a :Red } => ?x a :Plain` queues each box. The queue is
 * worked off once the subclass rule has found every :Red. */
#pragma once

#include "rules/datalog/step_evaluator.h"
#include "rules/datalog/strata.h"

/* Runs the rules that have steps. For one thread, as StepEvaluator is. */
typedef struct StepRunner StepRunner;

/* It appends each fact that it derives to `derived`, as its table, subject, predicate and object.
 */
StepRunner *step_runner_new(const ClosurePlan *plan, const Facts *facts, Dict *terms,
                            IdVec *derived);
void step_runner_free(StepRunner *runner);

StepEvaluator *step_runner_evaluator(StepRunner *runner);

/* join_infer() for a rule with steps. If one is not monotone, the matches are queued. */
size_t step_runner_infer(StepRunner *runner, const PlanRule *rule, int delta_atom);

bool step_runner_is_waiting(const StepRunner *runner);

/* Finishes the waiting matches of the lowest stratum that has any. */
void step_runner_resume(StepRunner *runner, const Strata *strata);

/* The clause that has added most terms to the dictionary, or NULL. */
const Clause *step_runner_most_generative(const StepRunner *runner);
