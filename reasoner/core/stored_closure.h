/* The closure in a snapshot: whether a reasoner can use it, and its contradictions.
 *
 * A snapshot does not record contradictions, so they are found again with the rules of
 * rules/datalog/check_rules.h: once for each graph, when its closure is first used. */
#pragma once

#include "reasoner/core/data.h"
#include "reasoner/core/graphs.h"

typedef struct StoredClosure StoredClosure;

/* Decides whether the closure of `data`, if it has one, will be used. The result is the arena's. */
StoredClosure *stored_closure_new(Arena *arena, const RhoData *data, const RhoRules *rules,
                                  RhoStrategy strategy);

/* The dictionary on which the reasoner must stack its own. */
const Dict *stored_closure_terms(const StoredClosure *stored);

/* Gives `graphs`, which are those of the data, their stored closures. `terms` is the dictionary of
 * `entailment`. */
bool stored_closure_install(StoredClosure *stored, const Graphs *graphs,
                            const Entailment *entailment, Dict *terms, GError **error);

/* Notes a closure that is not used because it was made under other rules or for another graph. */
void stored_closure_note_unused(const StoredClosure *stored, RhoTask *task);

/* If the graph's closure is a stored one, a graph with the same contradictions; else NULL. */
EntailedGraph *stored_closure_checker(const StoredClosure *stored, const EntailedGraph *graph);

/* Warns of the contradictions in those of `graphs` whose closure is a stored one. */
bool stored_closure_check(const StoredClosure *stored, const Graphs *graphs, RhoTask *task,
                          GError **error);
