#include "rules/datalog/pairs.h"

#include "engine/base/pages.h"
#include "engine/base/radix_sort.h"

#include <string.h>

enum {
    LOPSIDED = 16, /* From this ratio of sizes on, a merge copies the larger side in blocks. */
};

static void resize(PairVec *pairs, size_t capacity, Budget *budget)
{
    pairs->items = pages_realloc(budget, pairs->items, capacity * sizeof(Pair));
    pairs->capacity = capacity;
}

void pairs_reserve(PairVec *pairs, size_t extra, Budget *budget)
{
    if (pairs->count + extra > pairs->capacity)
        resize(pairs, MAX(pairs->count + extra, pairs->capacity * 2), budget);
}

void pairs_trim(PairVec *pairs, Budget *budget)
{
    if (pairs->count < pairs->capacity)
        resize(pairs, pairs->count, budget);
}

void pairs_clear(PairVec *pairs, Budget *budget)
{
    pairs->count = 0;
    pairs_trim(pairs, budget);
}

static inline uint64_t sort_key(const Pair *pair, const void *unused)
{
    return pair_key(*pair);
}

DEFINE_RADIX_SORT(pair_sort, Pair, const void *, sort_key)

static void sort(PairVec *pairs, Budget *budget)
{
    uint64_t bits = pair_sort_begin(pairs->items, pairs->count, NULL);
    if (!bits)
        return;
    PairVec spare = {0};
    pairs_reserve(&spare, pairs->capacity, budget); /* The two arrays may change places. */
    Pair *sorted = pair_sort_finish(pairs->items, spare.items, pairs->count, NULL, bits);
    if (sorted == spare.items) {
        spare.items = pairs->items;
        pairs->items = sorted;
    }
    pairs_clear(&spare, budget);
}

void pairs_sort_unique(PairVec *pairs, Budget *budget)
{
    sort(pairs, budget);
    Pair *items = pairs->items;
    size_t kept = 0;
    uint64_t last = UINT64_MAX;
    for (size_t i = 0, count = pairs->count; i < count; i++) {
        uint64_t key = pair_key(items[i]);
        items[kept] = items[i];
        kept += key != last;
        last = key;
    }
    pairs->count = kept;
}

static Pair *copy_range(Pair *out, const PairVec *from, size_t begin, size_t end)
{
    memcpy(out, from->items + begin, (end - begin) * sizeof(Pair));
    return out + (end - begin);
}

static Pair *merge_evenly(Pair *out, const PairVec *a, const PairVec *b)
{
    const Pair *left = a->items, *right = b->items;
    size_t i = pairs_gallop(left, 0, a->count, pair_key(right[0]));
    size_t k = pairs_gallop(right, 0, b->count, pair_key(left[0]));
    out = copy_range(copy_range(out, a, 0, i), b, 0, k);
    for (size_t n_left = a->count, n_right = b->count; i < n_left && k < n_right;) {
        uint64_t x = pair_key(left[i]), y = pair_key(right[k]);
        uint64_t least = MIN(x, y);
        *out++ = (Pair){(Id)least, (Id)(least >> 32)};
        i += x <= y;
        k += y <= x;
    }
    return copy_range(copy_range(out, a, i, a->count), b, k, b->count);
}

static Pair *merge_lopsided(Pair *out, const PairVec *large, const PairVec *small)
{
    size_t at = 0;
    for (size_t k = 0; k < small->count; k++) {
        uint64_t key = pair_key(small->items[k]);
        size_t next = pairs_gallop(large->items, at, large->count, key);
        out = copy_range(out, large, at, next);
        *out++ = small->items[k];
        at = next + (next < large->count && pair_key(large->items[next]) == key);
    }
    return copy_range(out, large, at, large->count);
}

void pairs_merge(PairVec *pairs, PairVec *other, Budget *budget)
{
    PairVec large = pairs_steal(pairs->count >= other->count ? pairs : other);
    PairVec small = pairs_steal(pairs->capacity ? pairs : other);
    if (small.count) {
        pairs_reserve(pairs, large.count + small.count, budget);
        Pair *end = large.count / LOPSIDED >= small.count
                        ? merge_lopsided(pairs->items, &large, &small)
                        : merge_evenly(pairs->items, &large, &small);
        pairs->count = (size_t)(end - pairs->items);
        pairs_clear(&large, budget);
    } else {
        *pairs = large;
    }
    pairs_clear(&small, budget);
}

void pairs_subtract(PairVec *pairs, const PairVec *other)
{
    Pair *items = pairs->items;
    size_t kept = 0, at = 0;
    for (size_t i = 0, count = pairs->count; i < count; i++) {
        uint64_t key = pair_key(items[i]);
        at = pairs_gallop(other->items, at, other->count, key);
        if (at < other->count && pair_key(other->items[at]) == key)
            at++;
        else
            items[kept++] = items[i];
    }
    pairs->count = kept;
}

PairVec pairs_swapped(const PairVec *pairs, Budget *budget)
{
    PairVec swapped = {0};
    pairs_reserve(&swapped, pairs->count, budget);
    for (size_t i = 0; i < pairs->count; i++)
        swapped.items[i] = (Pair){pairs->items[i].major, pairs->items[i].minor};
    swapped.count = pairs->count;
    pairs_sort_unique(&swapped, budget);
    return swapped;
}

PairVec pairs_copy(const PairVec *pairs, Budget *budget)
{
    PairVec copy = {0};
    pairs_reserve(&copy, pairs->count, budget);
    if (pairs->count)
        copy.count = (size_t)(copy_range(copy.items, pairs, 0, pairs->count) - copy.items);
    return copy;
}
