/* Arrays of id pairs, and set operations on sorted ones. Sorting is by LSD radix sort, O(n). Union
 * is a merge, O(m + n), and difference uses galloping search, O(m log(n / m)) for m <= n.
 *
 * Example, as (major, minor): pairs_merge() of {(1, 2), (3, 1)} and {(1, 2), (2, 5)} gives {(1, 2),
 * (2, 5), (3, 1)}. */
#pragma once

#include "engine/base/ids.h"

/* Ordered by `major`, then `minor`. */
typedef struct {
    Id minor, major;
} Pair;

/* Starts as zero. Its memory counts against the budget that the functions are given. */
typedef struct {
    Pair *items;
    size_t count, capacity;
} PairVec;

static inline uint64_t pair_key(Pair pair)
{
    return (uint64_t)pair.major << 32 | pair.minor;
}

/* Makes room for `extra` more. */
void pairs_reserve(PairVec *pairs, size_t extra, Budget *budget);

/* Gives back the room that is not used. */
void pairs_trim(PairVec *pairs, Budget *budget);
void pairs_clear(PairVec *pairs, Budget *budget);
PairVec pairs_copy(const PairVec *pairs, Budget *budget);

/* Moves the pairs out, and leaves the array empty. */
static inline PairVec pairs_steal(PairVec *pairs)
{
    PairVec taken = *pairs;
    *pairs = (PairVec){0};
    return taken;
}

/* Sorts the pairs and drops repeats. */
void pairs_sort_unique(PairVec *pairs, Budget *budget);

/* The functions below take and give sorted pairs without repeats. */

/* The first position in [begin, end) whose key is at least `key`, else `end`. */
static inline size_t pairs_lower_bound(const Pair *items, size_t begin, size_t end, uint64_t key)
{
    size_t count = end - begin;
    while (count > 1) {
        size_t half = count / 2;
        begin = pair_key(items[begin + half - 1]) < key ? begin + half : begin;
        count -= half;
    }
    return begin + (count == 1 && pair_key(items[begin]) < key);
}

/* Like pairs_lower_bound(), by galloping search: logarithmic in the distance from `begin`. */
static inline size_t pairs_gallop(const Pair *items, size_t begin, size_t end, uint64_t key)
{
    size_t step = 1;
    while (begin + step <= end && pair_key(items[begin + step - 1]) < key) {
        begin += step;
        step *= 2;
    }
    return pairs_lower_bound(items, begin, MIN(begin + step - 1, end), key);
}

/* Adds `other` to `pairs`, and empties it. */
void pairs_merge(PairVec *pairs, PairVec *other, Budget *budget);

void pairs_subtract(PairVec *pairs, const PairVec *other);

/* A copy with the two ids of each pair swapped. */
PairVec pairs_swapped(const PairVec *pairs, Budget *budget);
