/* Matches a triple pattern whose predicate is a variable, widened by a EntailedView if it has one.
 */
#pragma once

#include "engine/algebra/query.h"
#include "engine/path/context.h"
#include "engine/path/match_batch.h"

typedef struct TripleScan TripleScan;

/* `view` may be NULL. The scope owns the result. */
TripleScan *triple_scan_new(PathContext *scope, const EntailedView *view);

/* Starts on the triples that have these terms; NO_ID leaves a place free. */
void triple_scan_open(TripleScan *triples, const Id key[N_POSITIONS]);

/* Valid until the next call. */
bool triple_scan_next(TripleScan *triples, MatchBatch *matches);

/* How many of the graph's own triples have this subject, or this object if `backward`. */
size_t triple_scan_fan_out(const TripleScan *triples, Id term, bool backward);

/* About how many triples have the subject and object of `key`, with the distinct terms in each
 * place. */
double triple_scan_estimate(TripleScan *triples, const Id key[N_POSITIONS],
                            double distinct[N_POSITIONS]);
