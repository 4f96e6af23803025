/* The names and media types of the public enumerations. */
#include "engine/base/error.h"
#include "reasoner/core/reasoner.h"

static const char *const DIALECTS[] = {"sparql", "psparql", "nsparql", "rpl", NULL};
static const char *const FORMATS[] = {"table", "tsv", "csv",  "json", "xml", "ttl",
                                      "nt",    "nq",  "trig", "rdf",  NULL};

static const char *const MEDIA_TYPES[] = {
    [RHO_FORMAT_TABLE] = "text/plain",
    [RHO_FORMAT_TSV] = "text/tab-separated-values",
    [RHO_FORMAT_CSV] = "text/csv",
    [RHO_FORMAT_JSON] = "application/sparql-results+json",
    [RHO_FORMAT_XML] = "application/sparql-results+xml",
    [RHO_FORMAT_TURTLE] = "text/turtle",
    [RHO_FORMAT_NTRIPLES] = "application/n-triples",
    [RHO_FORMAT_NQUADS] = "application/n-quads",
    [RHO_FORMAT_TRIG] = "application/trig",
    [RHO_FORMAT_RDFXML] = "application/rdf+xml",
};

static bool find_name(const char *const *names, const char *what, const char *name, unsigned *index,
                      GError **error)
{
    for (unsigned i = 0; names[i]; i++) {
        if (g_ascii_strcasecmp(names[i], name) == 0) {
            *index = i;
            return true;
        }
    }
    g_autofree char *list = g_strjoinv(", ", (char **)names);
    return error_set(error, RHO_ERROR_USAGE, "unknown %s '%s'; expected one of %s", what, name,
                     list);
}

bool rho_strategy_from_name(const char *name, RhoStrategy *strategy, GError **error)
{
    return find_name(STRATEGY_NAMES, "strategy", name, strategy, error);
}

bool rho_dialect_from_name(const char *name, RhoDialect *dialect, GError **error)
{
    return find_name(DIALECTS, "dialect", name, dialect, error);
}

bool rho_format_from_name(const char *name, RhoFormat *format, GError **error)
{
    return find_name(FORMATS, "format", name, format, error);
}

const char *rho_format_media_type(RhoFormat format)
{
    return MEDIA_TYPES[format];
}

bool rho_format_is_graph(RhoFormat format)
{
    return format >= RHO_FORMAT_TURTLE && format <= RHO_FORMAT_RDFXML;
}
