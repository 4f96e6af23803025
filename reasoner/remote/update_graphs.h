/* Makes explicit which graphs an update operation reads and writes.
 *
 * WITH and the alias of the default graph are replaced by what they stand for. If the endpoint's
 * URL names a default graph, an operation writes there, since that is where queries read.
 *
 * Example: with ?default-graph-uri=urn:g, `CLEAR DEFAULT` becomes `CLEAR GRAPH <urn:g>`. */
#pragma once

#include "engine/syntax/update.h"
#include "reasoner/remote/endpoint.h"

/* Changes `operation` in place, whose query and quads must be the caller's own. */
bool update_graphs_resolve(UpdateOperation *operation, const RhoEndpoint *endpoint, GError **error);

/* Turns the dataset in the endpoint's URL, if there is one, into the USING clauses of `where`. */
void update_graphs_use_url(Query *where, const RhoEndpoint *endpoint);
