/* Which lowered queries a store can be trusted to get right. */
#pragma once

#include "reasoner/core/task.h"
#include "reasoner/remote/client.h"

#include "engine/algebra/query.h"

/* Sets `doubt` to why the store should not run `lowered`, or to NULL. Where it matters, this
 * asks the store a question or two, once, to tell what it gets wrong. */
bool trust_check(Client *client, const Query *original, Query *lowered, const char **doubt,
                 RhoTask *task, GError **error);

/* The same for ORDER BY, which trust_check() counts among the nested patterns. */
bool trust_with_sorting(Client *client, bool *trusted, RhoTask *task, GError **error);
