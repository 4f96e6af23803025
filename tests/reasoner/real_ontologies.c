/* The questions on Brick, a SKOS thesaurus and a family history, against their known counts. */
#include "rhopath/rhopath.h"
#include "rules/language/yaml_tree.h"
#include "tests/support/main.h"

static const char *const RULES[] = {"rhodf", "owl-rl"};
static const RhoStrategy STRATEGIES[] = {RHO_STRATEGY_CLOSURE, RHO_STRATEGY_REWRITE};

static const char *field(const YamlNode *map, const char *key)
{
    return yaml_tree_get(map, key)->text;
}

static RhoData *load(const char *folder, const YamlNode *set)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *instances = g_build_filename(folder, field(set, "data"), NULL);
    g_autofree char *ontology = g_build_filename(folder, field(set, "schema"), NULL);
    g_autoptr(RhoLoader) loader = rho_loader_new(NULL);
    bool added = rho_loader_add_file(loader, RHO_INTO_DEFAULT, instances, &error) &&
                 rho_loader_add_file(loader, RHO_INTO_SCHEMA, ontology, &error);
    RhoData *data = added ? rho_loader_finish(loader, &error) : NULL;
    ASSERT_NO_ERROR(error);
    return data;
}

static void check_question(const RhoReasoner *reasoner, const char *prefixes,
                           const YamlNode *question, const char *rules)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *text = g_strconcat(prefixes, field(question, "query"), NULL);
    g_autoptr(RhoQuery) query = rho_query_parse(text, &error);
    ASSERT_NO_ERROR(error);
    g_autoptr(RhoResults) results = rho_reasoner_query(reasoner, query, NULL, NULL, &error);
    while (results && rho_results_next(results, &error))
        continue;
    ASSERT_NO_ERROR(error);
    uint64_t count = rho_results_count(results);
    ck_assert_msg(count == g_ascii_strtoull(field(question, rules), NULL, 10),
                  "%s has %" G_GUINT64_FORMAT " rows under %s by %s, not %s",
                  field(question, "query"), count, rules,
                  rho_reasoner_strategy(reasoner) == RHO_STRATEGY_REWRITE ? "rewriting" : "closure",
                  field(question, rules));
}

static void check_set(const RhoData *data, const char *prefixes, const YamlNode *questions,
                      const char *name)
{
    g_autoptr(RhoRules) rules = rho_rules_load(name, NULL);
    ck_assert_uint_gt(questions->count, 0);
    for (size_t i = 0; i < G_N_ELEMENTS(STRATEGIES); i++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(RhoReasoner) reasoner = rho_reasoner_new(data, rules, STRATEGIES[i], &error);
        ASSERT_NO_ERROR(error);
        for (size_t j = 0; j < questions->count; j++)
            check_question(reasoner, prefixes, questions->values[j], name);
    }
}

START_TEST(every_question_has_its_count)
{
    g_autofree char *path = shared_path("real/questions.yaml");
    if (!path)
        return;
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *text = NULL;
    ck_assert(g_file_get_contents(path, &text, NULL, NULL));
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GError) error = NULL;
    Source source = {path, text, strlen(text)};
    const YamlNode *root = yaml_tree_parse(arena, &source, &error);
    ASSERT_NO_ERROR(error);
    const YamlNode *sets = yaml_tree_get(root, "sets");
    ck_assert_uint_gt(sets->count, 0);
    for (size_t i = 0; i < sets->count; i++) {
        g_autoptr(RhoData) data = load(folder, sets->values[i]);
        check_set(data, field(root, "prefixes"), yaml_tree_get(sets->values[i], "questions"),
                  RULES[_i]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_question_has_its_count, 0, G_N_ELEMENTS(RULES));
}
