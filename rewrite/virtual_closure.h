/* The closure of a graph, held as the graph and the definitions of its classes and properties. No
 * inferred triple is stored. It is safe to use from many threads.
 *
 * Named graphs start with the same schema, and most add only instances to it. Such a graph uses the
 * schema's definitions for as long as none of its own triples is in their read set, so n graphs
 * cost one compilation and n checks.
 *
 * Example: the graph `:x a :Cat` shares the definition of :Animal. The graph `:Cat rdfs:subClassOf
 * :Pet . :p owl:inverseOf :q` shares it under rhodf, whose paths walk the hierarchy, and gets its
 * own under owl-rl. */
#pragma once

#include "engine/base/once.h"
#include "rewrite/compile/definitions.h"

typedef struct VirtualClosure VirtualClosure;

/* `terms` holds the terms of the graph and of the rules. `shared` is NULL, or is the virtual
 * closure of the graph's first layers. All arguments but the budget must outlive the result. */
VirtualClosure *virtual_closure_new(const SplitProgram *split, const Graph *graph,
                                    const Dict *terms, VirtualClosure *shared, Budget *budget,
                                    GError **error);
void virtual_closure_free(VirtualClosure *closure);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VirtualClosure, virtual_closure_free)

/* The graph that it was given. */
const Graph *virtual_closure_given(const VirtualClosure *closure);

/* The graph that the definitions' paths run on: that one, unless it has equal terms. */
const Graph *virtual_closure_graph(const VirtualClosure *closure);

const SplitProgram *virtual_closure_rules(const VirtualClosure *closure);
const Dict *virtual_closure_terms(const VirtualClosure *closure);

/* Calls `use` with definitions that it has acquired. If those prove not to hold for this graph, it
 * calls it again with others. Returns the last, or NULL if `use` or the budget fails. */
typedef bool (*DefinitionsFunc)(Definitions *definitions, void *data);
Definitions *virtual_closure_use(VirtualClosure *closure, DefinitionsFunc use, void *data,
                                 Budget *budget);

/* Where witnesses.c keeps its result, a WitnessedGraph. */
typedef struct {
    Layer *witnesses; /* NULL if the graph needs none, and then `graph` is NULL too. */
    Graph *graph;
} WitnessedGraph;

Once *virtual_closure_witnessed(VirtualClosure *closure);

/* How many triples it holds beyond the graph that it was given. */
size_t virtual_closure_n_added(const VirtualClosure *closure);
