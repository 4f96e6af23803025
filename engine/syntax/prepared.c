#include "engine/syntax/prepared.h"

struct PreparedQuery {
    Query *unbound;
    DeferredPrefixes deferred;
    Query *bound; /* Set if the undeclared prefixes are all standard, and there is one. */
    Dialect dialect;
    char *base;
};

/* Returns NULL if a prefix is unknown, or if the terms might pass their limit. */
static Query *resolve(const PreparedQuery *prepared, const Prefixes *prefixes)
{
    const DeferredPrefixes *deferred = &prepared->deferred;
    if (!deferred->n_uses)
        return query_copy(prepared->unbound);
    g_autoptr(Prefixes) standard = prefixes_new();
    prefixes_add_standard(standard);
    g_autoptr(Prefixes) namespaces = prefixes_new();
    size_t longest = 0;
    for (size_t i = 0; i < prefixes_count(deferred->placeholders); i++) {
        const char *name = prefixes_name(deferred->placeholders, i);
        const char *iri = prefixes_get(prefixes, name);
        iri = iri ? iri : prefixes_get(standard, name);
        if (!iri)
            return NULL;
        prefixes_set(namespaces, name, iri);
        longest = MAX(longest, strlen(iri));
    }
    /* One use is kept at most as an IRI and as a literal's datatype or an escaped regex. */
    enum {
        COPIES_MAX = 3
    };
    if (deferred->n_term_bytes + deferred->n_uses * longest * COPIES_MAX > QUERY_MAX_TERM_BYTES)
        return NULL;
    return deferred_resolve(prepared->unbound, namespaces);
}

PreparedQuery *prepared_query_new(const Source *source, Dialect dialect, const char *base,
                                  GError **error)
{
    g_autoptr(PreparedQuery) prepared = g_new(PreparedQuery, 1);
    *prepared = (PreparedQuery){
        .deferred.placeholders = prefixes_new(), .dialect = dialect, .base = g_strdup(base)};
    ParseOptions options = {.dialect = dialect, .base = base, .deferred = &prepared->deferred};
    prepared->unbound = parse_query(source, &options, error);
    if (!prepared->unbound)
        return NULL;
    if (prepared->deferred.n_uses)
        prepared->bound = resolve(prepared, NULL);
    return g_steal_pointer(&prepared);
}

void prepared_query_free(PreparedQuery *prepared)
{
    if (!prepared)
        return;
    query_free(prepared->bound);
    query_free(prepared->unbound);
    prefixes_free(prepared->deferred.placeholders);
    g_free(prepared->base);
    g_free(prepared);
}

Query *prepared_query_unbound(const PreparedQuery *prepared)
{
    return prepared->unbound;
}

Query *prepared_query_bind(const PreparedQuery *prepared, const Prefixes *prefixes, GError **error)
{
    Query *query = prepared->bound ? query_copy(prepared->bound) : resolve(prepared, prefixes);
    if (query)
        return query;
    /* The parser finds the place of the error, and suggests a similar prefix or another dialect:
     * to SPARQL's lexer, nSPARQL's `next::ex:p` is a name with the unknown prefix `next:`. */
    ParseOptions options = {
        .dialect = prepared->dialect, .base = prepared->base, .prefixes = prefixes};
    return parse_query(&prepared->unbound->source, &options, error);
}
