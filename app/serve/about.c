/* The routes that describe the server: the service description, /health and /info. */
#include "app/serve/formats.h"
#include "app/serve/handlers.h"
#include "app/serve/json.h"
#include "app/serve/reply.h"

#include <string.h>

#define REGIME "http://www.w3.org/ns/entailment/"

/* The URL that the client used, if its Host header is fit to stand in an IRI. */
static char *endpoint_url(const HttpRequest *request)
{
    static const char allowed[] = G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS ".-_:[]";
    const char *host = request_header(request, MHD_HTTP_HEADER_HOST);
    if (host && *host && !host[strspn(host, allowed)])
        return g_strconcat("http://", host, "/sparql", NULL);
    return g_strconcat(request->server->listener->url, "/sparql", NULL);
}

/* Every string that yajl writes is also a string literal of SPARQL. */
static char *string_literal(const char *text)
{
    yajl_gen json = json_new();
    json_string(json, text);
    return json_finish(json);
}

/* SPARQL 1.1 Service Description, as a query that constructs it, which gives every format. A rule
 * set is named in words, since only the empty one is exactly a regime of the W3C. */
static char *description_query(const HttpRequest *request)
{
    const RhoRules *rules = request->generation->rules;
    g_autofree char *url = endpoint_url(request);
    g_autofree char *comment =
        g_strdup_printf("rhopath %s, with the rule set %s", rho_version(), rho_rules_name(rules));
    GString *text =
        g_string_new("PREFIX sd: <http://www.w3.org/ns/sparql-service-description#>\n"
                     "CONSTRUCT { [] a sd:Service; sd:supportedLanguage sd:SPARQL11Query");
    g_string_append_printf(text, "; sd:endpoint <%s>", url);
    g_autofree char *literal = string_literal(comment);
    g_string_append_printf(text, "; rdfs:comment %s", literal);
    if (!rho_rules_count(rules))
        g_string_append(text, "; sd:defaultEntailmentRegime <" REGIME "Simple>");
    for (size_t i = 0; formats_at(i); i++)
        if (formats_at(i)->iri)
            g_string_append_printf(text, "; sd:resultFormat <%s>", formats_at(i)->iri);
    return g_string_free(g_string_append(text, " } {}"), FALSE);
}

/* The graph of a query that needs no data. */
static char *construct(const char *text, RhoFormat format, GError **error)
{
    g_autoptr(RhoRules) rules = rho_rules_load("none", error);
    g_autoptr(RhoReasoner) reasoner =
        rules ? rho_reasoner_new(NULL, rules, RHO_STRATEGY_AUTO, error) : NULL;
    g_autoptr(RhoQuery) query = reasoner ? rho_query_parse(text, error) : NULL;
    g_autoptr(RhoResults) results =
        query ? rho_reasoner_query(reasoner, query, NULL, NULL, error) : NULL;
    if (!results || !rho_results_set_format(results, format, error))
        return NULL;
    g_autoptr(GString) graph = g_string_new(NULL);
    char buffer[1024];
    gssize length;
    while ((length = rho_results_read(results, buffer, sizeof buffer, error)) > 0)
        g_string_append_len(graph, buffer, length);
    return length < 0 ? NULL : g_strdup(graph->str);
}

HttpResponse *handle_description(HttpRequest *request, GError **error)
{
    const MediaFormat *offer = formats_choose(request, true, NULL);
    if (!offer) {
        http_error(error, MHD_HTTP_BAD_REQUEST, "the parameter 'query' is missing");
        return NULL;
    }
    g_autofree char *text = description_query(request);
    char *description = construct(text, offer->format, error);
    return description ? reply_text(offer->type, description) : NULL;
}

HttpResponse *handle_health(HttpRequest *request, GError **error)
{
    size_t running = 0, waiting = 0;
    admission_count(&request->server->admission, &running, &waiting);
    bool stale = atomic_load(&request->server->generations->stale);
    yajl_gen json = json_new();
    yajl_gen_map_open(json);
    json_string_member(json, "status", stale ? "stale" : "ok");
    json_count_member(json, "edition", request->generation->number);
    json_count_member(json, "running", running);
    json_count_member(json, "waiting", waiting);
    yajl_gen_map_close(json);
    return reply_text("application/json", json_finish(json));
}

static void write_terms(yajl_gen json, const RhoRules *rules)
{
    json_string(json, "terms");
    yajl_gen_map_open(json);
    json_string_member(json, "type", rho_rules_term(rules, RHO_ROLE_TYPE));
    json_string_member(json, "subclass", rho_rules_term(rules, RHO_ROLE_SUBCLASS));
    json_string_member(json, "subproperty", rho_rules_term(rules, RHO_ROLE_SUBPROPERTY));
    yajl_gen_map_close(json);
}

static void write_prefixes(yajl_gen json, const RhoData *data)
{
    json_string(json, "prefixes");
    yajl_gen_map_open(json);
    const char *prefix;
    for (size_t i = 0; (prefix = rho_data_prefix(data, i)); i++)
        json_string_member(json, prefix, rho_data_namespace(data, prefix));
    yajl_gen_map_close(json);
}

HttpResponse *handle_info(HttpRequest *request, GError **error)
{
    const Generation *generation = request->generation;
    bool rewrites = rho_reasoner_strategy(generation->reasoner) == RHO_STRATEGY_REWRITE;
    yajl_gen json = json_new();
    yajl_gen_map_open(json);
    json_string_member(json, "version", rho_version());
    json_string_member(json, "rules", rho_rules_name(generation->rules));
    json_string_member(json, "strategy", rewrites ? "rewrite" : "closure");
    json_count_member(json, "triples", rho_data_n_triples(generation->data));
    json_string(json, "remote");
    yajl_gen_bool(json, generation->endpoint != NULL);
    write_terms(json, generation->rules);
    write_prefixes(json, generation->data);
    yajl_gen_map_close(json);
    return reply_text("application/json", json_finish(json));
}
