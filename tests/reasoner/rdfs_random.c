/* Seeded random graphs under rhodf, rdfs and subsets of their rules, against the naive fixpoint. */
#include "rules/language/yaml_tree.h"
#include "tests/reasoner/differential.h"
#include "tests/support/main.h"

/* Adds each of a shipped set's own rules with a chance of `percent`, and perhaps its axioms. */
static void add_subset(Scenario *scenario, GRand *rand, const char *name, int percent)
{
    const char *text = rho_rules_shipped_text(name);
    g_autoptr(Arena) arena = arena_new();
    Source source = {name, text, strlen(text)};
    const YamlNode *root = yaml_tree_parse(arena, &source, NULL);
    const YamlNode *rules = yaml_tree_get(root, "rules");
    for (size_t i = 0; i < rules->count; i++) {
        if (g_rand_int_range(rand, 0, 100) >= percent)
            continue;
        g_autofree char *body = g_strdup(yaml_tree_get(rules->values[i], "if")->text);
        g_autofree char *head = g_strdup(yaml_tree_get(rules->values[i], "then")->text);
        g_autofree char *rule =
            g_strdup_printf("- if: |\n    %s\n  then: |\n    %s\n", g_strdelimit(body, "\n", ' '),
                            g_strdelimit(head, "\n", ' '));
        scenario_add(scenario, PART_RULES, rule);
    }
    const YamlNode *axioms = yaml_tree_get(root, "axioms");
    if (!axioms || g_rand_boolean(rand))
        return;
    g_auto(GStrv) lines = g_strsplit(axioms->text, "\n", -1);
    for (char **line = lines; *line; line++)
        if (**line && g_rand_int_range(rand, 0, 100) < percent)
            scenario_add(scenario, PART_AXIOMS, *line);
}

static void add_data_and_queries(Scenario *scenario, GRand *rand, RandomStyle style)
{
    g_autoptr(GString) data = g_string_new(NULL);
    random_triples(rand, style, g_rand_int_range(rand, 2, 18), data);
    scenario_add_statements(scenario, rand, data->str, 50);
    scenario_add_queries(scenario, rand, style);
}

static void add_rhodf(Scenario *scenario, GRand *rand)
{
    if (g_rand_int_range(rand, 0, 3))
        scenario_add(scenario, PART_INCLUDES, "rhodf");
    else
        add_subset(scenario, rand, "rhodf", 55);
}

static void make_rhodf(Scenario *scenario, GRand *rand)
{
    add_rhodf(scenario, rand);
    add_data_and_queries(scenario, rand, g_rand_boolean(rand) ? RANDOM_UNTIDY : RANDOM_TIDY);
}

static void make_rdfs(Scenario *scenario, GRand *rand)
{
    if (g_rand_int_range(rand, 0, 3)) {
        int percent = g_rand_int_range(rand, 40, 100);
        add_subset(scenario, rand, "rhodf", percent);
        add_subset(scenario, rand, "rdfs", percent);
    } else {
        scenario_add(scenario, PART_INCLUDES, "rdfs");
    }
    add_data_and_queries(scenario, rand, g_rand_int_range(rand, 0, 4) ? RANDOM_RDFS : RANDOM_TIDY);
}

static void make_schema_free(Scenario *scenario, GRand *rand)
{
    scenario->schema_free = true;
    add_rhodf(scenario, rand);
    add_data_and_queries(scenario, rand, RANDOM_TIDY);
}

START_TEST(rhodf_and_its_subsets_are_exact)
{
    check_scenarios("rhodf", 150, make_rhodf);
}
END_TEST

START_TEST(rdfs_and_its_subsets_are_exact)
{
    check_scenarios("rdfs", 50, make_rdfs);
}
END_TEST

START_TEST(tidy_graphs_need_no_schema)
{
    check_scenarios("schema-free rhodf", 40, make_schema_free);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, rhodf_and_its_subsets_are_exact);
    tcase_add_test(tests, rdfs_and_its_subsets_are_exact);
    tcase_add_test(tests, tidy_graphs_need_no_schema);
}
