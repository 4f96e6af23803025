/* Capability checks: whether a store evaluates a lowered query correctly, so that it can be pushed
 * down.
 *
 * A walk of the query collects the features that some store gets wrong. The endpoint's settings
 * decide on each. Where they leave it open, a probe query does, and its result is cached in the
 * client: there are two such probes.
 *
 * Example: `?x :p+ ?y` has a recursive path. With recursive-paths=auto the store is probed, and if
 * it is Virtuoso the query falls back to fetching. */
#pragma once

#include "reasoner/core/task.h"
#include "reasoner/remote/client.h"

#include "engine/algebra/query.h"

/* Sets `reason` to why the store should not run `lowered`, or to NULL if it can. */
bool capabilities_check(Client *client, const Query *original, Query *lowered, const char **reason,
                        RhoTask *task, GError **error);

/* The part of that check that holds for every store: why its functions rule `query` out, or NULL.
 * With `allow_foreign`, a query that calls a function which rhopath lacks is left to the store. */
const char *capabilities_check_functions(Query *query, bool allow_foreign);

bool capabilities_is_virtuoso(Client *client, bool *is_virtuoso, RhoTask *task, GError **error);

/* Whether the store can run ORDER BY, which the setting nested-patterns governs. */
bool capabilities_can_sort(Client *client, bool *supported, RhoTask *task, GError **error);
