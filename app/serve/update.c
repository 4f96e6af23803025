/* The update operation of the SPARQL 1.1 Protocol (section 2.2). */
#include "app/serve/access.h"
#include "app/serve/handlers.h"
#include "app/serve/parameters.h"
#include "app/serve/reply.h"

#include <rhopath/update.h>

#include <string.h>

static bool check_allowed(const HttpRequest *request, GError **error)
{
    if (!request->generation->endpoint)
        return http_error(error, MHD_HTTP_FORBIDDEN,
                          "local data is read-only: edit its files, and send the server SIGHUP");
    if (!request->server->settings->allow_update)
        return http_error(error, MHD_HTTP_FORBIDDEN,
                          "the server is read-only, since its setting allow-update is off");
    if (!g_str_equal(request->method, MHD_HTTP_METHOD_POST) ||
        !g_str_has_prefix(request->path, "/sparql") || parameter_is_given(request, "query"))
        return http_error(error, MHD_HTTP_BAD_REQUEST,
                          "an update must be a POST to /sparql, with no query");
    return access_check_writer(request, error);
}

static RhoUpdate *parse_update(HttpRequest *request, GError **error)
{
    double seconds = 0;
    const char *text = parameter_require(request, "update", error);
    if (!text || !parameter_read(request, "timeout", value_seconds, &seconds, error) ||
        !request_admit(request, seconds, error))
        return NULL;
    g_autofree char *base = request_base(request);
    g_autoptr(GError) failure = NULL;
    RhoUpdate *update = rho_update_read_text("<update>", text, strlen(text), base, &failure);
    if (!update)
        http_error(error, MHD_HTTP_BAD_REQUEST, "%s", failure->message);
    return update;
}

HttpResponse *handle_update(HttpRequest *request, GError **error)
{
    if (!check_allowed(request, error))
        return NULL;
    g_autoptr(RhoQueryOptions) options =
        request_options(request, "using-graph-uri", "using-named-graph-uri", error);
    g_autoptr(RhoUpdate) update = options ? parse_update(request, error) : NULL;
    if (!update)
        return NULL;
    Generation *generation = request->generation;
    bool done = rho_reasoner_update(generation->reasoner, update, options, request->task, error);
    bool is_current = done || http_status(*error) == MHD_HTTP_BAD_REQUEST;
    generations_note_update(request->server->generations, is_current ? generation : NULL);
    return done ? reply_constant("text/plain", "", 0) : NULL;
}
