/* The IRIs by which the clients of rdflib and Jena refer to graphs that have no name. */
#pragma once

#include "engine/algebra/query.h"

typedef enum {
    ALIAS_NONE,
    ALIAS_DEFAULT, /* urn:x-rdflib:default, urn:x-arq:DefaultGraph */
    ALIAS_UNION,   /* urn:x-arq:UnionGraph: the merge of the named graphs. */
} GraphAlias;

/* `term` may be NULL. */
GraphAlias graph_alias(const char *term);

/* Whether a dataset description is just an alias of the default graph. rdflib sends that with every
 * query, so it counts as no description, and hides neither the named graphs nor a query's FROM. */
bool graph_alias_is_whole_dataset(const char *const *default_graphs, size_t n_default,
                                  size_t n_named);

/* The aliases that GRAPH names in the query, each once. They belong to the query. */
GPtrArray *graph_aliases_in_patterns(Query *query);

/* Filters each GRAPH ?g so that ?g is never `alias`. It fails if there is one inside a path, since
 * paths are shared and cannot be changed. */
bool graph_alias_hide(Query *query, const char *alias, GError **error);
