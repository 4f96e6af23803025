/* Fetches a store's schema, by fixpoint iteration.
 *
 * A round downloads the schema triples (known_schema.h) of all predicates known so far, with one
 * COUNT and one SELECT. Those triples can reveal more such predicates, and the rounds stop when
 * none is new. Usually one round is enough. The store's equalities (equality_probe.h) then join the
 * schema in the same way.
 *
 * Example: the first round finds `:kindOf rdfs:subPropertyOf rdfs:subClassOf`, so a second one
 * fetches the :kindOf triples too. */
#pragma once

#include "reasoner/remote/fetch_query.h"
#include "reasoner/remote/store_schema.h"

/* The schema of one part of the dataset, from the source that the endpoint's settings choose. For
 * several named graphs it has the statements of them all. */
StoreSchema *schemas_fetch(const Remote *remote, const GraphsRead *graphs, DatasetPart part,
                           RhoTask *task, GError **error);

/* The same, but fetched even where the settings leave it in the store. */
StoreSchema *schemas_fetch_anyway(const Remote *remote, const GraphsRead *graphs, DatasetPart part,
                                  RhoTask *task, GError **error);

/* Adds the schema triples, as far as `known` tells which they are. */
void schemas_select(FetchQuery *fetch_query, DatasetPart part, const KnownSchema *known);
