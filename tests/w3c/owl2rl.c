/* Schneider and Mainzer's tests of the OWL 2 RL/RDF rules, by both strategies.
 *
 * NAME.premisegraph.ttl entails NAME.conclusiongraph.ttl, which is asked as a query whose blank
 * nodes are variables. NAME.graph.ttl is inconsistent. So that a query can see that under either
 * strategy, each rule that finds a contradiction concludes a marker triple instead. */
#include "reasoner/core/rules.h"
#include "tests/support/data.h"
#include "tests/support/main.h"

#define MARKER "<urn:test:contradiction>"

enum {
    LEAST_TESTS = 174,
    LEAST_PERCENT = 98,
};

static const RhoStrategy STRATEGIES[] = {RHO_STRATEGY_CLOSURE, RHO_STRATEGY_REWRITE};

/* One of these that passes is an error too. */
static const char *const FAILURES[] = {
    /* Both need eq-ref, which would make every term the same as itself, and is left out. */
    "rdfbased-sem-eqdis-sameas-rflxv",
    "rdfbased-xtr-reflection-selfsame",
    NULL,
};

static RhoRules *load_rules(void)
{
    static const Atom marker = {{MARKER}, {MARKER}, {MARKER}};
    RhoRules *rules = rho_rules_load("owl-rl", NULL);
    for (size_t i = 0; i < rules->set->clauses->len; i++)
        if (!ruleset_clause(rules->set, i)->head)
            g_array_index(rules->set->clauses, Clause, i).head = &marker;
    return rules;
}

static char *query_for(const char *conclusion)
{
    g_autoptr(TestData) wanted = test_data_load(conclusion, NULL);
    g_autoptr(GPtrArray) rows = test_data_rows(wanted);
    GString *text = g_string_new("SELECT * { ");
    for (size_t i = 0; i < rows->len; i++) {
        const char *const *row = rows->pdata[i];
        g_string_append_printf(text, "%s %s %s . ", row[0], row[1], row[2]);
    }
    return g_string_free(g_string_append(text, "}"), FALSE);
}

static bool has_row(const RhoReasoner *reasoner, const char *text)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(RhoQuery) query = rho_query_parse(text, &error);
    ASSERT_NO_ERROR(error);
    g_autoptr(RhoResults) results = rho_reasoner_query(reasoner, query, NULL, NULL, &error);
    bool found = results && rho_results_next(results, &error);
    ASSERT_NO_ERROR(error);
    return found;
}

/* `conclusion` is NULL for an inconsistent graph. Any other must be consistent. */
static bool passes(const RhoRules *rules, RhoStrategy strategy, const char *premises,
                   const char *conclusion)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(RhoData) data = rho_data_load(premises, NULL, &error);
    ASSERT_NO_ERROR(error);
    g_autoptr(RhoReasoner) reasoner = rho_reasoner_new(data, rules, strategy, &error);
    ASSERT_NO_ERROR(error);
    bool inconsistent = has_row(reasoner, "SELECT * { " MARKER " " MARKER " " MARKER " }");
    g_autofree char *query = conclusion ? query_for(conclusion) : NULL;
    return conclusion ? !inconsistent && has_row(reasoner, query) : inconsistent;
}

START_TEST(the_suite_passes_but_for_the_listed_tests)
{
    g_autofree char *folder = shared_path("owl2rl");
    if (!folder)
        return;
    g_autoptr(RhoRules) rules = load_rules();
    g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);
    g_autoptr(GString) surprises = g_string_new(NULL);
    size_t n_tests = 0, n_passed = 0;
    for (const char *file; (file = g_dir_read_name(files));) {
        bool entails = g_str_has_suffix(file, ".premisegraph.ttl");
        if (!entails && !g_str_has_suffix(file, ".graph.ttl"))
            continue;
        g_autofree char *name = g_strndup(file, strcspn(file, "."));
        g_autofree char *premises = g_build_filename(folder, file, NULL);
        g_autofree char *conclusion =
            entails ? g_strdup_printf("%s/%s.conclusiongraph.ttl", folder, name) : NULL;
        bool passed = passes(rules, STRATEGIES[_i], premises, conclusion);
        if (passed == g_strv_contains(FAILURES, name))
            g_string_append_printf(surprises, "%s %s\n", name,
                                   passed ? "is listed as a failure, but passes" : "fails");
        n_tests++;
        n_passed += passed;
    }
    ck_assert_msg(!surprises->len, "%.2000s", surprises->str);
    ck_assert_uint_ge(n_tests, LEAST_TESTS);
    ck_assert_uint_eq(n_tests - n_passed, g_strv_length((char **)FAILURES));
    ck_assert_uint_ge(100 * n_passed, LEAST_PERCENT * n_tests);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_suite_passes_but_for_the_listed_tests, 0,
                        G_N_ELEMENTS(STRATEGIES));
}
