/* The steps of making a layer, for layer.c: two index builders, and the statistics. */
#pragma once

#include "engine/base/parallel.h"
#include "engine/store/index.h"

/* An index while it is being written. Its arrays lie in one block, which starts at `offsets`. */
typedef struct {
    uint32_t n_keys, n_triples;
    uint32_t *offsets;
    Id *keys, *second, *third;
} IndexBuilder;

typedef struct {
    IndexBuilder spo, pso, ops;
} IndexBuilders;

/* Gives the builder a block for this many keys and triples, or resizes the one that it has. */
void index_builder_resize(IndexBuilder *builder, size_t n_keys, bool dense, size_t n_triples,
                          Budget *budget);

/* Sorts by (s, p, o), removes duplicates, and returns how many are left. */
size_t triples_sort_unique(Triple *triples, size_t count, Budget *budget);

/* Radix sorts, whose cost does not depend on the size of the ids. Frees `triples`. */
void build_sparse(IndexBuilders *builders, Triple *triples, size_t count, Budget *budget);

/* Counting sorts on all cores, with a counter for each id up to `highest`. Takes `triples`. Stops
 * early if the budget fails. */
void build_dense(IndexBuilders *builders, Triple *triples, size_t count, Triple highest,
                 ThreadPool *pool, Budget *budget);

/* Sets `whole` to the layer's distinct counts, and returns those of each key of its `pso`. */
DistinctCounts *distinct_counts_measure(const Index *spo, const Index *pso, const Index *ops,
                                        ThreadPool *pool, DistinctCounts *whole);
