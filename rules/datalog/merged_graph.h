/* Prepares a graph for goal-directed evaluation over representatives, without its closure.
 *
 * The classes are found on demand: the goal is every fact of the congruence's predicate, and a
 * union-find runs between the rounds. Then an overlay layer holds those facts, and copies the
 * stored triples to the representatives. So the rules that copy triples stay dead in the usual
 * case, and any Demand or path on the result is complete for representatives. They are needed only
 * for two constants of the rules in one class, and for literals.
 *
 * A graph without equality costs that one goal. The overlay is linear in the triples that mention
 * an aliased term.
 *
 * Example: `:a P :b . :b :q :c` gets the class {:a, :b} and the overlay `:a P :a . :a :q :c`. */
#pragma once

#include "rules/datalog/program.h"

/* Immutable, and safe to read from many threads. */
typedef struct {
    /* The graph with the overlay and an Equality, or the given graph itself if it needs neither.
     */
    const Graph *graph;
    /* Patterns, as demand_read_set() gives them. Further triples that match none change no class.
     */
    IdVec reads;

    Equality *equality; /* NULL if there is none, or it is shared. */
    Layer *overlay;     /* Or NULL. */
    Graph *own_graph;
} MergedGraph;

/* `graph` has no Equality, and needs room for one more layer. It and the program must outlive the
 * result. */
MergedGraph *merged_graph_new(const RuleProgram *program, const Graph *graph, Budget *budget,
                              GError **error);

/* The same in time linear in the further layers, for a graph that starts with the `n_shared` layers
 * that `shared` was made from, and has no other triple that matches its `reads`. The result's graph
 * starts with the layers of the shared one, and its own `reads` are empty. */
MergedGraph *merged_graph_extend(const MergedGraph *shared, size_t n_shared,
                                 const RuleProgram *program, const Graph *graph, Budget *budget,
                                 GError **error);

void merged_graph_free(MergedGraph *merged);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MergedGraph, merged_graph_free)
