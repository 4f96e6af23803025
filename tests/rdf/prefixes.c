#include "engine/rdf/names.h"
#include "engine/rdf/prologue.h"
#include "tests/support/main.h"

static char *random_word(GRand *random, const char *letters, int max_length)
{
    GString *word = g_string_new(NULL);
    for (int n = g_rand_int_range(random, 0, max_length + 1); n > 0; n--)
        g_string_append_c(word, letters[g_rand_int_range(random, 0, (int)strlen(letters))]);
    return g_string_free(word, FALSE);
}

static void declare_some(GRand *random, Prefixes *prefixes)
{
    for (int n = g_rand_int_range(random, 0, 12); n > 0; n--) {
        g_autofree char *name = random_word(random, "pq_", 2);
        g_autofree char *iri = random_word(random, "aa/-", 4);
        prefixes_set(prefixes, name, iri);
    }
}

/* The definition: try every prefix. */
static char *abbreviate_slowly(const Prefixes *prefixes, const char *iri)
{
    const char *best = NULL;
    size_t longest = 0;
    for (size_t i = 0; i < prefixes_count(prefixes); i++) {
        const char *name = prefixes_name(prefixes, i), *namespace = prefixes_iri(prefixes, i);
        if (name_is_prefix(span_of(name)) && g_str_has_prefix(iri, namespace) &&
            (!best || strlen(namespace) > longest) &&
            name_is_local(span_of(iri + strlen(namespace)))) {
            best = name;
            longest = strlen(namespace);
        }
    }
    return best ? g_strdup_printf("%s:%s", best, iri + longest) : g_strdup_printf("<%s>", iri);
}

static void assert_abbreviates_as(GRand *random, const Prefixes *tested, const Prefixes *flat)
{
    for (int i = 0; i < 20; i++) {
        g_autofree char *iri = random_word(random, "aa/-", 6);
        g_autofree char *term = g_strdup_printf("<%s>", iri);
        g_autofree char *expected = abbreviate_slowly(flat, iri);
        g_autoptr(GString) text = g_string_new(NULL);
        gssize used = prefixes_append_term(tested, text, span_of(term));
        ck_assert_str_eq(text->str, expected);
        if (used < 0)
            continue;
        g_autofree char *name = g_strndup(expected, strcspn(expected, ":"));
        ck_assert_str_eq(prefixes_name(tested, (size_t)used), name);
        ck_assert_str_eq(prefixes_iri(tested, (size_t)used), prefixes_get(flat, name));
    }
}

START_TEST(the_index_and_unions_agree_with_a_scan)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int round = 0; round < 300; round++) {
        g_autoptr(Prefixes) flat = prefixes_new();
        Prefixes *parts[3];
        for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
            declare_some(random, parts[i] = prefixes_new());
            prefixes_merge(flat, parts[i]);
            assert_abbreviates_as(random, flat, flat);
        }
        g_autoptr(Prefixes) rest = prefixes_union(parts[1], parts[2]);
        g_autoptr(Prefixes) all = prefixes_union(parts[0], rest);
        assert_abbreviates_as(random, all, flat);
        for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
            prefixes_free(parts[i]);
    }
}
END_TEST

/* Some versions are kept, as chunks that wait to be parsed keep them. */
START_TEST(a_shared_prologue_never_changes)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    g_autoptr(Budget) budget = budget_new(0, 1 << 30);
    g_autoptr(Prefixes) current = prefixes_new();
    Prologue *prologue = prologue_new("x:", budget), *kept[4] = {0};
    Prefixes *expected[4] = {0};
    for (int round = 0; round < 300; round++) {
        Prologue *next = prologue_extend(prologue);
        prologue_release(prologue);
        for (int n = g_rand_int_range(random, 0, 4); n > 0; n--) {
            g_autofree char *name = random_word(random, "pqr", 4);
            g_autofree char *iri = g_strdup_printf("x:%d", round);
            ck_assert(prologue_set_prefix(next, name, iri));
            prefixes_set(current, name, iri);
        }
        prologue = prologue_compact(next);
        for (size_t k = 0; k < G_N_ELEMENTS(kept); k++) {
            if (g_rand_int_range(random, 0, 8) == 0) {
                prologue_release(kept[k]);
                kept[k] = prologue_acquire(prologue);
                prefixes_free(expected[k]);
                prefixes_merge(expected[k] = prefixes_new(), current);
            }
            size_t wrong = 0;
            for (size_t i = 0; i < prefixes_count(current); i++) {
                const char *name = prefixes_name(current, i);
                wrong += g_strcmp0(prologue_namespace(kept[k], name),
                                   prefixes_get(expected[k], name)) != 0;
            }
            ck_assert_uint_eq(wrong, 0);
        }
    }
    for (size_t k = 0; k < G_N_ELEMENTS(kept); k++) {
        prologue_release(kept[k]);
        prefixes_free(expected[k]);
    }
    prologue_release(prologue);
    ck_assert_uint_eq(budget_room(budget), 1 << 30);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_index_and_unions_agree_with_a_scan);
    tcase_add_test(tests, a_shared_prologue_never_changes);
}
