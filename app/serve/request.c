#include "app/serve/request.h"

#include "app/serve/parameters.h"
#include "app/serve/values.h"

#include <string.h>

GQuark http_error_quark(void)
{
    return g_quark_from_static_string("rhopath-http-error");
}

bool http_error(GError **error, unsigned status, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_propagate_error(error, g_error_new_valist(HTTP_ERROR, (int)status, format, args));
    va_end(args);
    return false;
}

unsigned http_status(const GError *error)
{
    if (error->domain == HTTP_ERROR)
        return (unsigned)error->code;
    switch (error->domain == RHO_ERROR ? error->code : RHO_ERROR_IO) {
    case RHO_ERROR_INPUT:
    case RHO_ERROR_USAGE:
    case RHO_ERROR_UNSUPPORTED:
        return MHD_HTTP_BAD_REQUEST;
    case RHO_ERROR_REMOTE:
        return MHD_HTTP_BAD_GATEWAY;
    case RHO_ERROR_LIMIT:
    case RHO_ERROR_TIMEOUT:
    case RHO_ERROR_CANCELLED:
        return MHD_HTTP_SERVICE_UNAVAILABLE;
    default:
        return MHD_HTTP_INTERNAL_SERVER_ERROR;
    }
}

/* A target may be a whole URL (RFC 9112, section 3.2.2), which libmicrohttpd passes on as it is. */
static const char *path_of(const char *target)
{
    const char *authority = *target == '/' ? NULL : strstr(target, "://");
    if (!authority)
        return target;
    const char *path = strchr(authority + strlen("://"), '/');
    return path ? path : "/";
}

Request *request_new(Server *server, struct MHD_Connection *connection, const char *method,
                     const char *target, const char *version)
{
    atomic_fetch_add(&server->n_requests, 1);
    atomic_fetch_add(&server->n_begun, 1);
    Request *request = g_new(Request, 1);
    *request = (Request){
        .server = server,
        .connection = connection,
        .method = method,
        .path = path_of(target),
        .version = version,
        .late = atomic_load(&server->draining),
        .body = g_string_new(NULL),
        .parameters = g_ptr_array_new_with_free_func(g_free),
        .edition = catalogue_borrow(server->catalogue),
    };
    return request;
}

void request_free(Request *request)
{
    Server *server = request->server;
    rho_results_free(request->results);
    rho_query_free(request->query);
    gate_leave(&server->gate, &request->turn);
    rho_task_free(request->task);
    edition_release(request->edition);
    g_ptr_array_unref(request->parameters);
    g_string_free(request->body, TRUE);
    g_free(request);
    atomic_fetch_sub(&server->n_requests, 1);
}

const char *request_header(const Request *request, const char *name)
{
    return mhd()->lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

int request_socket(const Request *request)
{
    return mhd()
        ->get_connection_info(request->connection, MHD_CONNECTION_INFO_CONNECTION_FD)
        ->connect_fd;
}

void request_set_busy(Request *request, bool busy)
{
    unsigned seconds = busy ? 0 : server_idle_seconds(request->server);
    (void)mhd()->set_connection_option(request->connection, MHD_CONNECTION_OPTION_TIMEOUT, seconds);
}

bool request_begin_work(Request *request, GError **error)
{
    const Settings *settings = request->server->settings;
    double seconds = 0;
    if (!parameter_read(request, "timeout", value_seconds, &seconds, error))
        return false;
    if (seconds == 0 || (settings->timeout > 0 && seconds > settings->timeout))
        seconds = settings->timeout;

    Gate *gate = &request->server->gate;
    if (!gate_enter(gate, &request->turn, request_socket(request), settings->wait))
        return http_error(error, MHD_HTTP_SERVICE_UNAVAILABLE,
                          "the server is busy with as many queries as it may run (--max-queries)");
    request->task = rho_task_new(seconds, settings->max_memory);
    gate_watch(gate, &request->turn, request->task, seconds);
    return true;
}
