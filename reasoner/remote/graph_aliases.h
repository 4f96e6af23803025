/* Graph aliases (reasoner/core/graph_alias.h) in front of a store, which may not know them.
 *
 *  1. FROM with only a default alias is dropped, and so is such a GRAPH outside any other GRAPH.
 *     The union alias moves from GRAPH to FROM if the query reads no other graph.
 *  2. Any other alias is sent as it is if the store has triples under that name, as Jena does.
 *  3. Otherwise the union alias in FROM is replaced by the names of the store's graphs. That takes
 *     a scan of the store for each query.
 *  4. Standard SPARQL cannot express the remaining uses, so they are refused. */
#pragma once

#include "reasoner/remote/paging.h"

/* What is new belongs to the query's arena. */
bool graph_aliases_resolve(Query *query, Client *client, RhoTask *task, GError **error);
