#include "reasoner/remote/client.h"

#include "engine/base/text.h"

#include <string.h>

enum {
    MAX_REDIRECTS = 5,
};

#define AGENT "rhopath/" RHOPATH_VERSION

/* JSON comes first, though Virtuoso writes XML faster: its XML loses carriage returns, and is not
 * well-formed where a literal has a control character. */
static const char *const HEADERS[] = {
    "Accept: application/sparql-results+json, application/sparql-results+xml;q=0.8",
    "Expect:", /* Saves a round trip before a long query. */
};

static char *credential(const RhoEndpoint *endpoint, const char *suffix)
{
    if (!endpoint->credentials)
        return NULL;
    g_autofree char *name = g_strconcat(endpoint->credentials, suffix, NULL);
    const char *value = g_getenv(name);
    return value && *value ? g_strdup(value) : NULL;
}

static bool read_credentials(Client *client, GError **error)
{
    const char *name = client->endpoint->credentials;
    client->user = credential(client->endpoint, "_USER");
    client->password = credential(client->endpoint, "_PASSWORD");
    client->token = credential(client->endpoint, "_TOKEN");
    if (client->token && client->user)
        return error_set(error, RHO_ERROR_USAGE, "set %s_TOKEN or %s_USER, not both", name, name);
    if (client->password && !client->user)
        return error_set(error, RHO_ERROR_USAGE, "%s_PASSWORD needs %s_USER", name, name);
    for (char *at = client->token ? g_strstrip(client->token) : NULL; at && *at; at++)
        if (!g_ascii_isgraph(*at))
            return error_set(error, RHO_ERROR_USAGE,
                             "%s_TOKEN has a character that a header cannot carry", name);
    return true;
}

Client *client_new(const RhoEndpoint *endpoint, GError **error)
{
    g_autoptr(Client) client = g_new0(Client, 1);
    client->endpoint = endpoint;
    client->idle = g_async_queue_new();
    if (!read_credentials(client, error) || !libcurl_open(&client->curl, error))
        return NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(HEADERS); i++)
        client->headers = client->curl.slist_append(client->headers, HEADERS[i]);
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
    if (client->headers)
        client->curl.slist_free_all(client->headers);
    g_free(client->user);
    g_free(client->password);
    g_free(client->token);
    g_free(client);
}

/* To libcurl, 0 means five minutes. */
static long connect_milliseconds(const RhoEndpoint *endpoint)
{
    double seconds = endpoint->connect_timeout;
    return seconds > 0 ? MAX((long)(seconds * 1000), 1) : G_MAXINT32;
}

/* libcurl sends credentials after a redirect only to the same scheme, host and port. */
static bool set_options(const Client *client, Connection *connection)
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
        {CURLOPT_FOLLOWLOCATION, endpoint->follows_redirects},
        {CURLOPT_MAXREDIRS, MAX_REDIRECTS},
        {CURLOPT_POSTREDIR, CURL_REDIR_POST_301 | CURL_REDIR_POST_302},
        {CURLOPT_HTTPAUTH, (long)(client->token ? CURLAUTH_BEARER : CURLAUTH_BASIC)},
    };
    const struct {
        CURLoption option;
        const void *value;
    } pointers[] = {
        {CURLOPT_URL, endpoint->url},
        {CURLOPT_PROTOCOLS_STR, "http,https"},
        {CURLOPT_REDIR_PROTOCOLS_STR, g_str_has_prefix(endpoint->name, "https:") ? "https" : NULL},
        {CURLOPT_NOPROXY, endpoint->is_loopback ? "*" : NULL},
        {CURLOPT_USERAGENT, agent},
        {CURLOPT_ACCEPT_ENCODING, endpoint->is_loopback ? NULL : ""},
        {CURLOPT_HTTPHEADER, client->headers},
        {CURLOPT_ERRORBUFFER, connection->message},
        {CURLOPT_USERNAME, client->user},
        {CURLOPT_PASSWORD, client->password},
        {CURLOPT_XOAUTH2_BEARER, client->token},
    };
    bool set = connection->easy && connection->multi;
    for (size_t i = 0; set && i < G_N_ELEMENTS(numbers); i++)
        set = !client->curl.easy_setopt(connection->easy, numbers[i].option, numbers[i].value);
    for (size_t i = 0; set && i < G_N_ELEMENTS(pointers); i++)
        set = !pointers[i].value ||
              !client->curl.easy_setopt(connection->easy, pointers[i].option, pointers[i].value);
    return set;
}

Connection *client_borrow(Client *client, GError **error)
{
    Connection *connection = g_async_queue_try_pop(client->idle);
    if (connection)
        return connection;
    connection = g_new0(Connection, 1);
    connection->multi = client->curl.multi_init();
    connection->easy = client->curl.easy_init();
    if (set_options(client, connection))
        return connection;
    connection_free(&client->curl, connection);
    client_fail(client, error,
                "cannot be asked: libcurl refused an option; it must be 7.87 or later");
    return NULL;
}

/* The pool is LIFO, since the newest socket is the likeliest to be still open. */
void client_return(Client *client, Connection *connection)
{
    g_async_queue_push_front(client->idle, connection);
}

bool client_fail(const Client *client, GError **error, const char *format, ...)
{
    g_autoptr(GString) message = g_string_new(NULL);
    va_list args;
    va_start(args, format);
    g_string_append_vprintf(message, format, args);
    va_end(args);

    /* A store's error page may repeat the request. */
    g_autofree char *pair =
        g_strconcat(client->user ? client->user : "", ":", client->password, NULL);
    g_autofree char *basic = client->user ? g_base64_encode((guchar *)pair, strlen(pair)) : NULL;
    const char *secrets[] = {basic, client->password, client->token};
    for (size_t i = 0; i < G_N_ELEMENTS(secrets); i++)
        if (secrets[i] && *secrets[i])
            g_string_replace(message, secrets[i], "***", 0);
    g_autofree char *shown = text_shorten(message->str, 600);
    return error_set(error, RHO_ERROR_REMOTE, "the store at %s %s", client->endpoint->name, shown);
}
