/* The HTTP daemon, on libmicrohttpd. Each connection has a thread, which also runs its queries, so
 * that a request is never handed from one thread to another. */
#pragma once

#include "app/serve/server.h"

/* Starts to accept requests. `settings`, `listener` and `generations` must be set. */
bool daemon_start(Server *server, GError **error);

/* Refuses new connections and requests, and lets those in progress finish. */
void daemon_drain(Server *server);

/* Cancels the remaining requests, and joins every thread. */
void daemon_stop(Server *server);
