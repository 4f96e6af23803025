/* The routes that take a query. */
#include "app/serve/formats.h"
#include "app/serve/handlers.h"
#include "app/serve/media.h"
#include "app/serve/parameters.h"
#include "app/serve/reply.h"

#include <string.h>

static bool value_dialect(const char *text, void *field, GError **error)
{
    return rho_dialect_from_name(text, field, error);
}

char *request_base(const HttpRequest *request)
{
    const char *base = request->server->settings->base;
    return base ? g_strdup(base) : g_strconcat(request->server->listener->url, "/sparql", NULL);
}

/* Waits for admission, since parsing can be costly too, and then sets `request->query`. */
static bool parse_query(HttpRequest *request, GError **error)
{
    RhoDialect dialect = RHO_DIALECT_SPARQL;
    double seconds = 0;
    const char *text = parameter_require(request, "query", error);
    if (!text || !parameter_read(request, "dialect", value_dialect, &dialect, error) ||
        !parameter_read(request, "timeout", value_seconds, &seconds, error) ||
        !request_admit(request, seconds, error))
        return false;

    g_autofree char *base = request_base(request);
    g_autoptr(RhoParser) parser = rho_parser_new();
    rho_parser_set_dialect(parser, dialect);
    rho_parser_set_base(parser, base);
    g_autoptr(GError) failure = NULL;
    request->query = rho_parser_read_text(parser, "<query>", text, strlen(text), &failure);
    return request->query || http_error(error, MHD_HTTP_BAD_REQUEST, "%s", failure->message);
}

static bool add_graphs(const HttpRequest *request, const char *name, RhoQueryOptions *options,
                       void (*add)(RhoQueryOptions *, const char *), GError **error)
{
    size_t position = 0;
    for (const char *iri; (iri = parameter_next(request, name, &position));) {
        g_autofree char *checked = NULL;
        if (!value_iri(iri, &checked, error)) {
            g_prefix_error(error, "the parameter '%s': ", name);
            return false;
        }
        add(options, checked);
    }
    return true;
}

/* The options' defaults keep a query from files and from other hosts. */
RhoQueryOptions *request_options(const HttpRequest *request, const char *default_graphs,
                                 const char *named_graphs, GError **error)
{
    g_autoptr(RhoQueryOptions) options = rho_query_options_new();
    bool infer = true;
    if (!parameter_read(request, "infer", value_flag, &infer, error) ||
        !add_graphs(request, default_graphs, options, rho_query_options_add_default_graph, error) ||
        !add_graphs(request, named_graphs, options, rho_query_options_add_named_graph, error))
        return NULL;
    rho_query_options_set_reasoning(options, infer);
    for (char **url = request->server->settings->services; url && *url; url++)
        rho_query_options_allow_service(options, *url);
    return g_steal_pointer(&options);
}

static RhoQueryOptions *read_options(const HttpRequest *request, GError **error)
{
    return request_options(request, "default-graph-uri", "named-graph-uri", error);
}

static bool start_query(HttpRequest *request, bool profile, GError **error)
{
    g_autoptr(RhoQueryOptions) options = read_options(request, error);
    if (!options)
        return false;
    rho_query_options_set_profile(options, profile);
    request->results = rho_reasoner_query(request->generation->reasoner, request->query, options,
                                          request->task, error);
    return request->results;
}

HttpResponse *handle_sparql(HttpRequest *request, GError **error)
{
    bool posted = g_str_equal(request->method, MHD_HTTP_METHOD_POST);
    if (!posted && !parameter_is_given(request, "query"))
        return handle_description(request, error);
    if (!parse_query(request, error))
        return NULL;
    RhoForm form = rho_query_form(request->query);
    const MediaFormat *offer =
        formats_choose(request, form == RHO_FORM_CONSTRUCT || form == RHO_FORM_DESCRIBE, error);
    if (!offer || !start_query(request, false, error) ||
        !rho_results_set_format(request->results, offer->format, error))
        return NULL;
    return reply_results(request, offer->type, error);
}

HttpResponse *handle_rewrite(HttpRequest *request, GError **error)
{
    if (!parse_query(request, error))
        return NULL;
    RhoDialect to = rho_query_dialect(request->query);
    if (!parameter_read(request, "to", value_dialect, &to, error))
        return NULL;
    char *text = rho_reasoner_rewrite(request->generation->reasoner, request->query, to,
                                      request->task, error);
    return text ? reply_text("text/plain", text) : NULL;
}

static bool skip_rows(RhoResults *results, GError **error)
{
    GError *failure = NULL;
    while (rho_results_next(results, &failure))
        continue;
    if (failure)
        g_propagate_error(error, failure);
    return !failure;
}

HttpResponse *handle_explain(HttpRequest *request, GError **error)
{
    if (!parse_query(request, error) || !start_query(request, true, error) ||
        !skip_rows(request->results, error))
        return NULL;
    const char *accept = request_header(request, MHD_HTTP_HEADER_ACCEPT);
    bool json = accept && media_preference(accept, "application/json") >
                              media_preference(accept, "text/plain");
    return reply_text(json ? "application/json" : "text/plain",
                      rho_results_explain(request->results, json));
}

/* The closure is made anew, within the request's limits, so that none is kept in memory. */
HttpResponse *handle_compare(HttpRequest *request, GError **error)
{
    const Generation *generation = request->generation;
    if (generation->endpoint) {
        http_error(error, MHD_HTTP_BAD_REQUEST, "the closure of a store is not made here");
        return NULL;
    }
    g_autoptr(RhoQueryOptions) options = read_options(request, error);
    if (!options || !parse_query(request, error))
        return NULL;
    g_autoptr(RhoComparison) comparison =
        rho_comparison_new(generation->data, generation->rules, request->task, error);
    if (!comparison ||
        !rho_comparison_add(comparison, "query", request->query, options, request->task, error))
        return NULL;
    return reply_text("application/json", rho_comparison_report(comparison, RHO_REPORT_JSON));
}
