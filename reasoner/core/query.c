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
    Source source = text_source(text);
    PreparedQuery *prepared = prepared_query_new(&source, dialect_of(dialect), base, error);
    if (!prepared)
        return NULL;
    RhoQuery *query = g_new(RhoQuery, 1);
    *query = (RhoQuery){prepared, dialect};
    return query;
}

Query *query_bind(const RhoQuery *query, const Prefixes *prefixes, GError **error)
{
    return prepared_query_bind(query->prepared, prefixes, error);
}
