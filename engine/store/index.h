/* A triple index in compressed sparse row (CSR) form.
 *
 * Finding the triples of a first id is O(1) in a
 * dense index and a binary search in a sparse one; the second and third ids are binary searches.
 * Example: the triples (1 5 7), (1 5 8) and (3 6 7) have this SPO index.
 *
 *     sparse: keys = [1, 3], offsets = [0, 2, 3]       second = [5, 5, 6]
 *     dense:  keys = NULL, offsets = [0, 0, 2, 2, 3]   third  = [7, 8, 7] */
#pragma once

#include "engine/base/ids.h"

typedef struct {
    Id s, p, o;
} Triple;

/* Positions [begin, end) in an index. */
typedef struct {
    uint32_t begin, end;
} Range;

/* Triples sorted by (first, second, third). Those whose first is key k are at
 * [offsets[k], offsets[k + 1]). Where `keys` is NULL the index is dense, key k is the id k, and
 * its range may be empty; otherwise key k is keys[k], in ascending order. */
typedef struct {
    uint32_t n_keys;
    const Id *keys;
    const uint32_t *offsets;
    const Id *second;
    const Id *third;
} Index;

/* The number of distinct values (NDV) in each position, for cardinality estimates. */
typedef struct {
    uint32_t subjects, objects;
} DistinctCounts;

static inline Id index_key(const Index *index, uint32_t k)
{
    return index->keys ? index->keys[k] : k;
}

/* The triples with this first id. */
static inline Range index_range(const Index *index, Id first)
{
    size_t k = index->keys ? ids_lower_bound(index->keys, 0, index->n_keys, first) : first;
    if (k >= index->n_keys || (index->keys && index->keys[k] != first))
        return (Range){0, 0};
    return (Range){index->offsets[k], index->offsets[k + 1]};
}

/* The triples with this second id, within a `range` that shares its first id. */
static inline Range index_narrow(const Index *index, Range range, Id second)
{
    uint32_t begin = (uint32_t)ids_lower_bound(index->second, range.begin, range.end, second);
    /* Most such groups have one triple, which needs no second search. */
    if (begin + 1 < range.end && index->second[begin + 1] == second)
        return (Range){begin,
                       (uint32_t)ids_lower_bound(index->second, begin, range.end, second + 1)};
    return (Range){begin, begin + (begin < range.end && index->second[begin] == second)};
}

/* Whether `range`, whose triples share their first two ids, holds this third one. */
static inline bool index_holds(const Index *index, Range range, Id third)
{
    size_t at = ids_lower_bound(index->third, range.begin, range.end, third);
    return at < range.end && index->third[at] == third;
}
