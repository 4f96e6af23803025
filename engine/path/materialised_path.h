/* A materialised path: all its pairs, computed incrementally and indexed from both ends.
 *
 * Searches from many terms can overlap heavily and return little. The pairs may then be few, and
 * quick to find from the other end. Building costs one search from each source of the cheaper
 * direction, and a sort; a lookup is then one index probe.
 *
 * Example: on a chain of n sub-properties with one domain at its top, `rdfs:subPropertyOf* /
 * rdfs:domain` costs O(n^2) from all the properties, but one O(n) search back from the domain
 * finds all n pairs. */
#pragma once

#include "engine/path/context.h"
#include "engine/path/match_batch.h"

typedef struct MaterialisedPath MaterialisedPath;

/* The context owns the result. */
MaterialisedPath *materialised_path_new(PathContext *context, const Path *path);

/* Goes on for about `work`, and returns whether it has all the pairs. It never will if they are
 * many more than the graph's triples, or if the path can start or end with a jump. */
bool materialised_path_advance(MaterialisedPath *materialised, size_t work);

/* Once it has them all: where the path leads from `term`, ascending. Valid until the next call. */
Ids materialised_path_from(MaterialisedPath *materialised, Id term, bool backward);
bool materialised_path_holds(MaterialisedPath *materialised, Id subject, Id object);
