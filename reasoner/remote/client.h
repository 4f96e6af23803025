/* The connections to one store, and what has been learnt of it. Safe from many threads. */
#pragma once

#include "reasoner/remote/credentials.h"
#include "reasoner/remote/libcurl.h"

#include <stdatomic.h>

/* Each keeps its own socket open between requests. */
typedef struct {
    CURLM *multi;
    CURL *easy;
    char message[CURL_ERROR_SIZE];
    long auth_scheme; /* CURLAUTH_ bits. */
    bool was_used;
    bool is_for_update; /* It opens a new socket for each request. */
    bool is_anonymous;  /* It leads to another origin, and has none of the store's credentials. */
} Connection;

typedef struct {
    const RhoEndpoint *endpoint;
    Libcurl curl;
    Credentials credentials;
    struct curl_slist *headers, *anonymous_headers;
    char *ca_file;     /* Or NULL for the system's certificates. */
    GAsyncQueue *idle; /* Of Connection. */

    _Atomic gint64 not_before; /* The monotonic time up to which the store wants no requests. */
    atomic_size_t most_rows;   /* The longest reply so far: a lower bound on the row cap. */
    atomic_bool truncates;     /* The store has truncated a reply. */
    GMutex update_lock;
    atomic_bool was_queried;   /* Until then no schema can be cached. */
    atomic_bool wants_digest;  /* The store has answered Basic with a Digest challenge. */
    atomic_bool has_odd_terms; /* A reply had a term that SPARQL 1.1 cannot write. */
    _Atomic Tristate is_virtuoso;
    _Atomic Tristate misplaces_limits; /* It applies a subquery's LIMIT to outer rows. */
} Client;

/* The endpoint must outlive the client. */
Client *client_new(const RhoEndpoint *endpoint, GError **error);
void client_free(Client *client);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Client, client_free)

/* A connection for the caller alone, with the options that every request has. */
Connection *client_borrow(Client *client, GError **error);
/* The same for the target of a redirect to another origin. */
Connection *client_borrow_anonymous(Client *client, const StoreUrl *url, GError **error);
/* The same for an update. libcurl silently repeats a request that fails on a reused socket, so this
 * connection reuses none. */
Connection *client_borrow_for_update(Client *client, GError **error);
void client_return(Client *client, Connection *connection);

/* Where updates go. */
const StoreUrl *client_update_url(const Client *client);

/* Changes the client to Digest, and replaces a borrowed connection with a new one: libcurl keeps
 * the old scheme or nonce in a handle that has used one. */
bool client_restart_digest(Client *client, Connection **connection, GError **error);

/* Sets RHO_ERROR_REMOTE, with the store's name before the message and no credentials in it. Returns
 * false. */
bool client_fail(const Client *client, GError **error, const char *format, ...) G_GNUC_PRINTF(3, 4);
