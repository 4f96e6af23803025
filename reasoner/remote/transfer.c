#include "reasoner/remote/transfer.h"

#include "reasoner/remote/store_error.h"

enum {
    POLL_MILLISECONDS = 50, /* How soon a wait notices that the work was cancelled. */
    FIRST_BACKOFF = G_USEC_PER_SEC / 8,
    MAX_REDIRECTS = 5,
    REASON_BYTES = 1 << 16, /* How much of a failed response is read, beyond an echoed request. */
    REASON_SECONDS = 1,     /* How long to wait for more of a body that has already failed. */
};

struct Transfer {
    Client *client;
    Budget *budget;
    Connection *connection;
    char *text;
    char *url, *form; /* Of the current request. `form` is NULL for a GET. */
    double timeout;   /* For silence, in seconds. */

    long status;  /* 0 if no response came. */
    char *reason; /* The store's own, for a failure; or NULL. */
    bool running;
    CURLcode result;
    gint64 last_heard;
    bool has_body, capped, partial;
    bool has_challenge, offers_digest;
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
    transfer->has_challenge |= starts_with(line, "WWW-Authenticate:");
    transfer->offers_digest |=
        starts_with(line, "WWW-Authenticate:") && strcasestr(line, "Digest ");
    if (starts_with(line, "X-SQL-Message:") && !transfer->reason)
        transfer->reason = store_error_in_page(strchr(line, ':') + 1, "");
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
    transfer->has_challenge = transfer->offers_digest = false;
    transfer->status = 0;
    g_clear_pointer(&transfer->reason, g_free);
    transfer->result = CURLE_OK;
    transfer->last_heard = g_get_monotonic_time();
    transfer->running = !curl->easy_setopt(easy, CURLOPT_URL, transfer->url) &&
                        !curl->easy_setopt(easy, CURLOPT_POSTFIELDS, transfer->form) &&
                        !curl->easy_setopt(easy, CURLOPT_POST, (long)(transfer->form != NULL)) &&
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
    double timeout = transfer->timeout;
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

/* Retry-After delays every thread that uses the store. Returns whether there was one. */
static bool note_retry_after(Transfer *transfer)
{
    Client *client = transfer->client;
    curl_off_t seconds = 0;
    if (client->curl.easy_getinfo(transfer->connection->easy, CURLINFO_RETRY_AFTER, &seconds) ||
        seconds <= 0)
        return false;
    gint64 time = g_get_monotonic_time() + MIN(seconds, G_MAXINT32) * G_USEC_PER_SEC;
    client->not_before = MAX(time, client->not_before);
    return true;
}

/* The part of the body that is held, without secrets: shortening it later could split one. */
static char *redacted_body(const Transfer *transfer)
{
    GString *text = g_string_new(transfer->body->str);
    credentials_redact(&transfer->client->credentials, text);
    return g_string_free(text, FALSE);
}

static bool fail_with_reason(const Transfer *transfer, const char *what, GError **error)
{
    const char *reason = transfer->reason ? transfer->reason : "";
    return client_fail(transfer->client, error, "%s%s%s", what, *reason ? ": " : "", reason);
}

static bool fail_connection(const Transfer *transfer, const char *what, GError **error)
{
    const char *message = transfer->connection->message;
    bool is_unverified = transfer->result == CURLE_PEER_FAILED_VERIFICATION;
    g_autofree char *text = g_strdup_printf(
        "%s: %s%s", what,
        *message ? message : transfer->client->curl.easy_strerror(transfer->result),
        is_unverified ? "\nIf a private CA signed its certificate, set ca-file." : "");
    return fail_with_reason(transfer, text, error);
}

static bool fail_status(const Transfer *transfer, GError **error)
{
    const RhoEndpoint *endpoint = transfer->client->endpoint;
    const char *name = endpoint->credentials;
    g_autoptr(GString) what = g_string_new(NULL);
    g_string_printf(what, "answered %ld", transfer->status);
    bool is_denied = transfer->status == 401 || transfer->status == 403;
    if (is_denied && transfer->connection->is_anonymous)
        g_string_append(what, " after a redirect to another origin, which gets no credentials");
    else if (is_denied && *endpoint->aws_sigv4)
        g_string_append(what, " (check the setting 'aws-sigv4' and the AWS keys)");
    else if (is_denied && name)
        g_string_append_printf(what, " (a login needs %s_USER and %s_PASSWORD, or %s_TOKEN)", name,
                               name, name);
    return fail_with_reason(transfer, what->str, error);
}

static bool has_timed_out(const Transfer *transfer)
{
    return transfer->status == 504 || ((transfer->status == 429 || transfer->status >= 500) &&
                                       store_error_is_timeout(transfer->reason));
}

static bool is_transient(const Transfer *transfer)
{
    CURLcode result = transfer->result;
    if (transfer->status)
        return transfer->status == 429 || transfer->status == 502 || transfer->status == 503;
    return result == CURLE_COULDNT_CONNECT || result == CURLE_GOT_NOTHING ||
           result == CURLE_SEND_ERROR || result == CURLE_RECV_ERROR;
}

/* Sends the current request once. Unless the status is 200, it also reads the store's reason. */
static bool exchange(Transfer *transfer, GError **error)
{
    long *status = &transfer->status;
    if (!start(transfer, error) || !pump(transfer, 1, error))
        return false;
    if (transfer->client->curl.easy_getinfo(transfer->connection->easy, CURLINFO_RESPONSE_CODE,
                                            status) ||
        (transfer->result && (*status < 400 || *status == 401) && !transfer->has_body))
        *status = 0;
    if (*status == 200)
        return true;
    bool ended = pump(transfer, strlen(transfer->text) + REASON_BYTES, error);
    stop(transfer);
    g_autofree char *body = redacted_body(transfer);
    g_free(transfer->reason);
    transfer->reason = store_error_in_page(body, transfer->text);
    return ended;
}

/* Under auth=auto, Basic goes first and unprompted, since a store that also serves anonymous users
 * never asks for a login. A Digest challenge may also mean that the last nonce has expired. */
static bool exchange_with_login(Transfer *transfer, GError **error)
{
    Client *client = transfer->client;
    Connection *connection = transfer->connection;
    bool is_basic = connection->auth_scheme == (long)CURLAUTH_BASIC;
    bool is_digest = connection->auth_scheme & (long)CURLAUTH_DIGEST;
    bool may_restart = client->credentials.user && client->endpoint->auth != AUTH_BASIC &&
                       (is_basic || (is_digest && connection->was_used));
    connection->was_used = true;
    if (!exchange(transfer, error))
        return false;
    if (transfer->status == 401 && is_digest && !may_restart && !transfer->offers_digest)
        client->wants_digest = client->endpoint->auth == AUTH_DIGEST;
    /* Virtuoso answers Basic with no challenge at all. */
    if (!may_restart || transfer->status != 401 ||
        (transfer->has_challenge && !transfer->offers_digest))
        return true;
    return client_restart_digest(client, &transfer->connection, error) &&
           exchange_with_login(transfer, error);
}

/* A posted form has every parameter in its body (SPARQL 1.1 Protocol, section 2.1.2), and QLever
 * refuses any in the URL. Another origin gets the graph parameters only. */
static void fill_form(Transfer *transfer)
{
    const RhoEndpoint *endpoint = transfer->client->endpoint;
    bool is_update = transfer->connection->is_for_update;
    const StoreUrl *store = is_update ? client_update_url(transfer->client) : &endpoint->query;
    GString *form = g_string_new(is_update ? "update=" : "query=");
    g_string_append_uri_escaped(form, transfer->text, NULL, FALSE);
    if (!is_update || store != &endpoint->query) /* An update has it as USING clauses. */
        g_string_append(form, store->dataset);
    if (!endpoint->parameters_in_url && !transfer->connection->is_anonymous)
        g_string_append(form, store->parameters);
    g_free(transfer->form);
    transfer->form = g_string_free(form, FALSE);
}

/* Takes `connection`, which is NULL after a failure to get one. */
static bool aim(Transfer *transfer, Connection *connection, const char *url)
{
    if (!connection)
        return false;
    char *copy = g_strdup(url); /* The old connection may own `url`. */
    g_free(transfer->url);
    transfer->url = copy;
    if (transfer->connection && transfer->connection != connection)
        client_return(transfer->client, transfer->connection);
    transfer->connection = connection;
    fill_form(transfer);
    return true;
}

static bool aim_at_store(Transfer *transfer, Connection *connection, const StoreUrl *store)
{
    const RhoEndpoint *endpoint = transfer->client->endpoint;
    bool in_url = endpoint->parameters_in_url && *store->parameters;
    g_autofree char *url =
        g_strconcat(store->name, in_url ? "?" : NULL, store->parameters + 1, NULL);
    return aim(transfer, connection, url);
}

/* The absolute URL that the response redirects to, if that is to be followed. */
static const char *redirect_target(const Transfer *transfer)
{
    long status = transfer->status;
    char *location = NULL;
    bool redirects = (status >= 301 && status <= 303) || status == 307 || status == 308;
    if (redirects && transfer->client->endpoint->follows_redirects)
        transfer->client->curl.easy_getinfo(transfer->connection->easy, CURLINFO_REDIRECT_URL,
                                            &location);
    return location;
}

/* Once a chain of redirects has left the store's origin, the rest of it is anonymous. */
static bool follow(Transfer *transfer, const char *location, GError **error)
{
    Client *client = transfer->client;
    g_auto(StoreUrl) target = {0};
    if (!store_url_parse(&target, location))
        return client_fail(client, error, "redirects to a URL that is not http or https");
    if (g_str_has_prefix(transfer->url, "https:") && !g_str_has_prefix(target.name, "https:"))
        return client_fail(client, error, "redirects from https to http, which is not followed");
    bool as_get = transfer->status == 303 || !transfer->form;
    bool stays = !transfer->connection->is_anonymous &&
                 g_str_equal(target.origin, client->endpoint->query.origin);
    if (!aim(transfer,
             stays ? transfer->connection : client_borrow_anonymous(client, &target, error),
             location))
        return false;
    if (as_get)
        g_clear_pointer(&transfer->form, g_free);
    return true;
}

static bool attempt(Transfer *transfer, GError **error)
{
    Client *client = transfer->client;
    if (!aim_at_store(transfer, client_borrow(client, error), &client->endpoint->query))
        return false;
    for (size_t n_redirects = 0; exchange_with_login(transfer, error); n_redirects++) {
        const char *location = redirect_target(transfer);
        if (!location)
            return true;
        if (n_redirects == MAX_REDIRECTS)
            return client_fail(client, error, "redirects more than %d times", MAX_REDIRECTS);
        if (!follow(transfer, location, error))
            return false;
    }
    return false;
}

/* A query that timed out is neither retried nor `rejected`: a second run, or a fetch of its
 * triples, would load the store again. */
static bool send_query(Transfer *transfer, bool *rejected, GError **error)
{
    Client *client = transfer->client;
    gint64 next_try = 0;
    for (size_t tries = 0; tries <= client->endpoint->retries; tries++) {
        if (!wait_until(client, next_try, transfer->budget, error) || !attempt(transfer, error))
            return false;
        if (!is_transient(transfer) || (!note_retry_after(transfer) && has_timed_out(transfer)))
            break;
        next_try = g_get_monotonic_time() + ((gint64)FIRST_BACKOFF << MIN(tries, 6));
    }
    long status = transfer->status;
    *rejected =
        (status == 400 || status == 413 || status == 422 || status == 500 || status == 501) &&
        !has_timed_out(transfer);
    if (!status)
        return fail_connection(transfer, "did not answer", error);
    return status == 200 || fail_status(transfer, error);
}

static Transfer *transfer_new(Client *client, const char *text, Budget *budget)
{
    Transfer *transfer = g_new(Transfer, 1);
    *transfer = (Transfer){
        .client = client,
        .budget = budget,
        .text = g_strdup(text),
        .timeout = client->endpoint->timeout,
        .body = g_string_new(NULL),
    };
    return transfer;
}

Transfer *transfer_open(Client *client, const char *query, Budget *budget, bool *rejected,
                        GError **error)
{
    *rejected = false;
    client->was_queried = true;
    g_autoptr(Transfer) transfer = transfer_new(client, query, budget);
    return send_query(transfer, rejected, error) ? g_steal_pointer(&transfer) : NULL;
}

/* Sets `is_known` if the store itself has reported the outcome. A gateway's error, a timeout and a
 * redirect leave it open. */
static bool send_update(Transfer *transfer, bool *is_known, GError **error)
{
    if (!exchange_with_login(transfer, error))
        return false;
    long status = transfer->status;
    if (!status)
        return fail_connection(transfer, "did not answer", error);
    if (status / 100 != 2) {
        note_retry_after(transfer);
        *is_known = status >= 400 && status != 502 && !has_timed_out(transfer);
        return fail_status(transfer, error);
    }
    for (Span bytes = {"", 1}; bytes.length;)
        if (!transfer_read(transfer, &bytes, error))
            return false;
    return true;
}

bool transfer_update(Client *client, const char *update, Budget *budget, bool *was_sent,
                     GError **error)
{
    g_autoptr(Transfer) transfer = transfer_new(client, update, budget);
    g_autoptr(GError) failure = NULL;
    bool is_known = false;
    long request_bytes = 0;
    if (wait_until(client, 0, budget, &failure) &&
        aim_at_store(transfer, client_borrow_for_update(client, &failure),
                     client_update_url(client))) {
        send_update(transfer, &is_known, &failure);
        client->curl.easy_getinfo(transfer->connection->easy, CURLINFO_REQUEST_SIZE,
                                  &request_bytes);
    }
    *was_sent = request_bytes > 0 || transfer->status;
    return !failure ||
           error_set(error, failure->code, "%s: %s",
                     is_known    ? "the update failed"
                     : *was_sent ? "the outcome of the update is unknown, and it was not sent again"
                                 : "no update was sent",
                     failure->message);
}

void transfer_free(Transfer *transfer)
{
    if (!transfer)
        return;
    stop(transfer);
    if (transfer->connection)
        client_return(transfer->client, transfer->connection);
    budget_release(transfer->budget, transfer->charged);
    g_string_free(transfer->body, TRUE);
    g_free(transfer->text);
    g_free(transfer->url);
    g_free(transfer->form);
    g_free(transfer->reason);
    g_free(transfer);
}

static void read_trailer(Transfer *transfer)
{
    transfer->timeout = REASON_SECONDS;
    pump(transfer, transfer->body->len + strlen(transfer->text) + REASON_BYTES, NULL);
    g_autofree char *body = redacted_body(transfer);
    g_free(transfer->reason);
    transfer->reason = store_error_in_trailer(body, transfer->text);
}

bool transfer_fail(Transfer *transfer, const char *fault, GError **error)
{
    read_trailer(transfer);
    g_autofree char *what = g_strconcat("sent ", fault, NULL);
    return fail_with_reason(transfer, what, error);
}

bool transfer_read(Transfer *transfer, Span *bytes, GError **error)
{
    if (transfer->was_read)
        g_string_truncate(transfer->body, 0);
    transfer->was_read = true;
    if (!pump(transfer, 1, error))
        return false;
    if (transfer->partial)
        return fail_with_reason(
            transfer, "ran out of time and sent only part of the answer (X-SQL-State: S1TAT)",
            error);
    if (transfer->result) {
        read_trailer(transfer);
        return fail_connection(transfer, "broke off its answer", error);
    }
    *bytes = (Span){transfer->body->str, transfer->body->len};
    return true;
}

bool transfer_is_capped(const Transfer *transfer)
{
    return transfer->capped;
}
