/* Seeded random rule files, under each strategy, against the naive fixpoint. */
#include "tests/reasoner/differential.h"
#include "tests/support/main.h"
#include "tests/support/random_owl.h"
#include "tests/support/random_rules.h"

/* Adds rules and axioms, and appends lines of data for them to `data`. */
static void add_rules(Scenario *scenario, GRand *rand, RuleTerms terms, int most, GString *data)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (int n = g_rand_int_range(rand, 1, most + 1); n > 0; n--) {
        random_rule(rand, terms, g_string_truncate(text, 0));
        scenario_add(scenario, PART_RULES, text->str);
    }
    for (int n = g_rand_int_range(rand, -1, 3); n > 0; n--) {
        random_rule_triple(rand, terms, g_string_truncate(text, 0));
        /* The oracle cannot know the label that an axiom's blank node gets. */
        g_string_replace(text, "[]", ":unused", 0);
        scenario_add(scenario, PART_AXIOMS, text->str);
    }
    for (int n = g_rand_int_range(rand, 5, 16); n > 0; n--) {
        random_rule_triple(rand, terms, data);
        g_string_append_c(data, '\n');
    }
}

static void make_alone(Scenario *scenario, GRand *rand)
{
    g_autoptr(GString) data = g_string_new(NULL);
    add_rules(scenario, rand, g_rand_int_range(rand, 0, RULE_TERMS_SCHEMA + 1), 6, data);
    scenario_add_statements(scenario, rand, data->str, 80);
    scenario_add_queries(scenario, rand, RANDOM_OWL);
}

static void make_on_top(Scenario *scenario, GRand *rand)
{
    static const char *const SETS[] = {"rhodf", "rhodf", "rdfs", "rdfs-plus", "owl-rl", "owl-rl"};
    const char *set = SETS[g_rand_int_range(rand, 0, G_N_ELEMENTS(SETS))];
    scenario_add(scenario, PART_INCLUDES, set);
    g_autoptr(GString) data = g_string_new(NULL);
    add_rules(scenario, rand, g_rand_boolean(rand) ? RULE_TERMS_CLASSES : RULE_TERMS_SCHEMA, 3,
              data);
    random_triples(rand, RANDOM_TIDY, g_rand_int_range(rand, 1, 6), data);
    for (int n = g_rand_int_range(rand, 0, 4); n > 0; n--) {
        if (g_str_equal(set, "owl-rl") && g_rand_boolean(rand))
            random_owl_complex_axiom(rand, data);
        else
            random_owl_simple_axiom(rand, data);
        g_string_append_c(data, '\n');
    }
    scenario_add_statements(scenario, rand, data->str, 80);
    scenario_add_queries(scenario, rand, RANDOM_OWL);
}

static void make_stratified(Scenario *scenario, GRand *rand)
{
    (g_rand_boolean(rand) ? make_alone : make_on_top)(scenario, rand);
    g_ptr_array_set_size(scenario->parts[PART_RULES], (int)(scenario->parts[PART_RULES]->len / 2));
    g_autoptr(GString) text = g_string_new(NULL);
    for (int n = g_rand_int_range(rand, 1, 4); n > 0; n--) {
        random_rule_with_steps(rand, RULE_TERMS_CLASSES, g_string_truncate(text, 0));
        scenario_add(scenario, PART_RULES, text->str);
    }
}

START_TEST(random_stratified_rules_are_exact)
{
    check_scenarios("stratified rules", 60, make_stratified);
}
END_TEST

START_TEST(random_rules_are_exact)
{
    check_scenarios("rules", 160, make_alone);
}
END_TEST

START_TEST(random_rules_on_top_of_a_shipped_set_are_exact)
{
    check_scenarios("rules on a shipped set", 80, make_on_top);
}
END_TEST

static const guint32 RARE_SEEDS[] = {
    10418, /* A printed path of length zero must range over predicates. */
    20507, /* The rule that a refusal names is the set's axioms. */
};

START_TEST(rare_rules_are_exact)
{
    check_one_scenario("rules", RARE_SEEDS[_i], make_alone);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, rare_rules_are_exact, 0, G_N_ELEMENTS(RARE_SEEDS));
    tcase_add_test(tests, random_rules_are_exact);
    tcase_add_test(tests, random_stratified_rules_are_exact);
    tcase_add_test(tests, random_rules_on_top_of_a_shipped_set_are_exact);
}
