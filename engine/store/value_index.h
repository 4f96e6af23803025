/* Secondary indexes of one graph: for a set of predicates, its (subject, object) pairs in the order
 * of the objects' values. The executor builds them; this is their thread-safe registry.
 *
 * An index is built once full scans have read as many pairs as it would hold, so a query that runs
 * once pays for no sort. Together the indexes hold no more pairs than the graph has triples, at up
 * to 12 bytes a pair. They count against no budget, and last as long as the graph.
 *
 * Example: for `:a :p 7 . :b :p 2 . :c :p 02`, the pairs are (:b, 2), (:c, 02), (:a, 7), and the
 * groups start at 0 and 2. */
#pragma once

#include "engine/base/ids.h"

/* A subject in the high half, and an object in the low half. */
typedef uint64_t PackedPair;

/* A group has the pairs whose objects tie under ORDER BY, in ascending order. */
typedef struct {
    size_t n_groups;
    uint32_t *starts; /* Of each group, and then the number of pairs. */
    PackedPair *pairs;
} ValueIndex;

typedef struct ValueIndexes ValueIndexes;
typedef struct ValueIndexSlot ValueIndexSlot;

ValueIndexes *value_indexes_new(size_t n_triples);
void value_indexes_free(ValueIndexes *indexes);

/* The slot for these predicates, which have up to `n_pairs` pairs. NULL if the registry is full. */
ValueIndexSlot *value_indexes_find(ValueIndexes *indexes, const Id *predicates, size_t count,
                                   size_t n_pairs);

/* The slot's index, or NULL. */
const ValueIndex *value_index_get(const ValueIndexSlot *slot);

/* Counts pairs that a scan has read for want of the index. */
void value_index_add_misses(ValueIndexSlot *slot, size_t count);

/* Whether the caller should build the index now. Until it calls value_index_put(), no other is
 * told to. */
bool value_index_claim(ValueIndexes *indexes, ValueIndexSlot *slot);

/* Takes `index` and its arrays, from g_malloc(). NULL reports a failure, after which it takes many
 * more misses until the next attempt. */
void value_index_put(ValueIndexes *indexes, ValueIndexSlot *slot, ValueIndex *index);
