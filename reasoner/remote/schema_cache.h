/* Caches the store's schemas, one for each set of graphs that queries read. Safe from many threads:
 * one fetches a missing schema while the others that need it wait. */
#pragma once

#include "reasoner/remote/schemas.h"

SchemaCache *schema_cache_new(void);
void schema_cache_free(SchemaCache *cache);

/* A new reference to the result of schemas_fetch(). A cached schema is fetched again if the store
 * no longer has the same equalities. */
StoreSchema *schema_cache_get(Remote *remote, const GraphsRead *graphs, DatasetPart part,
                              RhoTask *task, GError **error);

/* Fetches the default graph's schema, and if that succeeds drops all others. */
bool schema_cache_refresh(Remote *remote, RhoTask *task, GError **error);
