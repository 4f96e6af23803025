/* Index scans and lookups for a path that reduces to one step along `next`. That is every plain
 * triple pattern, and most rewritten ones.
 *
 * The step may have several predicates and several layers: k sorted runs in all. A full scan is
 * a k-way merge that drops duplicates, in O(n log k) for n pairs. With one run, membership
 * probes gallop from the previous position, so ascending probes amount to a merge join.
 *
 * Example: `?x :a|:b ?y` merges the PSO ranges of :a and :b. If they hold (1, 2), (3, 4) and (1,
 * 2), (2, 5), it returns (1, 2), (2, 5), (3, 4). */
#pragma once

#include "engine/path/match_batch.h"
#include "engine/path/step.h"

typedef struct IndexScan IndexScan;

/* The step's context owns the result. */
IndexScan *index_scan_new(const Step *step);

const Step *index_scan_step(const IndexScan *scan, bool backward);

/* Where it leads from a term, each once. Valid until the next call. */
Ids index_scan_from(IndexScan *scan, Id term, bool backward);

/* At least as many as index_scan_from() gives, without reading them. */
size_t index_scan_fan_out(const IndexScan *scan, Id term, bool backward);

bool index_scan_holds(IndexScan *scan, Id from, Id to);

/* All its pairs, each once. */
void index_scan_start(IndexScan *scan);
bool index_scan_next(IndexScan *scan, MatchBatch *matches);
