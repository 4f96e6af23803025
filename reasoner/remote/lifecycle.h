/* Creates, prepares and refreshes the remote half of a reasoner. `task` may be NULL. */
#pragma once

#include "reasoner/remote/remote.h"

/* Sends no request. The result belongs to the reasoner's arena. */
Remote *remote_new(const RhoReasoner *reasoner, const RhoEndpoint *endpoint, GError **error);

/* Fetches the default graph's schema, unless it is cached. */
bool remote_prepare(Remote *remote, RhoTask *task, GError **error);

/* Fetches it again, and drops the other cached schemas. */
bool remote_refresh(Remote *remote, RhoTask *task, GError **error);
