/* Seeded random OWL ontologies, under each strategy, against the naive fixpoint. */
#include "tests/reasoner/differential.h"
#include "tests/support/main.h"
#include "tests/support/random_owl.h"

static void append(GRand *rand, void (*statement)(GRand *, GString *), int least, int most,
                   GString *out)
{
    for (int n = g_rand_int_range(rand, least, most + 1); n > 0; n--) {
        statement(rand, out);
        g_string_append_c(out, '\n');
    }
}

/* An untidy ontology has equality, the vocabulary as data, or both. */
static void make(Scenario *scenario, GRand *rand, const char *rules, bool tidy)
{
    bool has_expressions = g_str_equal(rules, "owl-rl");
    g_autoptr(GString) text = g_string_new(NULL);
    append(rand, random_owl_fact, 4, 12, text);
    append(rand, random_owl_simple_axiom, has_expressions ? 0 : 2, has_expressions ? 5 : 7, text);
    append(rand, random_owl_complex_axiom, has_expressions, has_expressions ? 4 : 1, text);
    int kinds = tidy ? 0 : g_rand_int_range(rand, 1, 4);
    if (kinds & 1)
        append(rand, random_owl_equality, 1, 3, text);
    if (kinds & 2)
        append(rand, random_owl_untidy, 1, 3, text);
    scenario_add(scenario, PART_INCLUDES, rules);
    scenario_add_statements(scenario, rand, text->str, 80);
    scenario_add_queries(scenario, rand, RANDOM_OWL);
}

static void make_owl_rl(Scenario *scenario, GRand *rand)
{
    make(scenario, rand, "owl-rl", true);
}

static void make_untidy_owl_rl(Scenario *scenario, GRand *rand)
{
    make(scenario, rand, "owl-rl", false);
}

static void make_rdfs_plus(Scenario *scenario, GRand *rand)
{
    make(scenario, rand, "rdfs-plus", g_rand_boolean(rand));
}

static void make_datatypes(Scenario *scenario, GRand *rand)
{
    g_autoptr(GString) text = g_string_new(NULL);
    append(rand, random_owl_fact, 2, 6, text);
    append(rand, random_owl_simple_axiom, 0, 3, text);
    append(rand, random_owl_complex_axiom, 0, 1, text);
    append(rand, random_owl_datatypes, 1, 2, text);
    append(rand, random_owl_equality, 0, g_rand_boolean(rand), text);
    scenario_add(scenario, PART_INCLUDES, g_rand_int_range(rand, 0, 8) ? "owl-rl" : "rdfs-plus");
    scenario_add_statements(scenario, rand, text->str, 80);
    scenario_add_queries(scenario, rand, RANDOM_OWL);
}

START_TEST(datatypes_are_exact)
{
    check_scenarios("datatypes", 24, make_datatypes);
}
END_TEST

START_TEST(owl_rl_is_exact)
{
    check_scenarios("owl-rl", 32, make_owl_rl);
}
END_TEST

START_TEST(owl_rl_is_exact_with_equality_and_the_vocabulary_as_data)
{
    check_scenarios("untidy owl-rl", 32, make_untidy_owl_rl);
}
END_TEST

START_TEST(rdfs_plus_is_exact)
{
    check_scenarios("rdfs-plus", 32, make_rdfs_plus);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, owl_rl_is_exact);
    tcase_add_test(tests, owl_rl_is_exact_with_equality_and_the_vocabulary_as_data);
    tcase_add_test(tests, datatypes_are_exact);
    tcase_add_test(tests, rdfs_plus_is_exact);
}
