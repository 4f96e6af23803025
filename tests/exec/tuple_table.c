/* The tuple table, against a linear search. */
#include "engine/base/tuple_table.h"

#include "tests/support/main.h"

enum {
    MAX_WIDTH = 3,
    BATCH = 40
};

static uint32_t linear_find(const IdVec *seen, uint32_t count, const Id *tuple, size_t width)
{
    for (uint32_t i = 0; i < count; i++)
        if (!width || memcmp(seen->ids + i * width, tuple, width * sizeof(Id)) == 0)
            return i;
    return NO_TUPLE;
}

/* Alternates between single tuples and batches. */
static void check_numbering(TupleTable *table)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_auto(IdVec) seen = {0};
    idvec_reserve(&seen, 1);
    uint32_t count = 0;
    for (int round = 0; round < 20; round++) {
        Id cells[MAX_WIDTH][BATCH];
        uint32_t numbers[BATCH];
        for (size_t i = 0; i < (size_t)MAX_WIDTH * BATCH; i++)
            cells[i / BATCH][i % BATCH] = (Id)g_rand_int_range(random, 0, 1 + round);
        if (round % 2 == 0)
            tuple_table_add_batch(table, (const Id *[]){cells[0], cells[1], cells[2]}, BATCH,
                                  numbers);
        for (size_t row = 0; row < BATCH; row++) {
            Id tuple[] = {cells[0][row], cells[1][row], cells[2][row]};
            uint32_t expected = linear_find(&seen, count, tuple, table->width);
            if (round % 2) {
                ck_assert_uint_eq(tuple_table_find(table, tuple), expected);
                numbers[row] = tuple_table_add(table, tuple);
            }
            if (expected == NO_TUPLE) {
                expected = count++;
                idvec_append(&seen, tuple, table->width);
            }
            ck_assert_uint_eq(numbers[row], expected);
            ck_assert_uint_eq(tuple_table_find(table, tuple), expected);
        }
    }
    ck_assert_uint_eq(table->count, count);
    ck_assert_mem_eq(tuple_table_get(table, 0), seen.ids, seen.count * sizeof(Id));
}

START_TEST(numbers_tuples_in_order_of_insertion)
{
    for (size_t width = 0; width <= MAX_WIDTH; width++) {
        g_auto(TupleTable) table;
        tuple_table_init(&table, width, NULL);
        for (int use = 0; use < 2; use++) {
            ck_assert_uint_eq(tuple_table_find(&table, (Id[MAX_WIDTH]){0}), NO_TUPLE);
            check_numbering(&table);
            tuple_table_reset(&table);
        }
    }
}
END_TEST

START_TEST(lists_the_new_rows)
{
    g_auto(TupleTable) table;
    tuple_table_init(&table, 1, NULL);
    tuple_table_add(&table, &(Id){5});
    const Id *column = (Id[]){5, 8, 8, 5, 2};
    uint32_t rows[5];
    ck_assert_uint_eq(tuple_table_add_new(&table, &column, 5, rows), 2);
    ck_assert_uint_eq(rows[0], 1);
    ck_assert_uint_eq(rows[1], 4);
}
END_TEST

START_TEST(counts_its_memory)
{
    g_autoptr(Budget) budget = budget_new(0, 1 << 16);
    g_auto(TupleTable) table;
    tuple_table_init(&table, 1, budget);
    for (int use = 0; use < 100; use++) {
        for (Id id = 0; id < 1000; id++)
            tuple_table_add(&table, &id);
        tuple_table_clear(&table);
    }
    ck_assert(budget_ok(budget));
    for (Id id = 0; id < 10000; id++)
        tuple_table_add(&table, &id);
    ck_assert(!budget_ok(budget));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, numbers_tuples_in_order_of_insertion);
    tcase_add_test(tests, lists_the_new_rows);
    tcase_add_test(tests, counts_its_memory);
}
