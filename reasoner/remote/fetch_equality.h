/* Validates a fetch from a store whose equalities are not known beforehand. Its triples were chosen
 * by definitions that take no class or property to have a second name. */
#pragma once

#include "reasoner/remote/remote.h"
#include "reasoner/remote/table.h"

/* For a reasoner over `rows`, which relevance_select() chose with `parameters`: sets whether one of
 * those, or a term of a schema, has another name. `known` has a schema or NULL for each part. */
bool equality_reaches_schema(const RhoReasoner *fetched, const ReplyTable *rows,
                             const KnownSchema *const *known, GHashTable *parameters, bool *reaches,
                             RhoTask *task, GError **error);
