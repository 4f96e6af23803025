/* The HTTP server. Each connection has a thread, which also runs its queries, so that a request is
 * never handed from one thread to another. */
#pragma once

#include "app/serve/catalogue.h"
#include "app/serve/gate.h"
#include "app/serve/listener.h"
#include "app/serve/settings.h"

enum {
    SERVER_STACK_BYTES = 8 << 20 /* What the library's limits on nesting allow for. */
};

typedef struct {
    const Settings *settings;
    Listener *listener;
    Catalogue *catalogue;
    Gate gate;
    struct MHD_Daemon *daemon;
    atomic_size_t n_requests; /* Begun and not yet answered in full. */
    atomic_size_t n_begun;    /* Ever. */
    atomic_bool draining;
} Server;

/* Starts to answer. The first three members must be set. */
bool server_start(Server *server, GError **error);

/* --max-idle, as libmicrohttpd takes it. */
unsigned server_idle_seconds(const Server *server);

/* Refuses new connections and requests, and lets those that have begun go on. */
void server_drain(Server *server);

/* Cancels what is left, and ends every thread. */
void server_stop(Server *server);
