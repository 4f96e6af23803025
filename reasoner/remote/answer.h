/* Answers a query on a store, in one of two execution modes.
 *
 * 1. Pushdown: lower the query to standard SPARQL (lowering.h), check that the store evaluates that
 *    correctly (capabilities.h), send it and stream the rows (pushdown.h). A sort or a
 *    CONSTRUCT template may remain as a residual query that runs here (split.h).
 * 2. Fetch, the fallback: download the triples that are relevant to the query, and evaluate it
 *    here (fetch.h).
 *
 * Example: `?x a :Animal` is pushed down, as a pattern over the subclasses of :Animal.
 * `?x :knows+ ?y` is fetched from a store that gets recursive paths wrong. */
#pragma once

#include "reasoner/remote/remote.h"

/* Takes `query`, which came from query_bind(). `task` may be NULL. */
RhoResults *remote_answer(Remote *remote, Query *query, RhoDialect dialect,
                          const RhoQueryOptions *options, RhoTask *task, GError **error);
