/* SERVICE (SPARQL 1.1 Federated Query), called from here for the endpoints that options allow. */
#pragma once

#include "engine/exec/cursor.h"
#include "reasoner/core/query.h"

/* Refuses a query that names an endpoint which is not allowed, SILENT or not. `options` may be
 * NULL. */
bool service_check(Query *query, const RhoQueryOptions *options, GError **error);

/* Lets `how` call the allowed endpoints. What that needs belongs to `arena`. */
void service_enable(ExecOptions *how, const RhoQueryOptions *options, Arena *arena, RhoTask *task);
