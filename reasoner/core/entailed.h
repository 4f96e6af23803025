/* A graph together with what the strategies work out for it: its schema and its closure.
 *
 * Each is made by the first thread that asks, under that thread's task, while others wait under
 * theirs. Only a success is kept, so one query's time-out does no harm to the next. */
#pragma once

#include "reasoner/core/rules.h"
#include "reasoner/core/task.h"
#include "rewrite/schema.h"
#include "rules/datalog/closure.h"

typedef struct EntailedGraph EntailedGraph;

/* A rule set made ready for the graphs of one dictionary. */
typedef struct {
    const RhoRules *rules;
    const Dict *terms;
    const Prefixes *prefixes;
    const ClosurePlan *plan;
    EntailedGraph *shared; /* Or NULL. The layers that each named graph starts with. */
} Entailment;

/* Adds the rules' terms to `terms`, which must not grow afterwards. The result is the arena's. */
Entailment *entailment_new(Arena *arena, const RhoRules *rules, Dict *terms,
                           const Prefixes *prefixes, GError **error);

/* Takes `asserted`. `name` is for messages, and NO_ID for a default graph. The result is the
 * arena's. */
EntailedGraph *entailed_new(Arena *arena, Entailment *entailment, Id name, Graph *asserted);

/* Gives a graph not in use the rest of its closure, which it borrows. NULL is an empty layer. */
void entailed_set_inferred(EntailedGraph *graph, const Layer *inferred);

const Graph *entailed_asserted(const EntailedGraph *graph);

/* The rules must have a regime. */
const Schema *entailed_schema(EntailedGraph *graph, RhoTask *task, GError **error);

/* Both warn of contradictions when they work the closure out. In the first, named graphs may share
 * what follows from the layers that they start with. */
const Graph *entailed_closure(EntailedGraph *graph, RhoTask *task, GError **error);
const Graph *entailed_standalone_closure(EntailedGraph *graph, RhoTask *task, GError **error);

/* After entailed_standalone_closure(): the triples that it added, or NULL for none. */
const Layer *entailed_inferred(const EntailedGraph *graph);

/* How many triples the schema and the closure have added so far. */
uint64_t entailed_n_added(const EntailedGraph *graph);
