/* The connections to one store, and what has been learnt of it. Safe from many threads. */
#pragma once

#include "reasoner/remote/endpoint.h"
#include "reasoner/remote/libcurl.h"

#include <stdatomic.h>

/* Each keeps its own socket open between requests. */
typedef struct {
    CURLM *multi;
    CURL *easy;
    char message[CURL_ERROR_SIZE];
} Connection;

typedef struct {
    const RhoEndpoint *endpoint;
    Libcurl curl;
    struct curl_slist *headers;
    char *user, *password, *token; /* Each may be NULL. */
    GAsyncQueue *idle;             /* Of Connection. */

    _Atomic gint64 not_before; /* The monotonic time up to which the store wants no requests. */
    atomic_size_t most_rows;   /* The longest reply so far: a lower bound on the row cap. */
    atomic_bool truncates;     /* The store has truncated a reply. */
    _Atomic Tristate is_virtuoso;
    _Atomic Tristate misplaces_limits; /* It applies a subquery's LIMIT to outer rows. */
} Client;

/* The endpoint must outlive the client. */
Client *client_new(const RhoEndpoint *endpoint, GError **error);
void client_free(Client *client);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Client, client_free)

/* A connection for the caller alone, with the options that every request has. */
Connection *client_borrow(Client *client, GError **error);
void client_return(Client *client, Connection *connection);

/* Sets RHO_ERROR_REMOTE, with the store's name before the message and no credentials in it. Returns
 * false. */
bool client_fail(const Client *client, GError **error, const char *format, ...) G_GNUC_PRINTF(3, 4);
