/* Stable least-significant-digit (LSD) radix sort, with insertion sort for short arrays.
 *
 * A key has up to 64 bits, and is treated as two halves of 32, so that it can be a pair of ids. A
 * first scan finds the bits in which the keys differ. Each half is sorted only up to its highest
 * such bit, by counting sorts on digits of at most 11 bits (fewer for short arrays, where clearing
 * the counters would dominate). That is O(n) time, with at most 3 passes for each half of a long
 * array, and one buffer of n items. Sorted input costs one scan, and a low half that is already
 * in order is skipped.
 *
 * Example: a million keys below 2^20 differ in 20 bits, and take two passes of 10 bits.
 *
 *     static inline uint64_t rank_of(const uint32_t *row, const Id *ranks) { return ranks[*row]; }
 *     DEFINE_RADIX_SORT(row_sort, uint32_t, const Id *, rank_of)
 *
 *     uint64_t bits = row_sort_begin(rows, count, ranks);
 *     if (bits)
 *         rows = row_sort_finish(rows, buffer, count, ranks, bits);
 *
 * There are two steps so that the caller allocates the buffer, and only when it is needed. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum {
    RADIX_MIN_DIGIT_BITS = 6,
    RADIX_MAX_DIGIT_BITS = 11,
};

/* The longest array for insertion sort, which moves each item many times. */
#define RADIX_INSERTION_MAX(Item) (sizeof(Item) <= sizeof(uint64_t) ? 48U : 32U)

/* The digit size that covers `width` bits, at least 1, in the fewest passes of equal size. */
static inline unsigned radix_digit_bits(size_t count, unsigned width)
{
    unsigned widest = CLAMP(g_bit_storage(count), RADIX_MIN_DIGIT_BITS, RADIX_MAX_DIGIT_BITS);
    unsigned passes = (width + widest - 1) / widest;
    return (width + passes - 1) / passes;
}

/* Defines two functions that sort by `uint64_t key_of(const Item *item, Context context)`.
 *
 * uint64_t NAME_begin(Item *items, size_t count, Context context)
 *     Returns 0 if the items are now sorted, in place. Otherwise it has moved nothing, and returns
 *     the key bits that are left to sort by.
 *
 * Item *NAME_finish(Item *items, Item *buffer, size_t count, Context context, uint64_t bits)
 *     Sorts by those bits. `buffer` has room for `count` items. Returns `items` or `buffer`,
 *     whichever holds the result. */
#define DEFINE_RADIX_SORT(NAME, Item, Context, key_of)                                             \
    static inline void NAME##_by_insertion(Item *items, size_t count, Context context)             \
    {                                                                                              \
        for (size_t i = 1; i < count; i++) {                                                       \
            Item item = items[i];                                                                  \
            size_t j = i;                                                                          \
            for (; j > 0 && key_of(&items[j - 1], context) > key_of(&item, context); j--)          \
                items[j] = items[j - 1];                                                           \
            items[j] = item;                                                                       \
        }                                                                                          \
    }                                                                                              \
                                                                                                   \
    static inline size_t NAME##_sorted_run(const Item *items, size_t count, Context context,       \
                                           uint64_t mask)                                          \
    {                                                                                              \
        for (size_t i = 1; i < count; i++)                                                         \
            if ((key_of(&items[i - 1], context) & mask) > (key_of(&items[i], context) & mask))     \
                return i;                                                                          \
        return count;                                                                              \
    }                                                                                              \
                                                                                                   \
    static inline uint64_t NAME##_begin(Item *items, size_t count, Context context)                \
    {                                                                                              \
        if (count <= RADIX_INSERTION_MAX(Item)) {                                                  \
            NAME##_by_insertion(items, count, context);                                            \
            return 0;                                                                              \
        }                                                                                          \
        size_t run = NAME##_sorted_run(items, count, context, UINT64_MAX);                         \
        if (run == count)                                                                          \
            return 0;                                                                              \
        uint64_t first = key_of(&items[0], context), diff = 0;                                     \
        for (size_t i = 1; i < count; i++)                                                         \
            diff |= key_of(&items[i], context) ^ first;                                            \
        /* The low half most likely descends where the whole key does, so look there first. */     \
        size_t rest = count - run + 1;                                                             \
        if (diff >> 32 && NAME##_sorted_run(items + run - 1, rest, context, UINT32_MAX) == rest && \
            NAME##_sorted_run(items, run, context, UINT32_MAX) == run)                             \
            diff &= ~(uint64_t)UINT32_MAX;                                                         \
        return diff;                                                                               \
    }                                                                                              \
                                                                                                   \
    static inline void NAME##_by_digit(const Item *from, Item *to, size_t count, Context context,  \
                                       unsigned shift, unsigned digit_bits)                        \
    {                                                                                              \
        size_t mask = ((size_t)1 << digit_bits) - 1;                                               \
        size_t starts[1 << RADIX_MAX_DIGIT_BITS];                                                  \
        memset(starts, 0, (mask + 1) * sizeof *starts);                                            \
        for (size_t i = 0; i < count; i++)                                                         \
            starts[key_of(&from[i], context) >> shift & mask]++;                                   \
        for (size_t digit = 0, total = 0; digit <= mask; digit++) {                                \
            size_t n_items = starts[digit];                                                        \
            starts[digit] = total;                                                                 \
            total += n_items;                                                                      \
        }                                                                                          \
        for (size_t i = 0; i < count; i++)                                                         \
            to[starts[key_of(&from[i], context) >> shift & mask]++] = from[i];                     \
    }                                                                                              \
                                                                                                   \
    static inline Item *NAME##_finish(Item *items, Item *buffer, size_t count, Context context,    \
                                      uint64_t bits)                                               \
    {                                                                                              \
        for (unsigned half = 0; half < 64; half += 32) {                                           \
            uint32_t differing = (uint32_t)(bits >> half);                                         \
            if (!differing)                                                                        \
                continue;                                                                          \
            unsigned width = g_bit_storage(differing);                                             \
            unsigned step = radix_digit_bits(count, width);                                        \
            for (unsigned done = 0; done < width; done += step) {                                  \
                NAME##_by_digit(items, buffer, count, context, half + done,                        \
                                MIN(step, width - done));                                          \
                Item *sorted = buffer;                                                             \
                buffer = items;                                                                    \
                items = sorted;                                                                    \
            }                                                                                      \
        }                                                                                          \
        return items;                                                                              \
    }
