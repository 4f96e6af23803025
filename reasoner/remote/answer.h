/* Answers a query on a store: runs the plan that the planner chooses (planner.h).
 *
 * A plan may fail in a way that a later one avoids: the store rejects a query, or blank nodes turn
 * up in two replies. So no row is given out until that is unlikely, and the planner is asked
 * again. */
#pragma once

#include "reasoner/remote/remote.h"

/* Takes `query`, which came from query_bind(). `task` may be NULL. */
RhoResults *remote_answer(Remote *remote, Query *query, RhoDialect dialect,
                          const RhoQueryOptions *options, RhoTask *task, GError **error);
