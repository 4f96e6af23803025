/* Behaviour that needs large sets: deferred slices, k-way merges, the set cache, and budgets. */
#include "engine/path/cache_key.h"
#include "engine/store/set_cache.h"
#include "tests/path/matching.h"
#include "tests/support/data.h"
#include "tests/support/main.h"

enum {
    SIZE = 6000
};

#define EX(name) "<" TEST_NS name ">"

/* Even numbers are :a of :hub, multiples of three are :b of it, and :hub is :in :top. */
static TestData *hub_data(void)
{
    g_autoptr(GString) text = g_string_new(":hub :in :top .\n");
    for (int i = 0; i < SIZE; i++) {
        g_string_append_printf(text, ":n%d :next :n%d .\n", i, i + 1);
        if (i % 2 == 0)
            g_string_append_printf(text, ":n%d :a :hub .\n", i);
        if (i % 3 == 0)
            g_string_append_printf(text, ":n%d :b :hub .\n", i);
    }
    return test_data_new(text->str);
}

static const Path *a_or_b(Arena *arena)
{
    return path_step(arena, AXIS_NEXT, false,
                     test_terms(arena, (const char *[]){EX("a"), EX("b")}, 2));
}

static const Path *up_to_top(Arena *arena)
{
    return SEQUENCE(arena, a_or_b(arena),
                    path_repeat(arena, PATH_STAR, path_link(arena, EX("in"))));
}

/* The number of matches. `subjects` may be NULL, for one row that binds nothing. */
static size_t count(const TestData *data, const Op *op, const IdVec *subjects, Budget *budget)
{
    g_autoptr(Dict) terms = dict_new(data->terms);
    MatchContext context = {terms, budget};
    g_autoptr(Matcher) matcher = matcher_new(op, &context);
    const Var *vars = NULL;
    size_t width = matcher_variables(matcher, &vars) + 1;
    matcher_set_graph(matcher, data->dataset.default_graph);
    g_auto(IdVec) found = {0};
    match_rows(matcher, (const Id *[]){subjects ? subjects->ids : NULL, NULL},
               subjects ? subjects->count : 1, 100, &found);
    return found.count / width;
}

static IdVec every_term(const TestData *data)
{
    IdVec all = {0};
    for (Id id = 1; id < dict_end(data->terms); id++)
        idvec_push(&all, id);
    return all;
}

static bool is_cached(const TestData *data, Arena *arena, const Op *op)
{
    g_autoptr(FrozenSet) set = set_cache_find(data->dataset.default_graph->cache,
                                              path_cache_key(arena, op->path, op->o.term));
    return set != NULL;
}

START_TEST(overlapping_predicates_give_each_pair_once)
{
    g_autoptr(TestData) data = hub_data();
    g_autoptr(Arena) arena = arena_new();
    VarOrTerm x = {.var = 0};
    VarOrTerm y = {.var = 1};
    size_t members = SIZE * 2 / 3;
    ck_assert_uint_eq(count(data, op_path(arena, x, a_or_b(arena), y), NULL, NULL), members);
    ck_assert_uint_eq(
        count(data, op_path(arena, x, a_or_b(arena), (VarOrTerm){EX("hub")}), NULL, NULL), members);
    ck_assert_uint_eq(count(data, op_path(arena, x, up_to_top(arena), y), NULL, NULL), members * 2);
}
END_TEST

START_TEST(a_semi_join_caches_its_set_only_after_many_probes)
{
    g_autoptr(TestData) data = hub_data();
    g_autoptr(Arena) arena = arena_new();
    const Op *op = op_path(arena, (VarOrTerm){.var = 0}, up_to_top(arena), (VarOrTerm){EX("top")});
    Id few[] = {test_data_id(data, ":n1"), test_data_id(data, ":n2")};
    ck_assert_uint_eq(count(data, op, &(IdVec){few, 2}, NULL), 1);
    ck_assert(!is_cached(data, arena, op));
    g_auto(IdVec) all = every_term(data);
    for (int run = 0; run < 2; run++) {
        ck_assert_uint_eq(count(data, op, &all, NULL), SIZE * 2 / 3);
        ck_assert(is_cached(data, arena, op));
    }
}
END_TEST

START_TEST(a_failed_budget_stops_the_search_and_caches_no_set)
{
    g_autoptr(TestData) data = hub_data();
    g_autoptr(Arena) arena = arena_new();
    const Path *onward = path_repeat(arena, PATH_PLUS, path_link(arena, EX("next")));
    const Op *op = op_path(arena, (VarOrTerm){.var = 0}, onward, (VarOrTerm){EX("n6000")});
    g_auto(IdVec) all = every_term(data);
    g_autoptr(Budget) budget = budget_new(0, 0);
    budget_cancel(budget);
    ck_assert_uint_lt(count(data, op, &all, budget), SIZE);
    ck_assert(!is_cached(data, arena, op));
    ck_assert_uint_eq(count(data, op, &all, NULL), SIZE);
}
END_TEST

START_TEST(a_search_counts_its_memory)
{
    g_autoptr(TestData) data = hub_data();
    g_autoptr(Arena) arena = arena_new();
    const Op *op = op_path(arena, (VarOrTerm){.var = 0}, up_to_top(arena), (VarOrTerm){EX("top")});
    g_autoptr(Budget) budget = budget_new(0, 8192);
    count(data, op, NULL, budget);
    g_autoptr(GError) error = NULL;
    ck_assert(!budget_check(budget, &error));
    ck_assert_int_eq(error->code, RHO_ERROR_LIMIT);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, overlapping_predicates_give_each_pair_once);
    tcase_add_test(tests, a_semi_join_caches_its_set_only_after_many_probes);
    tcase_add_test(tests, a_failed_budget_stops_the_search_and_caches_no_set);
    tcase_add_test(tests, a_search_counts_its_memory);
}
