/* The graphs that one query sees (SPARQL 1.1, section 13.2). */
#pragma once

#include "reasoner/local/request.h"

/* Sets `graphs` to those of the options, else of the query's FROM clauses, else the reasoner's own.
 * Several FROM graphs are merged before reasoning. What is new belongs to `arena`. */
bool dataset_choose(Graphs *graphs, const LocalRequest *request, const Query *query, Arena *arena,
                    GError **error);

/* Drops the named graphs that no GRAPH of the query, outside its paths, can reach, so that no work
 * is done for them. */
void dataset_narrow(Graphs *graphs, Query *query, Arena *arena);
