/* The store's schemas: fetched for each set of graphs that queries read, and kept until a refresh.
 */
#pragma once

#include "reasoner/remote/fetch_query.h"
#include "reasoner/remote/remote.h"

void store_schema_unref(StoreSchema *schema);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StoreSchema, store_schema_unref)

/* Only what was given. */
StoreSchema *schemas_given(const Remote *remote, const Regime *regime, RhoTask *task,
                           GError **error);

/* For several named graphs, the schema has the statements of them all. The rules must have a
 * regime. One thread fetches what is missing, and others that need it wait. */
StoreSchema *schemas_get(Remote *remote, const GraphsRead *graphs, DatasetPart part, RhoTask *task,
                         GError **error);

/* The same, fetched now and not kept, even where the settings leave it in the store. */
StoreSchema *schemas_fetch_anyway(const Remote *remote, const GraphsRead *graphs, DatasetPart part,
                                  RhoTask *task, GError **error);

/* Fetches the default graph's schema, and if that succeeds forgets all others. */
bool schemas_refresh(Remote *remote, RhoTask *task, GError **error);

/* Adds the triples that make up the schema of `hierarchy`, as far as it is known. */
void schemas_select(FetchQuery *fetch_query, DatasetPart part, Hierarchy *hierarchy);
