/* Transitive reduction. */
#include "rules/datalog/transitive_reduction.h"
#include "tests/support/main.h"
#include "tests/support/random_rdf.h"

enum {
    N_TERMS = 64
};

/* Sets bit b of reached[a] if a path leads from a to a different node b (Warshall's algorithm). */
static void reachability(const PairVec *edges, uint64_t reached[N_TERMS])
{
    memset(reached, 0, N_TERMS * sizeof *reached);
    for (size_t i = 0; i < edges->count; i++)
        reached[edges->items[i].major] |= UINT64_C(1) << edges->items[i].minor;
    for (size_t via = 0; via < N_TERMS; via++)
        for (size_t from = 0; from < N_TERMS; from++)
            reached[from] |= reached[from] >> via & 1U ? reached[via] : 0;
    for (size_t from = 0; from < N_TERMS; from++)
        reached[from] &= ~(UINT64_C(1) << from);
}

static void add_edge(PairVec *edges, Id from, Id to)
{
    pairs_reserve(edges, 1, NULL);
    edges->items[edges->count++] = (Pair){to, from};
}

START_TEST(the_reduction_is_a_subset_with_the_same_reachability)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(1);
    for (int i = 0; i < random_cases(1000); i++) {
        PairVec edges = {0};
        int n_terms = g_rand_int_range(rand, 2, N_TERMS);
        for (int n = g_rand_int_range(rand, 1, 4 * n_terms); n > 0; n--) {
            Id a = g_rand_int_range(rand, 1, n_terms), b = g_rand_int_range(rand, 1, n_terms);
            bool downwards = n % (1 + i % 16);
            add_edge(&edges, downwards ? MAX(a, b) : a, downwards ? MIN(a, b) : b);
        }
        pairs_sort_unique(&edges, NULL);
        PairVec kept = pairs_copy(&edges, NULL);
        transitive_reduce(&kept, NULL);
        uint64_t before[N_TERMS], after[N_TERMS];
        reachability(&edges, before);
        reachability(&kept, after);
        pairs_subtract(&kept, &edges);
        if (kept.count || memcmp(before, after, sizeof before) != 0)
            ck_abort_msg("case %d", i);
        pairs_clear(&kept, NULL);
        pairs_clear(&edges, NULL);
    }
}
END_TEST

START_TEST(few_are_kept_of_a_closed_chain_or_a_clique)
{
    PairVec edges = {0};
    for (Id a = 1; a <= N_TERMS; a++)
        for (Id b = _i ? 1 : a; b <= N_TERMS; b++)
            add_edge(&edges, a, b);
    transitive_reduce(&edges, NULL);
    ck_assert_uint_le(edges.count, (_i ? 2 : 1) * (N_TERMS - 1));
    pairs_clear(&edges, NULL);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_reduction_is_a_subset_with_the_same_reachability);
    tcase_add_loop_test(tests, few_are_kept_of_a_closed_chain_or_a_clique, 0, 2);
}
