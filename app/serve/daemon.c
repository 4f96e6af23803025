#include "app/serve/daemon.h"

#include "app/serve/access.h"
#include "app/serve/log.h"
#include "app/serve/reply.h"
#include "app/serve/routes.h"

#include <math.h>
#include <string.h>
#include <sys/resource.h>

enum {
    /* Bounds a request's line and headers, and is the size of a chunk of a long reply. */
    CONNECTION_BYTES = 128 << 10,
    /* This much past the limit on a body is read and dropped, since a client that is still sending
     * when the connection closes never sees the status. */
    MAX_DROPPED_BYTES = 64 << 20,
    /* Descriptors that clients may not take: for loading, and for a query's calls to a store. */
    OWN_DESCRIPTORS = 64,
    QUERY_DESCRIPTORS = 4,
    /* libmicrohttpd 0.9.75 turns a connection's time-out into milliseconds in 32 bits. */
    MAX_IDLE_SECONDS = G_MAXUINT32 / 1000,
};

static bool exceeds_max_body(const HttpRequest *request, guint64 bytes, guint64 allowance)
{
    size_t limit = request->server->settings->max_body;
    return limit && bytes > limit && bytes - limit > allowance;
}

static HttpResponse *refuse_body(const HttpRequest *request, GError **error)
{
    g_autofree char *limit =
        g_format_size_full(request->server->settings->max_body, G_FORMAT_SIZE_IEC_UNITS);
    http_error(error, MHD_HTTP_CONTENT_TOO_LARGE,
               "the body is longer than %s, the server's max-body", limit);
    return NULL;
}

static HttpResponse *answer(HttpRequest *request, GError **error)
{
    if (!access_check_host(request, error))
        return NULL;
    if (request->late) {
        http_error(error, MHD_HTTP_SERVICE_UNAVAILABLE, "the server is shutting down");
        return NULL;
    }
    if (exceeds_max_body(request, request->body_length, 0))
        return refuse_body(request, error);
    return routes_answer(request, error);
}

static enum MHD_Result respond(HttpRequest *request, Handler handler)
{
    g_autoptr(GError) error = NULL;
    request_set_busy(request, true);
    HttpResponse *response = handler(request, &error);
    request_set_busy(request, false);
    if (!request->streams)
        admission_leave(&request->server->admission, &request->ticket);
    unsigned status = response ? MHD_HTTP_OK : http_status(error);
    if (!response)
        response = reply_error(request, error);
    access_add_headers(request, response);
    if (atomic_load(&request->server->draining))
        reply_header(response, MHD_HTTP_HEADER_CONNECTION, "close");
    enum MHD_Result queued = mhd()->queue_response(request->connection, status, response);
    mhd()->destroy_response(response);
    return queued;
}

/* A reply to the headers alone closes the connection, so it is kept for a body that is too long. */
static enum MHD_Result receive_headers(HttpRequest *request)
{
    const char *declared = request_header(request, MHD_HTTP_HEADER_CONTENT_LENGTH);
    bool client_waits = request_header(request, MHD_HTTP_HEADER_EXPECT);
    request->body_length = declared ? g_ascii_strtoull(declared, NULL, 10) : 0;
    if (exceeds_max_body(request, request->body_length, client_waits ? 0 : MAX_DROPPED_BYTES))
        return respond(request, answer);
    request->body_length = 0;
    return MHD_YES;
}

static enum MHD_Result receive_body(HttpRequest *request, const char *data, size_t length)
{
    request->body_length += length;
    if (!exceeds_max_body(request, request->body_length, 0))
        g_string_append_len(request->body, data, (gssize)length);
    return exceeds_max_body(request, request->body_length, MAX_DROPPED_BYTES) ? MHD_NO : MHD_YES;
}

/* Called for the headers, for each piece of the body, and once more at the end. */
static enum MHD_Result on_request(void *server, struct MHD_Connection *connection,
                                  const char *target, const char *method, const char *version,
                                  const char *data, size_t *length, void **state)
{
    if (!*state) {
        *state = request_new(server, connection, method, target, version);
        return receive_headers(*state);
    }
    size_t received = *length;
    *length = 0;
    return received ? receive_body(*state, data, received) : respond(*state, answer);
}

static void on_completed(void *server, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode reason)
{
    if (*state)
        request_free(g_steal_pointer(state));
}

/* Out of descriptors, libmicrohttpd spins on accept() and leaves clients waiting. So the soft limit
 * is raised, and no more connections are taken than it holds. */
static size_t make_room_for_connections(const ServerSettings *settings)
{
    size_t reserve = OWN_DESCRIPTORS + QUERY_DESCRIPTORS * settings->max_queries;
    size_t wanted = settings->max_connections + reserve;
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= wanted)
        return settings->max_connections;
    struct rlimit raised = {MIN(wanted, limit.rlim_max), limit.rlim_max};
    size_t descriptors = setrlimit(RLIMIT_NOFILE, &raised) == 0 ? raised.rlim_cur : limit.rlim_cur;
    size_t room = descriptors - MIN(reserve, descriptors / 2);
    if (room < settings->max_connections)
        log_line("the limit of %zu open files (ulimit -n) leaves room for only %zu connections",
                 descriptors, room);
    return MIN(room, settings->max_connections);
}

bool daemon_start(Server *server, GError **error)
{
    const ServerSettings *settings = server->settings;
    if (!mhd()) {
        g_set_error(error, RHO_ERROR, RHO_ERROR_IO, "the server needs " MHD_LIBRARY);
        return false;
    }
    if (!listener_open(server->listener, error))
        return false;
    server->idle_seconds = (unsigned)MIN(ceil(settings->idle), MAX_IDLE_SECONDS);
    admission_init(&server->admission, settings->max_queries);
    /* With these flags, connections past the limit are closed at once, whatever the manual says. */
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_NOTIFY_CONNECTION, (intptr_t)overload_on_connection, &server->overload},
        {MHD_OPTION_LISTEN_SOCKET, server->listener->socket},
        {MHD_OPTION_THREAD_STACK_SIZE, SERVER_STACK_BYTES},
        {MHD_OPTION_CONNECTION_MEMORY_LIMIT, CONNECTION_BYTES},
        {MHD_OPTION_CONNECTION_LIMIT, (intptr_t)make_room_for_connections(settings)},
        {MHD_OPTION_CONNECTION_TIMEOUT, server->idle_seconds},
        {MHD_OPTION_NOTIFY_COMPLETED, (intptr_t)on_completed},
        {MHD_OPTION_END},
    };
    server->daemon = mhd()->start_daemon(
        MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC |
            MHD_USE_ERROR_LOG,
        0, NULL, NULL, on_request, server, MHD_OPTION_EXTERNAL_LOGGER, overload_on_message,
        &server->overload, MHD_OPTION_ARRAY, options, MHD_OPTION_END);
    if (!server->daemon)
        g_set_error(error, RHO_ERROR, RHO_ERROR_IO, "libmicrohttpd could not start a server on %s",
                    server->listener->url);
    return server->daemon;
}

void daemon_drain(Server *server)
{
    atomic_store(&server->draining, true);
    (void)mhd()->quiesce_daemon(server->daemon);
    listener_shut(server->listener);
}

void daemon_stop(Server *server)
{
    admission_close(&server->admission);
    mhd()->stop_daemon(server->daemon);
    admission_clear(&server->admission);
}
