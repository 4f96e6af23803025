/* The hook through which a graph stands for more triples than it stores. The matcher runs the
 * pattern that the rewriter gives it for each graph, and calls back for the relations that no path
 * expresses. Both functions report a failure through the query's budget. */
#pragma once

#include "engine/algebra/query.h"
#include "engine/base/idset.h"
#include "engine/store/graph.h"

/* One step along AXIS_CALL, from a batch of terms. */
typedef struct {
    const NamedRelation *relation;
    bool backward;
    const Id *from; /* NULL for every term. */
    size_t count;
    bool all_pairs; /* With no `from`: a call from each term that this one leads to will follow. */
} RelationCall;

typedef struct {
    /* An OP_TRIPLE or OP_PATH with the same variables, which outlives the query's execution. On a
     * graph with an Equality, it has to rewrite the result of alias_pattern(). */
    const Op *(*rewrite)(void *data, const Op *pattern, const Graph *graph);
    /* Adds the terms that the step leads to, and returns its work. */
    size_t (*follow)(void *data, const RelationCall *call, const Graph *graph, IdSet *into);
    void *data;
    /* Terms that rewritten paths may pass through though a graph does not store them. */
    size_t n_constants;
    const Id *constants;
    /* The terms that a match may have though its graph does not mention them. NULL if they
     * cannot be listed, as when rules compute terms. */
    const FrozenSet *introduced;
} PatternRewriter;
