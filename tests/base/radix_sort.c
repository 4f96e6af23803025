#include "engine/base/radix_sort.h"

#include "tests/support/main.h"

#include <stdlib.h>

typedef struct {
    uint64_t key;
    size_t position;
} Record;

static inline uint64_t masked_key(const Record *record, uint64_t mask)
{
    return record->key & mask;
}

DEFINE_RADIX_SORT(record_sort, Record, uint64_t, masked_key)

static int compare_stably(const void *left, const void *right, void *mask)
{
    const Record *a = left, *b = right;
    uint64_t x = masked_key(a, *(uint64_t *)mask), y = masked_key(b, *(uint64_t *)mask);
    return x != y ? (x > y) - (x < y) : (a->position > b->position) - (a->position < b->position);
}

static void check_sort(Record *records, size_t count, uint64_t mask)
{
    for (size_t i = 0; i < count; i++)
        records[i].position = i;
    g_autofree Record *expected = g_memdup2(records, (count + 1) * sizeof(Record));
    qsort_r(expected, count, sizeof(Record), compare_stably, &mask);
    g_autofree Record *buffer = g_new(Record, count);
    uint64_t bits = record_sort_begin(records, count, mask);
    const Record *sorted = bits ? record_sort_finish(records, buffer, count, mask, bits) : records;
    ck_assert(memcmp(sorted, expected, count * sizeof(Record)) == 0);
    memcpy(records, expected, count * sizeof(Record));
    ck_assert_uint_eq(record_sort_begin(records, count, mask), 0);
}

/* Each sort starts from the last one's order, so the last finds its low halves sorted. */
START_TEST(the_sort_is_stable_at_every_size_and_key_width)
{
    static const size_t COUNTS[] = {0, 1, 32, 33, 49, 300, 5000};
    static const uint64_t MASKS[] = {0,           1,          0x1FFF,    0x8000000000000000,
                                     0x700000007, 0xFFFFFFFF, UINT64_MAX};
    g_autoptr(GRand) rand = g_rand_new_with_seed(1);
    for (size_t c = 0; c < G_N_ELEMENTS(COUNTS); c++) {
        g_autofree Record *records = g_new0(Record, COUNTS[c] + 1);
        for (size_t i = 0; i < COUNTS[c]; i++)
            records[i].key = (uint64_t)g_rand_int(rand) << 32 | g_rand_int(rand);
        for (size_t m = 0; m < G_N_ELEMENTS(MASKS); m++)
            check_sort(records, COUNTS[c], MASKS[m]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_sort_is_stable_at_every_size_and_key_width);
}
