/* Sets of variables, grown or computed, against bit masks. */
#include "engine/algebra/scope.h"
#include "tests/support/main.h"

static uint64_t mask_of(VarSet set)
{
    uint64_t mask = 0;
    for (Var var = 0; var < 64; var++) {
        if (!varset_has(&set, var))
            continue;
        ck_assert_uint_eq(set.vars[varset_find(&set, var)], var);
        mask |= UINT64_C(1) << var;
    }
    ck_assert_uint_eq(set.count, __builtin_popcountll(mask));
    return mask;
}

static void check_operations(Arena *arena, VarSet a, VarSet b)
{
    uint64_t left = mask_of(a);
    uint64_t right = mask_of(b);
    ck_assert_uint_eq(mask_of(varset_union(arena, a, b)), left | right);
    ck_assert_uint_eq(mask_of(varset_intersection(arena, a, b)), left & right);
    ck_assert_uint_eq(mask_of(varset_difference(arena, a, b)), left & ~right);
    ck_assert_uint_eq(mask_of(varset_with(arena, a, 3)), left | 8);
    ck_assert(varset_intersects(a, b) == ((left & right) != 0));
    ck_assert(varset_is_subset(a, b) == !(left & ~right));
}

START_TEST(operations_take_grown_and_computed_sets)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_auto(VarSet) a = {0};
    g_auto(VarSet) b = {0};
    for (int i = 0; i < 200; i++) {
        const VarSet sets[] = {a, b, varset_of(arena, a.vars, a.count),
                               varset_of(arena, b.vars, b.count)};
        for (size_t pair = 0; pair < 16; pair++)
            check_operations(arena, sets[pair / 4], sets[pair % 4]);
        VarSet *set = i % 2 ? &a : &b;
        Var var = (Var)g_rand_int_range(random, 0, 64);
        uint64_t before = mask_of(*set);
        ck_assert(varset_add(set, var) == !(before >> var & 1));
        ck_assert_uint_eq(mask_of(*set), before | UINT64_C(1) << var);
    }
}
END_TEST

START_TEST(grows_a_borrowed_set_in_insertion_order)
{
    static const Var BORROWED[] = {4, 9};
    static const Var EXPECTED[] = {4, 9, 7, 1};
    g_auto(VarSet) set = varset_view(BORROWED, 2);
    varset_add_all(&set, (Var[]){7, 4, 1}, 3);
    ck_assert_uint_eq(set.count, 4);
    ck_assert_mem_eq(set.vars, EXPECTED, sizeof EXPECTED);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, operations_take_grown_and_computed_sets);
    tcase_add_test(tests, grows_a_borrowed_set_in_insertion_order);
}
