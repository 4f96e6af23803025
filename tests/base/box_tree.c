#include "engine/base/box_tree.h"

#include "tests/support/main.h"

enum {
    N_DIMENSIONS = 3
};

static const uint8_t RANKS[N_DIMENSIONS] = {0, 1, 1};

static Interval random_interval(GRand *random, int range, int length)
{
    double low = g_rand_int_range(random, 0, range);
    return (Interval){low, low + g_rand_int_range(random, 0, length)};
}

static bool meets(const Interval *box, const Interval *window)
{
    bool all = true;
    for (size_t d = 0; d < N_DIMENSIONS; d++)
        all &= box[d].high >= window[d].low && box[d].low <= window[d].high;
    return all;
}

static const size_t SIZES[] = {0, 1, 8, 9, 16, 17, 100, 1000};

START_TEST(finds_each_box_in_the_window_once)
{
    size_t count = SIZES[_i];
    g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
    g_autofree Interval *boxes = g_new(Interval, count * N_DIMENSIONS);
    BoxTree *tree = box_tree_new(count + 3, N_DIMENSIONS, RANKS, NULL);
    for (size_t i = 0; i < count * N_DIMENSIONS; i++)
        boxes[i] = random_interval(random, i % N_DIMENSIONS ? 20 : 2, 2);
    for (uint32_t i = 0; i < count; i++)
        box_tree_add(tree, boxes + i * N_DIMENSIONS, i);
    box_tree_build(tree);
    for (int query = 0; query < 50; query++) {
        Interval window[] = {random_interval(random, 3, 2), random_interval(random, 20, 12),
                             random_interval(random, 20, 12)};
        g_autofree int *times = g_new0(int, count + 1);
        BoxSearch search = box_search_start(tree, window);
        for (uint32_t label; (label = box_search_next(&search)) != NO_BOX;)
            times[label]++;
        size_t n_wrong = 0;
        for (size_t i = 0; i < count; i++)
            n_wrong += times[i] != meets(boxes + i * N_DIMENSIONS, window);
        ck_assert_uint_eq(n_wrong, 0);
    }
    box_tree_free(tree);
}
END_TEST

/* Intervals as the points (start, end), in a shuffled order; the window has those around a time. */
START_TEST(a_stabbing_query_tests_few_boxes)
{
    const uint32_t count = 1 << 14;
    BoxTree *tree = box_tree_new(count, N_DIMENSIONS, RANKS, NULL);
    for (uint32_t i = 0; i < count; i++) {
        double start = i * 7919 % count;
        box_tree_add(tree, (Interval[]){{0, 0}, {start, start}, {start + 2, start + 2}}, i);
    }
    box_tree_build(tree);
    BoxSearch search = box_search_start(tree, (Interval[]){{0, 0}, {-1e9, 5000}, {5000, 1e9}});
    size_t n_found = 0;
    while (box_search_next(&search) != NO_BOX)
        n_found++;
    ck_assert_uint_eq(n_found, 3);
    ck_assert_uint_le(search.n_tested, 64);
    box_tree_free(tree);
}
END_TEST

START_TEST(counts_against_the_budget)
{
    g_autoptr(Budget) budget = budget_new(0, 1 << 16);
    box_tree_free(box_tree_new(100, N_DIMENSIONS, RANKS, budget));
    ck_assert_uint_eq(budget_room(budget), 1 << 16);
    ck_assert_ptr_null(box_tree_new(1 << 16, N_DIMENSIONS, RANKS, budget));
    ck_assert(!budget_ok(budget));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, finds_each_box_in_the_window_once, 0, G_N_ELEMENTS(SIZES));
    tcase_add_test(tests, a_stabbing_query_tests_few_boxes);
    tcase_add_test(tests, counts_against_the_budget);
}
