/* Equalities as part of a known schema.
 *
 * The terms that the schema's graph makes equal are merged, as on loaded data (merged_graph.h), and
 * definitions are compiled over their representatives. The graph that the schema stands for is
 * taken to state and imply no further equality. The cost is that of merging the schema's graph.
 *
 * Example: under `:Cat owl:sameAs :Chat . :Chat rdfs:subClassOf :Pet`, the class :Pet includes the
 * representative :Cat, which a query to the store must ask for under both names. */
#pragma once

#include "rewrite/known_schema.h"

/* A copy of `plain` with its equal terms merged, or `plain` itself if it has no equation. It is
 * RHO_ERROR_UNSUPPORTED if a query could not name some of those terms, or if the rules need one
 * under a certain name. The arena owns the result. */
KnownSchema *known_schema_merge(Arena *arena, KnownSchema *plain, Budget *budget, GError **error);

/* Whether the schema has this triple of the congruence's predicate. */
bool known_schema_equates(const KnownSchema *known, Id subject, Id object);
