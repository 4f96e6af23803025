#include "app/serve/access.h"

#include "app/serve/reply.h"

#include <string.h>

#define PAGE_POLICY                                                                                \
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "                    \
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "            \
    "require-trusted-types-for 'script'"
#define DATA_POLICY "default-src 'none'; frame-ancestors 'none'"

/* The item that allows `text`, which is itself or a star; NULL if there is none. */
static const char *find_listed(char **list, const char *text)
{
    for (; list && *list; list++)
        if (g_str_equal(*list, "*") || g_ascii_strcasecmp(*list, text) == 0)
            return *list;
    return NULL;
}

static enum MHD_Result count_hosts(void *count, enum MHD_ValueKind kind, const char *name,
                                   const char *value)
{
    *(size_t *)count += g_ascii_strcasecmp(name, MHD_HTTP_HEADER_HOST) == 0;
    return MHD_YES;
}

bool access_check_host(const HttpRequest *request, GError **error)
{
    /* A look-up gives any one of several, which RFC 9112, section 3.2, has us refuse. */
    size_t n_hosts = 0;
    mhd()->get_connection_values(request->connection, MHD_HEADER_KIND, count_hosts, &n_hosts);
    if (n_hosts > 1)
        return http_error(error, MHD_HTTP_BAD_REQUEST, "the request has more than one Host");
    char **allowed = request->server->settings->allow_hosts;
    const char *header = request_header(request, MHD_HTTP_HEADER_HOST);
    if (!header || (!allowed && !request->server->listener->loopback))
        return true;
    g_autofree char *host = *header == '[' ? g_strndup(header + 1, strcspn(header + 1, "]"))
                                           : g_strndup(header, strcspn(header, ":"));
    if (g_hostname_is_ip_address(host) || g_ascii_strcasecmp(host, "localhost") == 0 ||
        find_listed(allowed, host))
        return true;
    return http_error(
        error, MHD_HTTP_FORBIDDEN,
        "the server does not answer to the name '%s', which is not in its allow-host list", host);
}

bool access_check_writer(const HttpRequest *request, GError **error)
{
    const char *origin = request_header(request, MHD_HTTP_HEADER_ORIGIN);
    for (char **listed = request->server->settings->cors; origin && listed && *listed; listed++)
        if (g_ascii_strcasecmp(*listed, origin) == 0)
            return true;
    return !origin || http_error(error, MHD_HTTP_FORBIDDEN,
                                 "a web page may send updates only if the server's cors list names "
                                 "its origin");
}

static void add_cors(const HttpRequest *request, HttpResponse *response)
{
    const char *origin = request_header(request, MHD_HTTP_HEADER_ORIGIN);
    const char *listed = origin ? find_listed(request->server->settings->cors, origin) : NULL;
    if (!listed)
        return;
    reply_header(response, "Access-Control-Allow-Origin", *listed == '*' ? "*" : origin);
    if (!g_str_equal(request->method, MHD_HTTP_METHOD_OPTIONS))
        return;
    reply_header(response, "Access-Control-Allow-Methods", REPLY_METHODS);
    reply_header(response, "Access-Control-Allow-Headers",
                 "Accept, Authorization, Content-Type, X-Requested-With");
    reply_header(response, "Access-Control-Max-Age", "3600");
}

void access_add_headers(const HttpRequest *request, HttpResponse *response)
{
    const char *type = mhd()->get_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE);
    bool page = type && g_str_has_prefix(type, "text/html");
    reply_header(response, "Content-Security-Policy", page ? PAGE_POLICY : DATA_POLICY);
    reply_header(response, "X-Content-Type-Options", "nosniff");
    reply_header(response, MHD_HTTP_HEADER_VARY,
                 request->server->settings->cors ? "Accept, Origin" : "Accept");
    if (request->notes->len)
        reply_header(response, NOTE_HEADER, request->notes->str);
    add_cors(request, response);
}
