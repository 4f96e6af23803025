/* The dataset of a query on a store (SPARQL 1.1, section 13.2). */
#pragma once

#include "reasoner/core/query.h"
#include "reasoner/remote/client.h"

/* Makes the graphs of the options the FROM clauses of `query`, resolves graph aliases, and empties
 * each GRAPH pattern that the dataset rules out. What is new belongs to `arena`. */
bool remote_dataset_apply(Query *query, const RhoQueryOptions *options, Client *client,
                          RhoTask *task, Arena *arena, GError **error);
