/* Semi-naive evaluation: each round finds what follows from a fact of the round before. */
#pragma once

#include "rules/datalog/join.h"

typedef struct Fixpoint Fixpoint;

/* Starts with the graph and the axioms, as round 0. `base` and `budget` may be NULL. With a `focus`
 * other than NO_ID it finds only part of the closure: it follows the chains of transitive
 * predicates from that term alone. */
Fixpoint *fixpoint_new(const ClosurePlan *plan, const Graph *graph, const Closure *base, Id focus,
                       Budget *budget);
void fixpoint_free(Fixpoint *fixpoint);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Fixpoint, fixpoint_free)

/* Runs a round. False once one finds nothing, or the budget has failed. */
bool fixpoint_step(Fixpoint *fixpoint);

/* Whether the facts can be trusted. An error about a limit names the rule that produced most. */
bool fixpoint_check(const Fixpoint *fixpoint, GError **error);

const Facts *fixpoint_facts(const Fixpoint *fixpoint);

/* To search the facts between rounds. */
Join *fixpoint_join(Fixpoint *fixpoint);

/* Frees the facts, after which only fixpoint_check() and fixpoint_free() may be called. */
void fixpoint_forget(Fixpoint *fixpoint);
