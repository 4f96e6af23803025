/* Finds the capabilities (capabilities.h) that a store needs to evaluate a query correctly. Each
 * function is one walk of the query.
 *
 * Example: `?x :p+ ?y OPTIONAL { ?y :q ?z }` needs recursive paths and nested patterns. */
#pragma once

#include "engine/algebra/query.h"
#include "reasoner/remote/capabilities.h"

/* Those that a query needs before it is lowered. */
CapabilitySet features_of_query(const Query *query);

/* Those that `lowered`, which came from `original`, needs. */
CapabilitySet features_of_lowered(const Query *original, Query *lowered);

/* The number of rows of its longest VALUES block. */
size_t features_longest_values(Query *query);

/* Whether a FILTER with this condition, on a pattern that binds its variables, needs none. */
bool features_is_plain_condition(const Expr *condition, const Op *pattern);

/* Why its functions rule `query` out for every store, or NULL. With `allow_foreign`, a query that
 * calls a function which rhopath lacks is left to the store. */
const char *features_check_functions(Query *query, bool allow_foreign);
