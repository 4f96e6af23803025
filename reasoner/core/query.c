#include "reasoner/core/query.h"

#include "reasoner/core/iri_check.h"

static const Dialect DIALECTS[] = {
    [RHO_DIALECT_SPARQL] = DIALECT_SPARQL,
    [RHO_DIALECT_PSPARQL] = DIALECT_PSPARQL,
    [RHO_DIALECT_NSPARQL] = DIALECT_NSPARQL,
    [RHO_DIALECT_RPL] = DIALECT_RPL,
};

Dialect dialect_of(RhoDialect dialect)
{
    return DIALECTS[dialect];
}

RhoQuery *query_from_text(const Text *text, RhoDialect dialect, const char *base, GError **error)
{
    if (!check_iri(base, error))
        return NULL;
    g_autoptr(Prefixes) standard = prefixes_new();
    prefixes_add_standard(standard);
    Source source = text_source(text);
    ParseOptions options = {.dialect = dialect_of(dialect), .base = base, .prefixes = standard};
    Query *algebra = parse_query(&source, &options, NULL);
    if (!algebra) {
        options.any_prefix = true;
        algebra = parse_query(&source, &options, error);
    }
    if (!algebra)
        return NULL;
    RhoQuery *query = g_new(RhoQuery, 1);
    *query = (RhoQuery){algebra, dialect, g_strdup(base), options.any_prefix};
    return query;
}

Query *query_bind(const RhoQuery *query, const Prefixes *prefixes, GError **error)
{
    if (!query->lacks_prefixes)
        return query_copy(query->algebra);
    ParseOptions options = {
        .dialect = dialect_of(query->dialect), .base = query->base, .prefixes = prefixes};
    return parse_query(&query->algebra->source, &options, error);
}
