/* The socket that the server listens on, and those that it accepts. */
#pragma once

#include <rhopath/rhopath.h>

typedef struct {
    int socket;
    bool loopback;
    char *url; /* "http://ADDRESS:PORT", with the port that was really taken. */
} Listener;

/* Binds the port, so that a conflict shows before the data is loaded. Clients are still refused. */
bool listener_bind(Listener *listener, const char *host, size_t port, GError **error);
bool listener_open(Listener *listener, GError **error);

/* Refuses clients again. The descriptor stays, for a thread that may still be polling it. */
void listener_shut(Listener *listener);

/* Aborts an accepted connection with a TCP reset, since an HTTP/1.0 client would take an orderly
 * close for the end of the body. The descriptor stays open. */
void listener_reset(int connection);

void listener_clear(Listener *listener);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Listener, listener_clear)
