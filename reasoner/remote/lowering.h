/* Turns a query into the standard SPARQL that a store is sent, specialised to its schemas. */
#pragma once

#include "reasoner/remote/remote.h"

/* The schemas of the graphs that one query reads. */
typedef struct {
    Remote *remote;
    RhoTask *task;
    bool reasoning;
    GraphsRead graphs;
    StoreSchema *parts[N_PARTS]; /* Without rules, for a part that is not reasoned over. */
} QuerySchemas;

/* Fetches the schemas that are not cached. `query` must outlive them, and gives their dataset. */
bool query_schemas_open(QuerySchemas *schemas, Remote *remote, const Query *query, bool reasoning,
                        RhoTask *task, GError **error);
void query_schemas_clear(QuerySchemas *schemas);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(QuerySchemas, query_schemas_clear)

/* RHO_ERROR_UNSUPPORTED unless each graph of the part has the schema `parts[part]`. */
bool query_schemas_check_uniform(const QuerySchemas *schemas, DatasetPart part, GError **error);

/* rewrite_to_sparql() in place, on that query or on a part of it. */
bool remote_lower(const QuerySchemas *schemas, Query *query, GError **error);

/* The same, and checks that the store evaluates the result as `original` would be evaluated here.
 * If it would not, the error is RHO_ERROR_UNSUPPORTED with the reason. */
bool remote_lower_to_run(const QuerySchemas *schemas, const Query *original, Query *query,
                         GError **error);
