#include "rules/datalog/pairs.h"

#include "engine/base/pages.h"

#include <string.h>

enum {
    INSERTION_SORT_MAX = 48,
    MIN_DIGIT_BITS = 6,
    MAX_DIGIT_BITS = 11,
    LOPSIDED = 16, /* From this ratio of sizes on, a merge copies the larger side in blocks. */
};

static void resize(Pairs *pairs, size_t capacity, Budget *budget)
{
    pairs->items = pages_realloc(budget, pairs->items, capacity * sizeof(Pair));
    pairs->capacity = capacity;
}

void pairs_reserve(Pairs *pairs, size_t extra, Budget *budget)
{
    if (pairs->count + extra > pairs->capacity)
        resize(pairs, MAX(pairs->count + extra, pairs->capacity * 2), budget);
}

void pairs_trim(Pairs *pairs, Budget *budget)
{
    if (pairs->count < pairs->capacity)
        resize(pairs, pairs->count, budget);
}

void pairs_clear(Pairs *pairs, Budget *budget)
{
    pairs->count = 0;
    pairs_trim(pairs, budget);
}

static void insertion_sort(Pair *items, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        Pair pair = items[i];
        size_t j = i;
        for (; j > 0 && pair_key(items[j - 1]) > pair_key(pair); j--)
            items[j] = items[j - 1];
        items[j] = pair;
    }
}

static void sort_by_digit(const Pairs *from, Pairs *to, unsigned shift, unsigned bits)
{
    const Pair *items = from->items;
    Pair *sorted = to->items;
    size_t count = to->count = from->count;
    size_t mask = ((size_t)1 << bits) - 1;
    size_t starts[(1 << MAX_DIGIT_BITS) + 1];
    memset(starts, 0, (mask + 2) * sizeof *starts);
    for (size_t i = 0; i < count; i++)
        starts[(pair_key(items[i]) >> shift & mask) + 1]++;
    for (size_t digit = 1; digit <= mask; digit++)
        starts[digit] += starts[digit - 1];
    for (size_t i = 0; i < count; i++)
        sorted[starts[pair_key(items[i]) >> shift & mask]++] = items[i];
}

/* A stable sort by one id, which starts at bit `shift` of the key and varies in `differing`. */
static void sort_by_id(Pairs *pairs, Pairs *spare, unsigned shift, Id differing)
{
    if (!differing)
        return;
    unsigned width = g_bit_storage(differing);
    unsigned widest = CLAMP(g_bit_storage(pairs->count), MIN_DIGIT_BITS, MAX_DIGIT_BITS);
    unsigned passes = (width + widest - 1) / widest;
    unsigned bits = (width + passes - 1) / passes;
    for (unsigned done = 0; done < width; done += bits) {
        sort_by_digit(pairs, spare, shift + done, MIN(bits, width - done));
        Pairs sorted = *spare;
        *spare = *pairs;
        *pairs = sorted;
    }
}

/* Pairs often come in order, or in the order of their minor ids. */
static void radix_sort(Pairs *pairs, Budget *budget)
{
    const Pair *items = pairs->items;
    uint64_t differing = 0;
    bool sorted = true, minors_sorted = true;
    for (size_t i = 1; i < pairs->count; i++) {
        differing |= pair_key(items[i]) ^ pair_key(items[0]);
        sorted &= pair_key(items[i - 1]) <= pair_key(items[i]);
        minors_sorted &= items[i - 1].minor <= items[i].minor;
    }
    if (sorted)
        return;
    Pairs spare = {0};
    pairs_reserve(&spare, pairs->capacity, budget); /* The two may change places. */
    sort_by_id(pairs, &spare, 0, minors_sorted ? 0 : (Id)differing);
    sort_by_id(pairs, &spare, 32, (Id)(differing >> 32));
    pairs_clear(&spare, budget);
}

void pairs_sort_unique(Pairs *pairs, Budget *budget)
{
    if (pairs->count <= INSERTION_SORT_MAX)
        insertion_sort(pairs->items, pairs->count);
    else
        radix_sort(pairs, budget);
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

static Pair *copy_range(Pair *out, const Pairs *from, size_t begin, size_t end)
{
    memcpy(out, from->items + begin, (end - begin) * sizeof(Pair));
    return out + (end - begin);
}

static Pair *merge_evenly(Pair *out, const Pairs *a, const Pairs *b)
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

static Pair *merge_lopsided(Pair *out, const Pairs *large, const Pairs *small)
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

void pairs_merge(Pairs *pairs, Pairs *other, Budget *budget)
{
    Pairs large = pairs_steal(pairs->count >= other->count ? pairs : other);
    Pairs small = pairs_steal(pairs->capacity ? pairs : other);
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

void pairs_subtract(Pairs *pairs, const Pairs *other)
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

Pairs pairs_swapped(const Pairs *pairs, Budget *budget)
{
    Pairs swapped = {0};
    pairs_reserve(&swapped, pairs->count, budget);
    for (size_t i = 0; i < pairs->count; i++)
        swapped.items[i] = (Pair){pairs->items[i].major, pairs->items[i].minor};
    swapped.count = pairs->count;
    pairs_sort_unique(&swapped, budget);
    return swapped;
}

Pairs pairs_copy(const Pairs *pairs, Budget *budget)
{
    Pairs copy = {0};
    pairs_reserve(&copy, pairs->count, budget);
    if (pairs->count)
        copy.count = (size_t)(copy_range(copy.items, pairs, 0, pairs->count) - copy.items);
    return copy;
}
