#include "engine/base/idset.h"
#include "engine/base/pages.h"
#include "engine/base/parallel.h"
#include "tests/support/main.h"

#include <stdatomic.h>
#include <string.h>

static char *message_at(const char *text, size_t offset)
{
    g_autoptr(GError) error = NULL;
    error_at(&error, RHO_ERROR_INPUT,
             &(Source){.name = "f", .text = text, .length = strlen(text), .lines_before = 10},
             offset, "no %d", 1);
    return g_strdup(error->message);
}

START_TEST(an_error_shows_its_line_and_a_caret)
{
    g_autofree char *plain = message_at("one\r\nt\xC3\xA9\tx y\r\nthree", 9);
    ck_assert_str_eq(plain, "f:12:4: no 1\n  t\xC3\xA9 x y\n     ^");
    g_autofree char *at_end = message_at("ab", 99);
    ck_assert_str_eq(at_end, "f:11:3: no 1\n  ab\n    ^");
    g_autofree char *unprintable = message_at("\x1B\xFF!", 2);
    ck_assert_str_eq(unprintable, "f:11:3: no 1\n  \xEF\xBF\xBD\xEF\xBF\xBD!\n    ^");
}
END_TEST

START_TEST(a_long_line_is_cut_around_the_caret)
{
    g_autofree char *line = g_strnfill(100000, 'a');
    line[50000] = '!';
    g_autofree char *message = message_at(line, 50000);
    g_auto(GStrv) lines = g_strsplit(message, "\n", -1);
    ck_assert_str_eq(lines[0], "f:11:50001: no 1");
    ck_assert_uint_lt(strlen(lines[1]), 250);
    ck_assert_int_eq(lines[1][strlen(lines[2]) - 1], '!');
}
END_TEST

START_TEST(a_budget_keeps_its_first_failure)
{
    g_autoptr(Budget) budget = budget_new(0, 100);
    ck_assert(budget_charge(budget, 100));
    budget_release(budget, 50);
    ck_assert(budget_charge(budget, 50) && budget_ok(budget));
    ck_assert(!budget_charge(budget, 1));
    budget_release(budget, 101);
    budget_cancel(budget);
    g_autoptr(GError) error = NULL;
    ck_assert(!budget_check(budget, &error));
    ck_assert_int_eq(error->code, RHO_ERROR_LIMIT);
    ck_assert_uint_eq(budget_peak(budget), 101);
}
END_TEST

START_TEST(sets_agree_with_an_array_of_flags)
{
    static const int ranges[] = {8, 40, 5000, 3000000};
    g_autoptr(GRand) rand = g_rand_new_with_seed(1);
    g_auto(IdSet) set = {0};
    for (int round = 0; round < 64; round++) {
        int range = ranges[round % 4];
        g_autofree bool *present = g_new0(bool, range);
        Id ids[300];
        size_t count = (size_t)g_rand_int_range(rand, 0, G_N_ELEMENTS(ids));
        size_t distinct = 0;
        for (size_t i = 0; i < count; i++) {
            ids[i] = (Id)g_rand_int_range(rand, 0, range);
            distinct += !present[ids[i]];
            present[ids[i]] = true;
        }
        idset_reset(&set);
        idset_add_all(&set, ids, count);
        g_autoptr(FrozenSet) frozen = frozen_set_new(ids, count);
        ck_assert(set.list.count == distinct && frozen->count == distinct);
        ck_assert_uint_eq(ids_sort_unique(ids, count), distinct);
        idset_sort_from(&set, distinct / 3);
        for (size_t i = distinct / 3 + 1; i < distinct; i++)
            if (set.list.ids[i - 1] >= set.list.ids[i] || !present[set.list.ids[i]])
                ck_abort_msg("round %d is not sorted", round);
        for (size_t i = 0; i < distinct; i++)
            if (ids[i] != frozen->ids[i] || (i && ids[i - 1] >= ids[i]) || !idset_has(&set, ids[i]))
                ck_abort_msg("round %d, position %zu", round, i);
        for (Id id = 0; id < (Id)MIN(range, 5000); id++)
            if (idset_has(&set, id) != present[id] || frozen_set_has(frozen, id) != present[id])
                ck_abort_msg("round %d, id %u", round, id);
    }
}
END_TEST

typedef struct {
    int runs[100];
    atomic_int *busy; /* For each worker. */
} Counters;

/* A task counts only if it has its worker to itself. Some outlast the others' spinning. */
static void count_task(void *data, size_t task, unsigned worker)
{
    Counters *counters = data;
    bool alone = worker < parallel_workers() && counters->busy[worker]++ == 0;
    if (task == 90)
        g_usleep(1000);
    counters->runs[task] += alone && counters->busy[worker]-- == 1;
}

START_TEST(each_parallel_task_runs_once)
{
    g_autofree atomic_int *busy = g_new0(atomic_int, parallel_workers());
    g_autoptr(ThreadPool) pool = _i == 2 ? thread_pool_new() : NULL;
    for (size_t n_tasks = 0; n_tasks <= 100; n_tasks++) {
        Counters counters = {.busy = busy};
        if (_i)
            thread_pool_run(pool, n_tasks, count_task, &counters);
        else
            parallel_for(n_tasks, count_task, &counters);
        for (size_t i = 0; i < G_N_ELEMENTS(counters.runs); i++)
            ck_assert_int_eq(counters.runs[i], i < n_tasks);
    }
}
END_TEST

/* Sizes on both sides of where an array gets a mapping, and of where that is rounded up. */
START_TEST(an_array_keeps_its_bytes_and_its_count_at_every_size)
{
    static const size_t SIZES[] = {1,       1 << 20, PAGES_ONE_HUGE, 2 << 20, 7 << 20,
                                   7300000, 5 << 20, 1700000,        999,     4 << 20};
    g_autoptr(Budget) budget = budget_new(0, 8 << 20);
    uint8_t *array = NULL;
    size_t wrong = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(SIZES); i++) {
        array = pages_realloc(budget, array, SIZES[i]);
        for (size_t at = 0; i && at < MIN(SIZES[i - 1], SIZES[i]); at++)
            wrong += array[at] != (at + i - 1) % 251;
        uint8_t *zeros = pages_zeroed(NULL, SIZES[i]);
        for (size_t at = 0; at < SIZES[i]; at++) {
            wrong += zeros[at];
            zeros[at] = array[at] = (uint8_t)((at + i) % 251);
        }
        pages_free(zeros);
    }
    ck_assert_uint_eq(wrong, 0);
    ck_assert_ptr_null(pages_realloc(budget, array, 0));
    ck_assert_uint_eq(budget_peak(budget), 7 << 20);
    ck_assert(budget_charge(budget, 8 << 20));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_error_shows_its_line_and_a_caret);
    tcase_add_test(tests, a_long_line_is_cut_around_the_caret);
    tcase_add_test(tests, a_budget_keeps_its_first_failure);
    tcase_add_test(tests, sets_agree_with_an_array_of_flags);
    tcase_add_loop_test(tests, each_parallel_task_runs_once, 0, 3);
    tcase_add_test(tests, an_array_keeps_its_bytes_and_its_count_at_every_size);
}
