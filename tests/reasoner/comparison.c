/* Comparisons: what they count, that they see a difference, and that real ontologies have none. */
#include "reasoner/compare/report.h"
#include "tests/support/cases.h"
#include "tests/support/main.h"

#define CATS ":Cat rdfs:subClassOf :Animal . :tom a :Cat . :kit a :Cat . :rex a :Animal ."

static const Outcome *compare(RhoComparison *comparison, const char *text)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(RhoQuery) query = rho_query_parse(text, &error);
    ASSERT_NO_ERROR(error);
    rho_comparison_add(comparison, "a <query>", query, NULL, NULL, &error);
    ASSERT_NO_ERROR(error);
    return comparison_outcome(comparison, comparison->outcomes->len - 1);
}

static const struct {
    const char *query;
    Agreement verdict;
    uint64_t rows, inferred_rows;
} HONEST[] = {
    {"SELECT ?x { ?x a :Animal }", ANSWERS_SAME, 3, 2},
    {"SELECT ?c { ?x a ?c }", ANSWERS_SAME, 5, 2},
    {"SELECT (CONCAT(STR(?x), '!') AS ?y) { ?x a :Animal }", ANSWERS_SAME, 3, 2},
    {"ASK { :tom a :Animal }", ANSWERS_SAME, 1, 1},
    {"CONSTRUCT { [] :is ?x } { ?x a :Animal }", ANSWERS_SAME, 3, 2},
    {"SELECT (1 AS ?n) { ?x a :Animal } LIMIT 1", ANSWERS_SAME, 1, 0},
    {"SELECT ?x (UUID() AS ?u) { ?x a :Cat }", ANSWERS_OPEN, 2, 2},
};

START_TEST(right_answers_are_no_difference)
{
    g_autoptr(RhoData) data = data_from_text(CATS, NULL);
    g_autoptr(RhoRules) rules = rho_rules_load("rhodf", NULL);
    g_autoptr(RhoComparison) comparison = rho_comparison_new(data, rules, NULL, NULL);
    const Outcome *outcome = compare(comparison, HONEST[_i].query);
    ck_assert_int_eq(outcome->verdict, HONEST[_i].verdict);
    ck_assert_uint_eq(outcome->rows[RUN_REWRITE], HONEST[_i].rows);
    ck_assert_uint_eq(outcome->inferred_rows, HONEST[_i].inferred_rows);
    ck_assert_int_eq(compare(comparison, "SELECT * { ?s ?p ?o } LIMIT 2 OFFSET 1")->verdict,
                     ANSWERS_SAME);
    ck_assert(rho_comparison_agrees(comparison));
}
END_TEST

START_TEST(a_wrong_closure_is_reported)
{
    g_autoptr(RhoData) data = data_from_text(CATS, NULL);
    g_autoptr(RhoRules) rules = rho_rules_load("rhodf", NULL);
    g_autoptr(RhoComparison) comparison = rho_comparison_new(data, rules, NULL, NULL);
    entailed_set_inferred(comparison->reasoner->graphs.default_graph, NULL);
    ck_assert_int_eq(compare(comparison, "SELECT ?c { ?x a ?c }")->verdict, ANSWERS_DIFFERENT);
    ck_assert_int_eq(compare(comparison, "SELECT ?x { ?x a :Animal } ORDER BY ?x LIMIT 1")->verdict,
                     ANSWERS_DIFFERENT);
    ck_assert(!rho_comparison_agrees(comparison));

    g_autofree char *table = rho_comparison_report(comparison, RHO_REPORT_TABLE);
    g_autofree char *json = rho_comparison_report(comparison, RHO_REPORT_JSON);
    g_autofree char *chart = rho_comparison_report(comparison, RHO_REPORT_SVG);
    ck_assert_ptr_nonnull(strstr(table, "        3         1  :Animal\n"));
    ck_assert(g_regex_match_simple(
        "\\{\\s*\"row\": \":Animal\",\\s*\"rewrite\": 3,\\s*\"closure\": 1\\s*\\}", json, 0, 0));
    ck_assert_ptr_nonnull(strstr(chart, "a &lt;query&gt;"));
}
END_TEST

START_TEST(the_break_even_follows_from_the_times)
{
    g_autoptr(GArray) outcomes = g_array_new(FALSE, FALSE, sizeof(Outcome));
    g_array_append_vals(outcomes, (Outcome[]){{.best_seconds = {5, 1}}, {.best_seconds = {1, 1}}},
                        2);
    RhoComparison comparison = {.setup_seconds = {1, 22}, .outcomes = outcomes};
    ck_assert_double_eq(comparison_break_even(&comparison), 11);
    g_array_remove_index(outcomes, 0);
    ck_assert_double_lt(comparison_break_even(&comparison), 0);
    ck_assert_str_eq(figure_count(1234567).text, "1,234,567");
}
END_TEST

static GPtrArray *terms_of(const RhoData *data, const char *query)
{
    g_autoptr(RhoRules) none = rho_rules_load("none", NULL);
    g_autoptr(RhoReasoner) reasoner = rho_reasoner_new(data, none, RHO_STRATEGY_AUTO, NULL);
    g_autoptr(RhoQuery) parsed = rho_query_parse(query, NULL);
    g_autoptr(RhoResults) results = rho_reasoner_query(reasoner, parsed, NULL, NULL, NULL);
    GPtrArray *terms = g_ptr_array_new_with_free_func(g_free);
    while (rho_results_next(results, NULL))
        g_ptr_array_add(terms, g_strdup(rho_results_term(results, 0)));
    ck_assert_uint_gt(terms->len, 100);
    return terms;
}

static const char *pick(GRand *random, const GPtrArray *terms)
{
    return terms->pdata[g_rand_int_range(random, 0, (gint32)terms->len)];
}

/* Uses every property of the ontology, towards instances, classes and literals. */
static GString *make_instances(const char *path)
{
    g_autoptr(RhoData) ontology = rho_data_load(path, NULL, NULL);
    g_autoptr(GPtrArray) classes = terms_of(ontology, "SELECT ?c { ?c rdfs:subClassOf [] }");
    g_autoptr(GPtrArray) properties =
        terms_of(ontology, "SELECT DISTINCT ?p { ?p a rdf:Property FILTER isIRI(?p) } ORDER BY ?p");
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < properties->len; i++) {
        const char *property = properties->pdata[i];
        int n[3];
        for (size_t k = 0; k < G_N_ELEMENTS(n); k++)
            n[k] = g_rand_int_range(random, 0, 1000);
        g_string_append_printf(text, "<urn:i%d> %s <urn:i%d>, 'v%zu' . <urn:i%d> a %s .\n", n[0],
                               property, n[1], i, n[2], pick(random, classes));
        g_string_append_printf(text, "<urn:i%d> %s %s .\n", n[1], property, pick(random, classes));
    }
    return text;
}

START_TEST(real_ontologies_have_no_difference)
{
    static const char *const files[] = {"ontologies/schemaorg.ttl", "ontologies/dbpedia.nt.gz"};
    static const char *const queries[] = {
        "SELECT * { ?s ?p ?o }",
        "SELECT ?c (COUNT(*) AS ?n) { ?x a ?c } GROUP BY ?c",
        "SELECT * { ?a rdfs:subClassOf ?b }",
        "SELECT * { ?p rdfs:subPropertyOf ?q . ?x ?q <urn:i7> }",
        "SELECT * { <urn:i7> !rdfs:label ?y . OPTIONAL { ?y a ?c } }",
    };
    g_autofree char *path = shared_path(files[_i % 2]);
    if (!path)
        return;
    g_autoptr(GString) instances = make_instances(path);
    g_autoptr(RhoLoader) loader = rho_loader_new(NULL);
    ck_assert(rho_loader_add_file(loader, RHO_INTO_SCHEMA, path, NULL));
    ck_assert(rho_loader_add_text(loader, RHO_INTO_DEFAULT, "instances.ttl", instances->str,
                                  instances->len, NULL));
    g_autoptr(RhoData) data = rho_loader_finish(loader, NULL);
    g_autoptr(RhoRules) rules = rho_rules_load(_i < 2 ? "rhodf" : "rdfs", NULL);
    g_autoptr(RhoComparison) comparison = rho_comparison_new(data, rules, NULL, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(queries); i++)
        ck_assert_msg(compare(comparison, queries[i])->verdict == ANSWERS_SAME, "%.2000s",
                      rho_comparison_report(comparison, RHO_REPORT_TABLE));
    ck_assert_uint_gt(comparison_outcome(comparison, 0)->inferred_rows, 5000);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, right_answers_are_no_difference, 0, G_N_ELEMENTS(HONEST));
    tcase_add_test(tests, a_wrong_closure_is_reported);
    tcase_add_test(tests, the_break_even_follows_from_the_times);
    tcase_add_loop_test(tests, real_ontologies_have_no_difference, 0, 4);
}
