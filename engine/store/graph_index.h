/* An inverted index across the named graphs of a dataset: for each term, the graphs that mention
 * it in any position, under any of its names. So a pattern in GRAPH ?g need not visit every graph.
 *
 * It is in compressed sparse row form, with 4 bytes for each term of the dictionary and for each
 * pair of a term and a graph, and takes time linear in those to build. The terms of a layer that
 * several graphs share, such as the schema, count as mentioned by all graphs and have no list.
 *
 * Example: for graph 0 = { :a :p :b } and graph 1 = { :b :q :c }, :a has the list [0] and :b has
 * [0, 1]. */
#pragma once

#include "engine/base/once.h"
#include "engine/store/graph.h"

typedef struct GraphIndex GraphIndex;

/* Positions among the dataset's named graphs, ascending. */
typedef struct {
    const uint32_t *positions;
    size_t count;
} GraphList;

GraphList graph_index_all(const GraphIndex *index);

/* Each graph that mentions the term, and perhaps others. Any id may be asked about. */
GraphList graph_index_find(const GraphIndex *index, Id term);

/* Keeps the index of one list of named graphs for all the queries on it. Safe from any thread. */
typedef struct GraphIndexCache GraphIndexCache;

GraphIndexCache *graph_index_cache_new(void);
void graph_index_cache_free(GraphIndexCache *cache);

/* The index, or NULL while it has not paid. As in the ski rental problem, it is built once the
 * visits to graphs that the callers would make without it have cost as much as building it.
 * `n_rows` are about to be looked up in every graph. It is not built if `budget` has no room. */
const GraphIndex *graph_index_cache_get(GraphIndexCache *cache, const Dataset *dataset,
                                        size_t n_rows, Budget *budget);
