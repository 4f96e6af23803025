/* Answers a query on a store, in one of two execution modes: pushdown, or else fetch. */
#pragma once

#include "reasoner/remote/remote.h"

/* Takes `query`, which came from query_bind(). `task` may be NULL. */
RhoResults *remote_answer(Remote *remote, Query *query, RhoDialect dialect,
                          const RhoQueryOptions *options, RhoTask *task, GError **error);
