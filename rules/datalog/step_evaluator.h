/* Matches a body that has steps: the join (join.h) with its eager steps, then the late steps in
 * their order, one match at a time.
 *
 * A step with branches is a correlated subquery: a nested join that starts with the values of the
 * step's inputs. NOT EXISTS stops it at the first match. The groups of an aggregate are computed
 * once for each binding of the keys that the outer match gives, and are kept. So the facts that
 * such a step reads must be complete, which deferred.h sees to.
 *
 * Example: for `?x a :Box FILTER NOT EXISTS { ?x :colour ?c }`, each box costs one index lookup. */
#pragma once

#include "rules/datalog/join.h"

/* For one thread, while no other reads its dictionary. */
typedef struct StepEvaluator StepEvaluator;

/* The terms that steps compute go into `terms`. */
StepEvaluator *step_evaluator_new(const ClosurePlan *plan, const Facts *facts, Dict *terms);
void step_evaluator_free(StepEvaluator *evaluator);

/* The variables that the join binds and that the late steps or the head then read. */
uint64_t rule_passed_variables(const PlanRule *rule);

/* Visits the semi-naive matches of the join, as join_infer() finds them, with at least the passed
 * variables bound. The visitor may call step_evaluator_finish(). */
void step_evaluator_join(StepEvaluator *evaluator, const PlanRule *rule, int delta_atom,
                         MatchVisitor visit, void *data);

/* Runs the late steps on a match of the join, and visits each result. Returns whether to go on. */
bool step_evaluator_finish(StepEvaluator *evaluator, const PlanRule *rule, const Id *values,
                           MatchVisitor visit, void *data);

/* Visits the matches of the step's branches, given the `values` of its inputs. */
void step_evaluator_visit_branches(StepEvaluator *evaluator, const PlanStep *step, const Id *values,
                                   MatchVisitor visit, void *data);

/* join_visit() for a rule with steps. */
void step_evaluator_visit(StepEvaluator *evaluator, const PlanRule *rule, const Triple *head,
                          MatchVisitor visit, void *data);
