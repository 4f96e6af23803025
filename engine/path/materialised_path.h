/* All the pairs of a path, listed and indexed.
 *
 * Searches from many terms can go over the same ground again and again, for little gain: as from
 * each property of a deep hierarchy up to the one domain at its top. The pairs may then be few, and
 * quick to find from the other end. */
#pragma once

#include "engine/path/context.h"
#include "engine/path/match_batch.h"

typedef struct Listing Listing;

/* The scope owns it. */
Listing *listing_new(PathContext *scope, const Path *path);

/* Goes on for about `work`, and returns whether it has all the pairs. It never will if they are
 * many more than the graph's triples, or if the path can match without a triple at one end. */
bool listing_advance(Listing *listing, size_t work);

/* Once it has them all: where the path leads from `term`, ascending. */
Ids listing_from(const Listing *listing, Id term, bool backward);
