#include "app/serve/routes.h"

#include "app/serve/assets.h"
#include "app/serve/handlers.h"
#include "app/serve/parameters.h"
#include "app/serve/reply.h"

#include <string.h>

typedef struct {
    const char *path;
    Handler handler;
    bool for_page; /* Disabled by `no_page`. */
} Route;

static HttpResponse *handle_asset(HttpRequest *request, GError **error);

static const Route ROUTES[] = {
    {"/sparql", handle_sparql},         {"/sparql/", handle_sparql},
    {"/rewrite", handle_rewrite},       {"/health", handle_health},
    {"/explain", handle_explain, true}, {"/compare", handle_compare, true},
    {"/why", handle_why, true},         {"/info", handle_info, true},
    {"/check", handle_check, true},
};
static const Route ASSET_ROUTE = {NULL, handle_asset, true};

/* index.html is at /, and every other file is at /page/NAME. */
static const Asset *find_asset(const char *path)
{
    const char *name = g_str_has_prefix(path, "/page/") ? path + strlen("/page/") : "";
    for (size_t i = 0; i < n_assets; i++)
        if (g_str_equal(assets[i].name, "index.html") ? g_str_equal(path, "/")
                                                      : g_str_equal(assets[i].name, name))
            return &assets[i];
    return NULL;
}

static const char *media_type_of(const Asset *asset)
{
    static const struct {
        const char *extension, *type;
    } TYPES[] = {
        {".html", "text/html"},
        {".css", "text/css"},
        {".js", "text/javascript"},
        {".svg", "image/svg+xml"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(TYPES); i++)
        if (g_str_has_suffix(asset->name, TYPES[i].extension))
            return TYPES[i].type;
    return "text/plain";
}

static HttpResponse *handle_asset(HttpRequest *request, GError **error)
{
    const Asset *asset = find_asset(request->path);
    HttpResponse *response = reply_constant(media_type_of(asset), asset->text, strlen(asset->text));
    reply_header(response, MHD_HTTP_HEADER_CACHE_CONTROL, "no-cache");
    return response;
}

static const Route *find_route(const char *path)
{
    for (size_t i = 0; i < G_N_ELEMENTS(ROUTES); i++)
        if (g_str_equal(ROUTES[i].path, path))
            return &ROUTES[i];
    return find_asset(path) ? &ASSET_ROUTE : NULL;
}

static bool check_request(HttpRequest *request, const Route *route, GError **error)
{
    static const char *const methods[] = {"GET", "POST", "HEAD", "OPTIONS", NULL};
    if (!route || (route->for_page && request->server->settings->no_page))
        return http_error(error, MHD_HTTP_NOT_FOUND,
                          "there is nothing here; queries go to /sparql");
    if (!g_strv_contains(methods, request->method))
        return http_error(error, MHD_HTTP_METHOD_NOT_ALLOWED, "expected one of " REPLY_METHODS);
    return parameters_parse(request, error);
}

HttpResponse *routes_answer(HttpRequest *request, GError **error)
{
    const Route *route = find_route(request->path);
    if (!check_request(request, route, error))
        return NULL;
    if (parameter_is_given(request, "update"))
        return handle_update(request, error);
    if (!g_str_equal(request->method, MHD_HTTP_METHOD_OPTIONS))
        return route->handler(request, error);
    HttpResponse *response = reply_constant("text/plain", "", 0);
    reply_header(response, MHD_HTTP_HEADER_ALLOW, REPLY_METHODS);
    return response;
}
