/* Which lowered queries a store can be trusted to get right. */
#pragma once

#include "reasoner/core/task.h"
#include "reasoner/remote/client.h"

#include "engine/algebra/query.h"

/* Sets `reason` to why the store should not run `lowered`, or to NULL. Where it matters, this
 * asks the store a question or two, once, to tell what it gets wrong. */
bool capabilities_check(Client *client, const Query *original, Query *lowered, const char **reason,
                        RhoTask *task, GError **error);

/* The same for ORDER BY, which capabilities_check() counts among the nested patterns. */
bool capabilities_can_sort(Client *client, bool *trusted, RhoTask *task, GError **error);
