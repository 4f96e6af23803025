#include "app/serve/request.h"

#include <string.h>

/* A target may be a whole URL (RFC 9112, section 3.2.2), which libmicrohttpd passes on as it is. */
static const char *path_of(const char *target)
{
    const char *authority = *target == '/' ? NULL : strstr(target, "://");
    if (!authority)
        return target;
    const char *path = strchr(authority + strlen("://"), '/');
    return path ? path : "/";
}

HttpRequest *request_new(Server *server, struct MHD_Connection *connection, const char *method,
                         const char *target, const char *version)
{
    atomic_fetch_add(&server->n_requests, 1);
    atomic_fetch_add(&server->n_started, 1);
    HttpRequest *request = g_new(HttpRequest, 1);
    *request = (HttpRequest){
        .server = server,
        .connection = connection,
        .method = method,
        .path = path_of(target),
        .version = version,
        .late = atomic_load(&server->draining),
        .body = g_string_new(NULL),
        .notes = g_string_new(NULL),
        .parameters = g_ptr_array_new_with_free_func(g_free),
        .generation = generations_acquire(server->generations),
    };
    return request;
}

void request_free(HttpRequest *request)
{
    Server *server = request->server;
    rho_results_free(request->results);
    rho_query_free(request->query);
    admission_leave(&server->admission, &request->ticket);
    rho_task_free(request->task);
    generation_release(request->generation);
    g_ptr_array_unref(request->parameters);
    g_string_free(request->body, TRUE);
    g_string_free(request->notes, TRUE);
    g_free(request);
    atomic_fetch_sub(&server->n_requests, 1);
}

const char *request_header(const HttpRequest *request, const char *name)
{
    return mhd()->lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

int request_socket(const HttpRequest *request)
{
    return mhd()
        ->get_connection_info(request->connection, MHD_CONNECTION_INFO_CONNECTION_FD)
        ->connect_fd;
}

void request_set_busy(HttpRequest *request, bool busy)
{
    unsigned seconds = busy ? 0 : request->server->idle_seconds;
    (void)mhd()->set_connection_option(request->connection, MHD_CONNECTION_OPTION_TIMEOUT, seconds);
}

static void hear_note(const char *text, unsigned remedies, void *data)
{
    HttpRequest *request = data;
    Server *server = request->server;
    g_autofree char *line = server->settings->advise(text, remedies);
    note_header_add(request->notes, line);
    if (!server->settings->quiet)
        note_log_add(&server->notes, line);
}

bool request_admit(HttpRequest *request, double seconds, GError **error)
{
    const ServerSettings *settings = request->server->settings;
    if (seconds == 0 || (settings->timeout > 0 && seconds > settings->timeout))
        seconds = settings->timeout;

    Admission *admission = &request->server->admission;
    if (!admission_enter(admission, &request->ticket, request_socket(request), settings->wait))
        return http_error(error, MHD_HTTP_SERVICE_UNAVAILABLE,
                          "the server is busy with as many queries as its max-queries allows");
    request->task = rho_task_new(seconds, settings->max_memory);
    rho_task_set_note_func(request->task, hear_note, request);
    admission_watch(admission, &request->ticket, request->task, seconds);
    return generation_catch_up(request->generation, request->task, error);
}
