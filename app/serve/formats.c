#include "app/serve/formats.h"

#include "app/serve/media.h"
#include "app/serve/parameters.h"

#define W3C "http://www.w3.org/ns/formats/"

static const MediaFormat FORMATS[] = {
    {.format = RHO_FORMAT_JSON,
     .name = "json",
     .type = "application/sparql-results+json",
     .iri = W3C "SPARQL_Results_JSON"},
    {.format = RHO_FORMAT_XML,
     .name = "xml",
     .type = "application/sparql-results+xml",
     .iri = W3C "SPARQL_Results_XML"},
    {.format = RHO_FORMAT_TSV,
     .name = "tsv",
     .type = "text/tab-separated-values",
     .iri = W3C "SPARQL_Results_TSV"},
    {.format = RHO_FORMAT_CSV, .name = "csv", .type = "text/csv", .iri = W3C "SPARQL_Results_CSV"},
    {.format = RHO_FORMAT_JSON, .name = "json", .type = "application/json"},
    {.format = RHO_FORMAT_XML, .name = "xml", .type = "application/xml"},
    {.format = RHO_FORMAT_XML, .name = "xml", .type = "text/xml"},
    {.format = RHO_FORMAT_TURTLE, .name = "ttl", .type = "text/turtle", .iri = W3C "Turtle"},
    {.format = RHO_FORMAT_NTRIPLES,
     .name = "nt",
     .type = "application/n-triples",
     .iri = W3C "N-Triples"},
    {.format = RHO_FORMAT_NQUADS,
     .name = "nq",
     .type = "application/n-quads",
     .iri = W3C "N-Quads"},
    {.format = RHO_FORMAT_TRIG, .name = "trig", .type = "application/trig", .iri = W3C "TriG"},
    {.format = RHO_FORMAT_RDFXML,
     .name = "rdf",
     .type = "application/rdf+xml",
     .iri = W3C "RDF_XML"},
    {.format = RHO_FORMAT_TURTLE, .name = "turtle", .type = "application/x-turtle"},
    {.format = RHO_FORMAT_TURTLE, .name = "n3", .type = "text/n3"},
    {.format = RHO_FORMAT_RDFXML, .name = "xml", .type = "application/rdf+xml"},
    {.format = RHO_FORMAT_RDFXML, .name = "rdf", .type = "application/xml"},
    {.format = RHO_FORMAT_NTRIPLES, .name = "nt", .type = "text/plain"},
};

const MediaFormat *formats_at(size_t index)
{
    return index < G_N_ELEMENTS(FORMATS) ? &FORMATS[index] : NULL;
}

static const MediaFormat *choose_by_parameter(const HttpRequest *request, bool graph)
{
    size_t position = 0;
    for (const char *name; (name = parameter_next(request, "format", &position));)
        for (const MediaFormat *offer = FORMATS; offer < FORMATS + G_N_ELEMENTS(FORMATS); offer++)
            if (rho_format_is_graph(offer->format) == graph &&
                (media_is(name, offer->name) || media_is(name, offer->type)))
                return offer;
    return NULL;
}

static const MediaFormat *choose_by_header(const char *accept, bool graph)
{
    const MediaFormat *best = NULL;
    int best_preference = 0;
    for (const MediaFormat *offer = FORMATS; offer < FORMATS + G_N_ELEMENTS(FORMATS); offer++) {
        bool fits = rho_format_is_graph(offer->format) == graph;
        int preference = fits ? media_preference(accept, offer->type) : 0;
        if (preference > best_preference) {
            best = offer;
            best_preference = preference;
        }
    }
    return best;
}

/* Several Accept headers mean the same as one list. */
static enum MHD_Result join_accept(void *list, enum MHD_ValueKind kind, const char *name,
                                   const char *value)
{
    if (value && *value && g_ascii_strcasecmp(name, MHD_HTTP_HEADER_ACCEPT) == 0)
        g_string_append(((GString *)list)->len ? g_string_append_c(list, ',') : list, value);
    return MHD_YES;
}

static void refuse(bool graph, GError **error)
{
    g_autoptr(GString) list = g_string_new(NULL);
    for (const MediaFormat *offer = FORMATS; offer < FORMATS + G_N_ELEMENTS(FORMATS); offer++)
        if (offer->iri && rho_format_is_graph(offer->format) == graph)
            g_string_append_printf(list, "\n  %s (format=%s)", offer->type, offer->name);
    http_error(error, MHD_HTTP_NOT_ACCEPTABLE, "%s can be had only as:%s",
               graph ? "a graph" : "rows", list->str);
}

const MediaFormat *formats_choose(const HttpRequest *request, bool graph, GError **error)
{
    const MediaFormat *offer = choose_by_parameter(request, graph);
    if (offer)
        return offer;
    g_autoptr(GString) accept = g_string_new(NULL);
    mhd()->get_connection_values(request->connection, MHD_HEADER_KIND, join_accept, accept);
    /* Some clients send a "format" that is meant for other servers, beside a usable Accept header.
     */
    if (accept->len && !g_str_equal(accept->str, "*/*"))
        offer = choose_by_header(accept->str, graph);
    else if (!parameter_is_given(request, "format"))
        offer = choose_by_header("*/*", graph);
    if (!offer)
        refuse(graph, error);
    return offer;
}
