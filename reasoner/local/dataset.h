/* The graphs that one query sees (SPARQL 1.1, section 13.2). */
#pragma once

#include "reasoner/core/reasoner.h"

/* How a query is being answered. */
typedef struct {
    const RhoReasoner *reasoner;
    RhoStrategy strategy;
    const RhoQueryOptions *options;
    RhoTask *task;
} Request;

/* Those of the options, else of the query's FROM clauses, else the reasoner's own. Several FROM
 * graphs are merged into one, which is then closed as one. What is new belongs to `arena`. */
bool dataset_choose(Graphs *graphs, const Request *request, const Query *query, Arena *arena,
                    GError **error);

/* Drops the named graphs that no GRAPH of the query, outside its paths, can reach, so that no work
 * is done for them. */
void dataset_narrow(Graphs *graphs, Query *query, Arena *arena);
