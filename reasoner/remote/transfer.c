#include "reasoner/remote/transfer.h"

enum {
    POLL_MILLISECONDS = 50, /* How soon a wait notices that the work was cancelled. */
    FIRST_BACKOFF = G_USEC_PER_SEC / 8,
    EXCERPT_BYTES = 4096,
};

struct Transfer {
    Client *client;
    Budget *budget;
    Connection *connection;
    char *form;

    bool running;
    CURLcode result;
    gint64 last_heard;
    bool has_body, capped, partial;
    GString *body; /* What has come and was not yet read. */
    bool was_read;
    size_t charged;
};

static size_t on_body(char *data, size_t size, size_t count, void *state)
{
    Transfer *transfer = state;
    transfer->has_body = true;
    transfer->last_heard = g_get_monotonic_time();
    span_append(transfer->body, (Span){data, size * count});
    size_t growth = transfer->body->allocated_len - transfer->charged;
    transfer->charged += growth;
    return !growth || budget_charge(transfer->budget, growth) ? size * count : 0;
}

static bool starts_with(const char *line, const char *start)
{
    return g_ascii_strncasecmp(line, start, strlen(start)) == 0;
}

/* Trailers come here too. */
static size_t on_header(char *data, size_t size, size_t count, void *state)
{
    Transfer *transfer = state;
    g_autofree char *line = g_strndup(data, size * count);
    transfer->last_heard = g_get_monotonic_time();
    transfer->capped |= starts_with(line, "X-SPARQL-MaxRows:");
    transfer->partial |= starts_with(line, "X-SQL-State:") && strstr(line, "S1TAT");
    if (starts_with(line, "Server: Virtuoso"))
        transfer->client->is_virtuoso = TRISTATE_YES;
    return size * count;
}

static void stop(Transfer *transfer)
{
    Connection *connection = transfer->connection;
    if (transfer->running)
        transfer->client->curl.multi_remove_handle(connection->multi, connection->easy);
    transfer->running = false;
}

static bool start(Transfer *transfer, GError **error)
{
    const Libcurl *curl = &transfer->client->curl;
    CURL *easy = transfer->connection->easy;
    g_string_truncate(transfer->body, 0);
    transfer->connection->message[0] = '\0';
    transfer->has_body = transfer->capped = transfer->partial = false;
    transfer->result = CURLE_OK;
    transfer->last_heard = g_get_monotonic_time();
    transfer->running = !curl->easy_setopt(easy, CURLOPT_POSTFIELDS, transfer->form) &&
                        !curl->easy_setopt(easy, CURLOPT_WRITEFUNCTION, on_body) &&
                        !curl->easy_setopt(easy, CURLOPT_WRITEDATA, transfer) &&
                        !curl->easy_setopt(easy, CURLOPT_HEADERFUNCTION, on_header) &&
                        !curl->easy_setopt(easy, CURLOPT_HEADERDATA, transfer) &&
                        !curl->multi_add_handle(transfer->connection->multi, easy);
    return transfer->running ||
           client_fail(transfer->client, error, "cannot be asked: libcurl refused the request");
}

/* Runs the transfer until it has `wanted` bytes or has ended. The time in which the caller did not
 * read does not count as the store's silence. */
static bool pump(Transfer *transfer, size_t wanted, GError **error)
{
    const Libcurl *curl = &transfer->client->curl;
    CURLM *multi = transfer->connection->multi;
    double timeout = transfer->client->endpoint->timeout;
    transfer->last_heard = g_get_monotonic_time();
    while (transfer->running && transfer->body->len < wanted && budget_ok(transfer->budget)) {
        int count = 0;
        CURLMcode code = curl->multi_perform(multi, &count);
        const CURLMsg *done = curl->multi_info_read(multi, &count);
        if (done) {
            transfer->result = done->data.result;
            stop(transfer);
        } else if (!code && transfer->body->len < wanted) {
            double silence = (double)(g_get_monotonic_time() - transfer->last_heard);
            if (timeout > 0 && silence > timeout * G_USEC_PER_SEC)
                return client_fail(transfer->client, error,
                                   "has sent nothing for %g s, which is the setting 'timeout'",
                                   timeout);
            code = curl->multi_poll(multi, NULL, 0, POLL_MILLISECONDS, NULL);
        }
        if (code)
            return client_fail(transfer->client, error, "failed: %s", curl->multi_strerror(code));
    }
    return budget_check(transfer->budget, error);
}

static bool wait_until(const Client *client, gint64 time, Budget *budget, GError **error)
{
    for (gint64 left; (left = MAX(time, client->not_before) - g_get_monotonic_time()) > 0;) {
        double seconds = (double)(client->not_before - g_get_monotonic_time()) / G_USEC_PER_SEC;
        if (seconds > client->endpoint->max_retry_wait)
            return client_fail(client, error,
                               "wants no requests for %.0f s, which is beyond the setting "
                               "'max-retry-wait'",
                               seconds);
        if (!budget_check(budget, error))
            return false;
        g_usleep((gulong)MIN(left, (gint64)POLL_MILLISECONDS * 1000));
    }
    return true;
}

/* Retry-After delays every thread that uses the store. */
static void note_retry_after(Transfer *transfer)
{
    Client *client = transfer->client;
    curl_off_t seconds = 0;
    if (client->curl.easy_getinfo(transfer->connection->easy, CURLINFO_RETRY_AFTER, &seconds) ||
        seconds <= 0)
        return;
    gint64 time = g_get_monotonic_time() + MIN(seconds, G_MAXINT32) * G_USEC_PER_SEC;
    client->not_before = MAX(time, client->not_before);
}

static bool fail_connection(const Transfer *transfer, const char *what, GError **error)
{
    const char *message = transfer->connection->message;
    return client_fail(transfer->client, error, "%s: %s", what,
                       *message ? message : transfer->client->curl.easy_strerror(transfer->result));
}

/* The body's first paragraph, on one line and fit for a terminal. */
static char *excerpt_of(const GString *body)
{
    char *text = g_utf8_make_valid(body->str, (gssize)MIN(body->len, EXCERPT_BYTES));
    char *end = strstr(g_strchug(text), "\n\n");
    if (end)
        *end = '\0';
    for (char *at = text; *at; at++)
        if (!g_ascii_isprint(*at))
            *at = g_ascii_isspace(*at) ? ' ' : '?';
    return g_strchomp(text);
}

static bool fail_status(const Transfer *transfer, long status, GError **error)
{
    const Client *client = transfer->client;
    const char *name = client->endpoint->credentials;
    if ((status == 401 || status == 403) && name)
        return client_fail(client, error,
                           "answered %ld: check %s_USER and %s_PASSWORD, or %s_TOKEN, in the "
                           "environment",
                           status, name, name, name);
    g_autofree char *excerpt = excerpt_of(transfer->body);
    return client_fail(client, error, "answered %ld%s%s", status, *excerpt ? ": " : "", excerpt);
}

static bool is_transient(CURLcode result, long status)
{
    if (status)
        return status == 429 || (status >= 502 && status <= 504);
    return result == CURLE_COULDNT_CONNECT || result == CURLE_GOT_NOTHING ||
           result == CURLE_SEND_ERROR || result == CURLE_RECV_ERROR;
}

/* Sends the request once. `status` is 0 where no reply came. */
static bool attempt(Transfer *transfer, long *status, GError **error)
{
    *status = 0;
    if (!start(transfer, error) || !pump(transfer, 1, error))
        return false;
    if (transfer->client->curl.easy_getinfo(transfer->connection->easy, CURLINFO_RESPONSE_CODE,
                                            status) ||
        (transfer->result && *status < 400 && !transfer->has_body))
        *status = 0;
    if (*status == 200)
        return true;
    bool ended = pump(transfer, EXCERPT_BYTES, error);
    stop(transfer);
    return ended;
}

static bool send_query(Transfer *transfer, bool *rejected, GError **error)
{
    Client *client = transfer->client;
    long status = 0;
    gint64 next_try = 0;
    for (size_t tries = 0; tries <= client->endpoint->retries; tries++) {
        if (!wait_until(client, next_try, transfer->budget, error) ||
            !attempt(transfer, &status, error))
            return false;
        if (!is_transient(transfer->result, status))
            break;
        note_retry_after(transfer);
        next_try = g_get_monotonic_time() + ((gint64)FIRST_BACKOFF << MIN(tries, 6));
    }
    *rejected = status == 400 || status == 413 || status == 422 || status == 500 || status == 501;
    if (!status)
        return fail_connection(transfer, "did not answer", error);
    return status == 200 || fail_status(transfer, status, error);
}

Transfer *transfer_open(Client *client, const char *query, Budget *budget, bool *rejected,
                        GError **error)
{
    *rejected = false;
    Connection *connection = client_borrow(client, error);
    if (!connection)
        return NULL;
    g_autoptr(Transfer) transfer = g_new(Transfer, 1);
    GString *form = g_string_append_uri_escaped(g_string_new("query="), query, NULL, FALSE);
    g_string_append(form, client->endpoint->dataset);
    *transfer = (Transfer){
        .client = client,
        .budget = budget,
        .connection = connection,
        .form = g_string_free(form, FALSE),
        .body = g_string_new(NULL),
    };
    return send_query(transfer, rejected, error) ? g_steal_pointer(&transfer) : NULL;
}

void transfer_free(Transfer *transfer)
{
    if (!transfer)
        return;
    stop(transfer);
    client_return(transfer->client, transfer->connection);
    budget_release(transfer->budget, transfer->charged);
    g_string_free(transfer->body, TRUE);
    g_free(transfer->form);
    g_free(transfer);
}

bool transfer_read(Transfer *transfer, Span *bytes, GError **error)
{
    if (transfer->was_read)
        g_string_truncate(transfer->body, 0);
    transfer->was_read = true;
    if (!pump(transfer, 1, error))
        return false;
    if (transfer->partial)
        return client_fail(transfer->client, error,
                           "ran out of time and sent only part of the answer (X-SQL-State: S1TAT)");
    if (transfer->result)
        return fail_connection(transfer, "broke off its answer", error);
    *bytes = (Span){transfer->body->str, transfer->body->len};
    return true;
}

bool transfer_is_capped(const Transfer *transfer)
{
    return transfer->capped;
}
