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

/* The schema of one part of the dataset, from the source that the endpoint's settings choose. For
 * several named graphs it has the statements of them all. The rules must have a regime. */
StoreSchema *schemas_fetch(const Remote *remote, const GraphsRead *graphs, DatasetPart part,
                           RhoTask *task, GError **error);

/* The same, but fetched even where the settings leave it in the store. */
StoreSchema *schemas_fetch_anyway(const Remote *remote, const GraphsRead *graphs, DatasetPart part,
                                  RhoTask *task, GError **error);

/* Adds the triples that make up the schema of `hierarchy`, as far as it is known. */
void schemas_select(FetchQuery *fetch_query, DatasetPart part, Hierarchy *hierarchy);
