/* The graphs that one query sees (SPARQL 1.1, section 13.2). */
#pragma once

#include "reasoner/local/request.h"

/* Sets `graphs` to those of the options, else of the query's FROM clauses, else the reasoner's own.
 * Several FROM graphs are merged before reasoning. What is new belongs to `arena`.
 *
 * An alias (graph_alias.h) that is not the name of a loaded graph refers, in a FROM clause, to the
 * reasoner's graphs, and in GRAPH to the query's. There it becomes one more named graph, and
 * `query` gets filters that keep it from GRAPH ?g. */
bool dataset_choose(Graphs *graphs, const LocalRequest *request, Query *query, Arena *arena,
                    GError **error);

/* Drops the named graphs that no GRAPH of the query, outside its paths, can reach, so that no work
 * is done for them. */
void dataset_narrow(Graphs *graphs, Query *query, Arena *arena);
