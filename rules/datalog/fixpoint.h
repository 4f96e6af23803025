/* Semi-naive bottom-up evaluation. Each round joins only what involves the delta, the facts that
 * the previous round derived. A rule with k body atoms runs as k joins: in the i-th, atom i reads
 * the delta, earlier atoms read the old facts and later atoms read both. So each instance of a rule
 * is found in one round only, and the total work follows the number of instances.
 *
 * Example: `?x :p ?y . ?y :q ?z => ?x :p ?z` on {a p b, b q c, c q d} derives the delta {a p c} in
 * round 1. Round 2 joins only that with :q and derives {a p d}. Round 3 derives nothing. */
#pragma once

#include "rules/datalog/join.h"
#include "rules/datalog/strata.h"

typedef struct Fixpoint Fixpoint;

/* Starts with the graph and the axioms, as round 0. `base` and `budget` may be NULL. With a `focus`
 * other than NO_ID it computes only part of the closure: transitive predicates are closed for that
 * subject alone. Both `base` and `focus` need monotone rules. */
Fixpoint *fixpoint_new(const ClosurePlan *plan, const Graph *graph, const Closure *base, Id focus,
                       Budget *budget);
void fixpoint_free(Fixpoint *fixpoint);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Fixpoint, fixpoint_free)

/* Before the first round: makes it derive every fact of the helpers, as proofs need. */
void fixpoint_keep_helpers(Fixpoint *fixpoint);

/* Runs a round, and if that finds nothing, goes on to the next stratum (deferred.h). False once
 * nothing is left to find, or the budget has failed. */
bool fixpoint_step(Fixpoint *fixpoint);

/* False if the budget failed, so that the facts are incomplete. An error about a limit names the
 * rule that produced most. */
bool fixpoint_check(const Fixpoint *fixpoint, GError **error);

const Facts *fixpoint_facts(const Fixpoint *fixpoint);

/* Has the terms of all its facts. */
const Dict *fixpoint_terms(const Fixpoint *fixpoint);

/* To search the facts between rounds, with rules that have no steps. */
RuleJoin *fixpoint_join(Fixpoint *fixpoint);

/* join_visit() for any rule. If it is not monotone, the fixpoint must have ended. */
void fixpoint_visit(Fixpoint *fixpoint, const PlanRule *rule, const Triple *head,
                    MatchVisitor visit, void *data);

/* step_evaluator_visit_branches(), once the fixpoint has ended. */
void fixpoint_visit_branches(Fixpoint *fixpoint, const PlanStep *step, const Id *values,
                             MatchVisitor visit, void *data);

/* Frees the facts, after which only fixpoint_check() and fixpoint_free() may be called. */
void fixpoint_release_facts(Fixpoint *fixpoint);

/* ---- A program that grows between rounds ---- */

/* Starts with no rules and no facts. The plan gives only the terms and the filters. */
Fixpoint *fixpoint_new_empty(const ClosurePlan *plan, const Graph *graph, Budget *budget);

/* The number of a new table, which is never 0. The layers are its input. */
uint32_t fixpoint_add_table(Fixpoint *fixpoint, const Layer *const *layers, size_t n_layers);

/* Lets the table's facts have subjects that the plan's dictionary lacks. */
void fixpoint_allow_any_id(Fixpoint *fixpoint, uint32_t table);

/* The rule misses the matches that have only old facts. It runs until `*retired` is true. Both must
 * outlive the fixpoint. */
void fixpoint_add_rule(Fixpoint *fixpoint, const PlanRule *rule, const bool *retired);

/* The fact joins the delta at the end of the next round, or at fixpoint_commit(). */
void fixpoint_add_fact(Fixpoint *fixpoint, uint32_t table, Triple fact);

/* Once a fixpoint has been reached: makes the added facts the delta. */
void fixpoint_commit(Fixpoint *fixpoint);

/* Until it has strata, it never runs a step that is not monotone. Whether some match waits for
 * them: */
bool fixpoint_lacks_strata(const Fixpoint *fixpoint);

/* Takes `strata`. */
void fixpoint_set_strata(Fixpoint *fixpoint, Strata *strata);
