/* Scans the triples of an EntailedView for a pattern whose predicate is a variable.
 *
 * With the predicate bound, or neither end, it runs one evaluator for each predicate. Otherwise
 * it reads the index ranges of the bound end, files each under the super-properties of its
 * predicate, and merges those of each super-property. The cost is that of the ranges times their
 * super-properties, plus a sort. Where a deep hierarchy makes that too much, it groups by the
 * far end instead, and searches the hierarchy once for each.
 *
 * Example: with `:a :mother :m ; :father :f` and both below :parent, `:a ?p ?o` has the groups
 * :mother {:m}, :father {:f} and :parent {:m, :f}. */
#pragma once

#include "engine/algebra/query.h"
#include "engine/path/context.h"
#include "engine/path/match_batch.h"

typedef struct TripleScan TripleScan;

/* `view` may be NULL. The context owns the result. */
TripleScan *triple_scan_new(PathContext *context, const EntailedView *view);

/* path_evaluator_prefetch() for each derived predicate of the view. */
void triple_scan_prefetch(TripleScan *scan, Ids terms, bool backward);

/* Starts on the triples that have these terms; NO_ID leaves a position free. */
void triple_scan_open(TripleScan *scan, const Id key[N_POSITIONS]);

/* Valid until the next call. */
bool triple_scan_next(TripleScan *scan, MatchBatch *matches);

/* How many of the graph's own triples have this subject, or this object if `backward`. */
size_t triple_scan_fan_out(const TripleScan *scan, Id term, bool backward);

/* About how many triples have the subject and object of `key`, with the distinct terms in each
 * position. */
double triple_scan_estimate(TripleScan *scan, const Id key[N_POSITIONS],
                            double distinct[N_POSITIONS]);
