/* The shape of the Thompson NFA. random.c checks what it accepts. */
#include "engine/algebra/nfa.h"

#include "tests/support/main.h"
#include "tests/support/random_rdf.h"

static const char *const TERMS[] = {"<urn:a>", "<urn:b>", "<urn:c>",
                                    "<urn:d>", "<urn:e>", "<urn:f>"};

static size_t count_steps(const Path *path)
{
    size_t count = path->kind == PATH_STEP;
    for (size_t i = 0; i < path->n_parts; i++)
        count += count_steps(path->parts[i]);
    return count;
}

static size_t count_labelled(Nfa nfa)
{
    size_t count = 0;
    for (size_t i = 0; i < nfa.n_transitions; i++)
        count += nfa.transitions[i].step != NULL;
    return count;
}

static bool is_well_formed(Nfa nfa)
{
    for (size_t i = 0; i < nfa.n_transitions; i++) {
        NfaTransition t = nfa.transitions[i];
        if (t.from >= nfa.n_states || t.to >= nfa.n_states || t.to == NFA_START ||
            t.from == NFA_ACCEPT || (!t.step && t.from == t.to))
            return false;
    }
    return true;
}

START_TEST(random_automata_are_well_formed)
{
    for (int seed = 0; seed < random_cases(500); seed++) {
        g_autoptr(GRand) rand = g_rand_new_with_seed((guint32)seed);
        g_autoptr(Arena) arena = arena_new();
        const Path *path = random_path(rand, arena, TERMS, G_N_ELEMENTS(TERMS), seed % 5);
        for (unsigned unroll = 0; unroll <= (NFA_UNROLL_STEPS | NFA_UNROLL_LEADING); unroll++)
            ck_assert_msg(is_well_formed(nfa_from_path(arena, path, unroll)), "seed %d", seed);
        ck_assert_uint_eq(count_labelled(nfa_from_path(arena, path, NFA_UNROLL_NONE)),
                          count_steps(path));
    }
}
END_TEST

START_TEST(only_the_chosen_repetitions_are_unrolled)
{
    g_autoptr(Arena) arena = arena_new();
    const Path *a = path_link(arena, TERMS[0]);
    const Path *b = path_link(arena, TERMS[1]);
    const Path *path = SEQUENCE(arena, path_repeat(arena, PATH_PLUS, SEQUENCE(arena, a, b)),
                                path_repeat(arena, PATH_PLUS, a));
    ck_assert_uint_eq(count_labelled(nfa_from_path(arena, path, NFA_UNROLL_NONE)), 3);
    ck_assert_uint_eq(count_labelled(nfa_from_path(arena, path, NFA_UNROLL_STEPS)), 4);
    ck_assert_uint_eq(count_labelled(nfa_from_path(arena, path, NFA_UNROLL_LEADING)), 5);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, random_automata_are_well_formed);
    tcase_add_test(tests, only_the_chosen_repetitions_are_unrolled);
}
