#include "reasoner/remote/store_url.h"

#include <string.h>

static bool is_loopback(const char *host)
{
    return g_str_equal(host, "localhost") || g_str_equal(host, "::1") ||
           (g_hostname_is_ip_address(host) && g_str_has_prefix(host, "127."));
}

static void split_parameters(StoreUrl *url, const char *text)
{
    GString *dataset = g_string_new(NULL);
    GString *others = g_string_new(NULL);
    for (const char *at = text + strcspn(text, "?#"); *at && *at != '#';) {
        int length = (int)strcspn(++at, "&#");
        bool is_graph =
            g_str_has_prefix(at, "default-graph-uri=") || g_str_has_prefix(at, "named-graph-uri=");
        if (length)
            g_string_append_printf(is_graph ? dataset : others, "&%.*s", length, at);
        at += length;
    }
    url->dataset = g_string_free(dataset, FALSE);
    url->parameters = g_string_free(others, FALSE);
}

static char *decode(const char *text)
{
    char *decoded = text ? g_uri_unescape_string(text, NULL) : NULL;
    return decoded ? decoded : g_strdup(text);
}

bool store_url_parse(StoreUrl *url, const char *text)
{
    GUriFlags flags = G_URI_FLAGS_ENCODED | G_URI_FLAGS_PARSE_RELAXED | G_URI_FLAGS_HAS_PASSWORD;
    g_autoptr(GUri) uri = g_uri_parse(text, flags, NULL);
    const char *scheme = uri ? g_uri_get_scheme(uri) : "";
    const char *given_host = uri ? g_uri_get_host(uri) : NULL;
    bool is_https = g_str_equal(scheme, "https");
    if (!given_host || !*given_host || (!is_https && !g_str_equal(scheme, "http")))
        return false;
    g_autofree char *host = g_ascii_strdown(given_host, -1);
    int port = g_uri_get_port(uri);
    *url = (StoreUrl){
        .name = g_uri_to_string_partial(uri, G_URI_HIDE_USERINFO | G_URI_HIDE_QUERY |
                                                 G_URI_HIDE_FRAGMENT),
        .origin = g_strdup_printf("%s://%s:%d", scheme, host,
                                  port >= 0  ? port
                                  : is_https ? 443
                                             : 80),
        .user = decode(g_uri_get_user(uri)),
        .password = decode(g_uri_get_password(uri)),
        .is_loopback = is_loopback(host),
    };
    split_parameters(url, text);
    return true;
}

void store_url_clear(StoreUrl *url)
{
    g_free(url->name);
    g_free(url->origin);
    g_free(url->user);
    g_free(url->password);
    g_free(url->dataset);
    g_free(url->parameters);
    *url = (StoreUrl){0};
}

GPtrArray *store_url_graphs(const StoreUrl *url, const char *name)
{
    GPtrArray *graphs = g_ptr_array_new_with_free_func(g_free);
    g_auto(GStrv) fields = g_strsplit(url->dataset, "&", 0);
    for (char **field = fields; *field; field++) {
        g_autofree char *iri = g_str_has_prefix(*field, name)
                                   ? g_uri_unescape_string(*field + strlen(name) + 1, NULL)
                                   : NULL;
        if (iri)
            g_ptr_array_add(graphs, g_strdup_printf("<%s>", iri));
    }
    return graphs;
}
