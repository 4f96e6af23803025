/* The graphs of a dataset, each with its schema and closure. */
#pragma once

#include "reasoner/core/entailed.h"

/* The graphs of a dataset. It owns nothing. */
typedef struct {
    const Dict *terms;
    EntailedGraph *default_graph;
    size_t n_named;
    const Id *names; /* Ascending. */
    EntailedGraph *const *named;
} Graphs;

/* Graph 0 is the default graph, and the named ones follow, up to graph `n_named`. */
static inline EntailedGraph *graphs_get(const Graphs *graphs, size_t index)
{
    return index ? graphs->named[index - 1] : graphs->default_graph;
}

/* The named graph, or NULL. */
EntailedGraph *graphs_find(const Graphs *graphs, Id name);

/* Adds a named graph, whose name `term` is not yet taken. What is new belongs to `arena`. */
bool graphs_insert(Graphs *graphs, const char *term, EntailedGraph *graph, Arena *arena,
                   Budget *budget, GError **error);

/* Replaces the graphs that are uncovered (entailed.h), such as the merge of a query's FROM clauses,
 * by copies under a new entailment like `model`, and adds their new terms to a new dictionary. What
 * is new belongs to `arena`. */
bool graphs_cover(Graphs *graphs, const Entailment *model, bool materialises, Arena *arena,
                  RhoTask *task, GError **error);

/* Computes the schema or the closure of each graph, whichever the strategy needs. */
bool graphs_prepare(const Graphs *graphs, RhoStrategy strategy, RhoTask *task, GError **error);

/* Readies each graph for entailed_inferred(). */
bool graphs_close_standalone(const Graphs *graphs, RhoTask *task, GError **error);

/* Whether entailed_is_closed() holds for each graph. */
bool graphs_are_closed(const Graphs *graphs);
