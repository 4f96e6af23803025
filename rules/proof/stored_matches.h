/* Iterates over the stored triples of a graph that match a pattern, each once, by one index range
 * in each layer. It ignores the graph's Equality. */
#pragma once

#include "engine/store/graph.h"

typedef struct {
    const Graph *graph;
    Triple pattern;
    size_t n_started; /* Layers. */
    Range range;
} StoredMatches;

/* NO_ID is any term. A pattern that is all NO_ID has no matches. */
static inline StoredMatches stored_matches(const Graph *graph, Triple pattern)
{
    return (StoredMatches){graph, pattern};
}

/* False at the end. */
bool stored_next(StoredMatches *matches, Triple *triple);

/* The object if there is exactly one, else NO_ID. `subject` and `predicate` may be NO_ID, for terms
 * that the graph lacks. */
Id stored_only_object(const Graph *graph, Id subject, Id predicate);
