#include "reasoner/remote/client.h"

#include "engine/base/text.h"

#include <errno.h>
#include <unistd.h>

#define AGENT "rhopath/" RHOPATH_VERSION

/* JSON comes first, though Virtuoso writes XML faster: its XML loses carriage returns, and is not
 * well-formed where a literal has a control character. */
#define ACCEPT "Accept: application/sparql-results+json, application/sparql-results+xml;q=0.8"
#define NO_EXPECT "Expect:" /* Saves a round trip before a long query. */

static const char *or_null(const char *text)
{
    return text && *text ? text : NULL;
}

static bool check_readable(const char *source, const char *path, GError **error)
{
    return !or_null(path) || access(path, R_OK) == 0 ||
           error_set(error, RHO_ERROR_USAGE, "cannot read %s, which %s names: %s", path, source,
                     g_strerror(errno));
}

/* libcurl reads neither variable itself; the curl program reads them in this order. */
static bool find_certificates(Client *client, GError **error)
{
    const RhoEndpoint *endpoint = client->endpoint;
    const char *path = or_null(endpoint->ca_file);
    path = path ? path : or_null(g_getenv("CURL_CA_BUNDLE"));
    client->ca_file = g_strdup(path ? path : or_null(g_getenv("SSL_CERT_FILE")));
    if (*endpoint->client_key && !*endpoint->client_cert)
        return error_set(error, RHO_ERROR_USAGE, "the setting 'client-key' needs 'client-cert'");
    return check_readable("the setting 'ca-file'", endpoint->ca_file, error) &&
           check_readable("the setting 'client-cert'", endpoint->client_cert, error) &&
           check_readable("the setting 'client-key'", endpoint->client_key, error);
}

static void list_headers(Client *client)
{
    const Libcurl *curl = &client->curl;
    const GPtrArray *extra = client->credentials.headers;
    client->anonymous_headers = curl->slist_append(curl->slist_append(NULL, ACCEPT), NO_EXPECT);
    client->headers = curl->slist_append(NULL, ACCEPT);
    if (!*client->endpoint->aws_sigv4) /* libcurl 7 would sign the header that it leaves out. */
        client->headers = curl->slist_append(client->headers, NO_EXPECT);
    for (guint i = 0; i < extra->len; i++)
        client->headers = curl->slist_append(client->headers, extra->pdata[i]);
}

Client *client_new(const RhoEndpoint *endpoint, GError **error)
{
    g_autoptr(Client) client = g_new0(Client, 1);
    client->endpoint = endpoint;
    client->idle = g_async_queue_new();
    g_mutex_init(&client->update_lock);
    client->wants_digest = endpoint->auth == AUTH_DIGEST;
    if (!credentials_read(&client->credentials, endpoint, error) ||
        !find_certificates(client, error) || !libcurl_open(&client->curl, error))
        return NULL;
    list_headers(client);
    return g_steal_pointer(&client);
}

static void connection_free(const Libcurl *curl, Connection *connection)
{
    curl->easy_cleanup(connection->easy);
    curl->multi_cleanup(connection->multi);
    g_free(connection);
}

void client_free(Client *client)
{
    if (!client)
        return;
    for (Connection *idle; (idle = g_async_queue_try_pop(client->idle));)
        connection_free(&client->curl, idle);
    g_async_queue_unref(client->idle);
    if (client->headers) {
        client->curl.slist_free_all(client->headers);
        client->curl.slist_free_all(client->anonymous_headers);
    }
    credentials_clear(&client->credentials);
    g_mutex_clear(&client->update_lock);
    g_free(client->ca_file);
    g_free(client);
}

/* To libcurl, 0 means five minutes. */
static long connect_milliseconds(const RhoEndpoint *endpoint)
{
    double seconds = endpoint->connect_timeout;
    return seconds > 0 ? MAX((long)(seconds * 1000), 1) : G_MAXINT32;
}

/* With more than one scheme allowed, libcurl asks for the challenge with the whole request. With
 * Digest alone it asks with an empty form, which a store that needs no login rejects. */
static long auth_scheme(const Client *client)
{
    if (*client->endpoint->aws_sigv4)
        return (long)CURLAUTH_AWS_SIGV4;
    if (client->credentials.token)
        return (long)CURLAUTH_BEARER;
    return (long)(client->wants_digest ? CURLAUTH_DIGEST | CURLAUTH_ONLY : CURLAUTH_BASIC);
}

typedef struct {
    CURLoption option;
    const void *value; /* NULL leaves the default. */
} PointerOption;

static bool set_pointers(const Client *client, Connection *connection, const PointerOption *options,
                         size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (options[i].value &&
            client->curl.easy_setopt(connection->easy, options[i].option, options[i].value))
            return false;
    return true;
}

static bool set_credentials(const Client *client, Connection *connection)
{
    const RhoEndpoint *endpoint = client->endpoint;
    const Credentials *credentials = &client->credentials;
    g_autofree char *scope =
        *endpoint->aws_sigv4 ? g_strconcat("aws:amz:", endpoint->aws_sigv4, NULL) : NULL;
    const PointerOption options[] = {
        {CURLOPT_HTTPHEADER, client->headers},
        {CURLOPT_USERNAME, credentials->user},
        {CURLOPT_PASSWORD, credentials->password},
        {CURLOPT_XOAUTH2_BEARER, credentials->token},
        {CURLOPT_AWS_SIGV4, scope},
        {CURLOPT_SSLCERT, or_null(endpoint->client_cert)},
        {CURLOPT_SSLKEY, or_null(endpoint->client_key)},
        {CURLOPT_KEYPASSWD, credentials->key_password},
    };
    connection->auth_scheme = auth_scheme(client);
    return !client->curl.easy_setopt(connection->easy, CURLOPT_HTTPAUTH, connection->auth_scheme) &&
           set_pointers(client, connection, options, G_N_ELEMENTS(options));
}

/* libcurl follows no redirects, since it would take extra headers and the client certificate to
 * any host. transfer.c follows them. */
static bool set_options(const Client *client, Connection *connection, const StoreUrl *url)
{
    const RhoEndpoint *endpoint = client->endpoint;
    g_autofree char *agent =
        *endpoint->contact ? g_strdup_printf(AGENT " (%s)", endpoint->contact) : g_strdup(AGENT);
    const struct {
        CURLoption option;
        long value;
    } numbers[] = {
        {CURLOPT_NOSIGNAL, 1},
        {CURLOPT_TCP_KEEPALIVE, 1},
        {CURLOPT_CONNECTTIMEOUT_MS, connect_milliseconds(endpoint)},
        {CURLOPT_QUICK_EXIT, 1}, /* Else a stalled DNS lookup outlasts every timeout. */
    };
    const PointerOption pointers[] = {
        {CURLOPT_PROTOCOLS_STR, "http,https"},
        {CURLOPT_NOPROXY, url->is_loopback ? "*" : NULL},
        {CURLOPT_USERAGENT, agent},
        {CURLOPT_ACCEPT_ENCODING, url->is_loopback ? NULL : ""},
        {CURLOPT_HTTPHEADER, client->anonymous_headers},
        {CURLOPT_ERRORBUFFER, connection->message},
        {CURLOPT_CAINFO, client->ca_file},
    };
    bool set = connection->easy && connection->multi;
    for (size_t i = 0; set && i < G_N_ELEMENTS(numbers); i++)
        set = !client->curl.easy_setopt(connection->easy, numbers[i].option, numbers[i].value);
    return set && set_pointers(client, connection, pointers, G_N_ELEMENTS(pointers));
}

static Connection *connection_new(Client *client, const StoreUrl *url, bool is_anonymous,
                                  GError **error)
{
    Connection *connection = g_new0(Connection, 1);
    connection->multi = client->curl.multi_init();
    connection->easy = client->curl.easy_init();
    connection->is_anonymous = is_anonymous;
    if (set_options(client, connection, url) &&
        (is_anonymous || set_credentials(client, connection)))
        return connection;
    connection_free(&client->curl, connection);
    client_fail(client, error,
                "cannot be asked: libcurl refused an option; it must be 7.87 or later");
    return NULL;
}

Connection *client_borrow(Client *client, GError **error)
{
    Connection *connection = g_async_queue_try_pop(client->idle);
    return connection ? connection : connection_new(client, &client->endpoint->query, false, error);
}

Connection *client_borrow_anonymous(Client *client, const StoreUrl *url, GError **error)
{
    return connection_new(client, url, true, error);
}

const StoreUrl *client_update_url(const Client *client)
{
    return client->endpoint->update.name ? &client->endpoint->update : &client->endpoint->query;
}

Connection *client_borrow_for_update(Client *client, GError **error)
{
    Connection *connection = connection_new(client, client_update_url(client), false, error);
    if (connection) {
        connection->is_for_update = true;
        client->curl.easy_setopt(connection->easy, CURLOPT_FORBID_REUSE, 1L);
    }
    return connection;
}

bool client_restart_digest(Client *client, Connection **connection, GError **error)
{
    client->wants_digest = true;
    Connection *fresh = (*connection)->is_for_update
                            ? client_borrow_for_update(client, error)
                            : connection_new(client, &client->endpoint->query, false, error);
    if (!fresh)
        return false;
    connection_free(&client->curl, *connection);
    *connection = fresh;
    return true;
}

/* The pool is LIFO, since the newest socket is the likeliest to be still open. */
void client_return(Client *client, Connection *connection)
{
    if (connection->is_anonymous || connection->is_for_update ||
        connection->auth_scheme != auth_scheme(client))
        connection_free(&client->curl, connection);
    else
        g_async_queue_push_front(client->idle, connection);
}

bool client_fail(const Client *client, GError **error, const char *format, ...)
{
    g_autoptr(GString) message = g_string_new(NULL);
    va_list args;
    va_start(args, format);
    g_string_append_vprintf(message, format, args);
    va_end(args);

    credentials_redact(&client->credentials, message); /* An error page may repeat the request. */
    g_autofree char *shown = text_shorten(message->str, 600);
    return error_set(error, RHO_ERROR_REMOTE, "the store at %s %s", client->endpoint->name, shown);
}
