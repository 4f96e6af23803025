/* Expands matches of a triple pattern over representatives to all names: a pipelined Cartesian
 * product, with no buffer. Runs of matches that have no aliased term pass through as they are.
 *
 * Example: with the class {:a, :b}, the key (:b, :p, free) is looked up as (:a, :p, free). The
 * match
 * `:a :p :a` then gives `:b :p :a` and `:b :p :b`, and a stored `:a :p :b` gives nothing. */
#pragma once

#include "engine/path/context.h"
#include "engine/path/match_batch.h"

typedef struct AliasExpansion AliasExpansion;

/* NULL if the context's graph has no Equality; else the context owns the result. `leaders` has, for
 * each position, the first one with the same variable. Positions that are `unwanted` at the time
 * are not expanded. Either may be NULL, and `unwanted` must outlive the result. */
AliasExpansion *alias_expansion_new(PathContext *context, const TriplePosition *leaders,
                                    const bool *unwanted);

/* Starts on a key, where NO_ID is free, and replaces its terms by their representatives. Returns
 * false if one of them cannot stand in its position, so that nothing matches. */
bool alias_expansion_open(AliasExpansion *expansion, Id key[N_POSITIONS]);

/* Takes a batch of matches of that key. Its columns must stay until it has been expanded. */
void alias_expansion_feed(AliasExpansion *expansion, MatchBatch matches);

/* False once the batch is used up. The result is valid until the next call. */
bool alias_expansion_next(AliasExpansion *expansion, MatchBatch *matches);
