/* Equality in front of a store. Definitions take no two terms to be equal, so each query under
 * rules with a congruence first asks the store whether that is so.
 *
 * The first equality in a closure follows from the other rules alone. So the probe is the pattern
 * `?x owl:sameAs ?y`, lowered under those rules, with LIMIT 1.
 *
 * Example: with `:id a owl:InverseFunctionalProperty`, it looks for a stated owl:sameAs triple and
 * for two subjects that share an :id. */
#pragma once

#include "reasoner/remote/remote.h"
#include "reasoner/remote/table.h"

/* Sets `possible` unless the store shows that this part of the dataset holds and implies none. */
bool equality_probe(const Remote *remote, const GraphsRead *graphs, DatasetPart part,
                    GraphSchema schema, bool *possible, RhoTask *task, GError **error);

/* For a reasoner over `rows`, which relevance_select() chose with `parameters`: sets whether one of
 * those, or a term of a schema, has another name. `known` has a schema or NULL for each part. */
bool equality_reaches_schema(const RhoReasoner *fetched, const ReplyTable *rows,
                             const KnownSchema *const *known, GHashTable *parameters, bool *reaches,
                             RhoTask *task, GError **error);
