/* GRAPH ?g over many small graphs, each with a closure of its own. The index across graphs must
 * not hide a graph whose match has a term from the schema, from the rules, or under another name.
 * Without the optimiser every graph is visited, and that is the judge. */
#include "tests/support/cases.h"
#include "tests/support/main.h"
#include "tests/support/random_grammar.h"
#include "tests/support/random_rdf.h"

enum {
    N_GRAPHS = 24,
    N_QUERIES = 12,
    N_THREADS = 4
};

#define SYMBOL GRAMMAR_SYMBOL

static const GrammarSymbol GRAMMAR[] = {
    SYMBOL('d', "0", "1", "2", "3", "4", "5", "6", "7", "8", "9"),
    SYMBOL('i', ":i~d", ":j~d"),
    SYMBOL('p', ":p", ":q", ":r", ":s"),
    SYMBOL('c', ":A", ":B", ":C", ":D"),
    SYMBOL('T', "~i ~p ~i . ", "~i ~p ~i . ", "~i ~p ~i . ", "~i ~p ~d . ", "~i a ~c . ", "~X"),
    SYMBOL('X', "~p rdfs:subPropertyOf ~p . ", "~p rdfs:range ~c . ", "~c rdfs:subClassOf ~c . ",
           "~i owl:sameAs ~i . ", "~p owl:inverseOf ~p . ", "~p a owl:FunctionalProperty . ",
           "~c owl:hasValue ~i ; owl:onProperty ~p . "),
    SYMBOL('v', "?x", "?y"),
    SYMBOL('P', "~v ~p ?z", "?z ~p ~v", "~v a ~c", "?z a ~v", "~v ?y ?z", "~v a rdfs:Resource",
           "~v owl:sameAs ?z", "~v ~p+ ?z", "~v ~p* ?z", "~i ~p ~v", "~v rdfs:subClassOf ?z"),
    SYMBOL('A', "GRAPH ?g { ?x ~p ?y }", "GRAPH :g~d { ?x ?y [] }", "GRAPH ?g { ?x a ?y }",
           "VALUES (?x ?y) { (~i rdf:type) (~c rdfs:Resource) (owl:Thing UNDEF) (:absent ~p) }"),
    SYMBOL('Q', "SELECT * { GRAPH ?h { ~P } }", "SELECT * { ~A GRAPH ?h { ~P } }",
           "SELECT * { ~A FILTER EXISTS { GRAPH ?h { ~P } } }",
           "SELECT ?x ?h { ~A OPTIONAL { GRAPH ?h { ~P } } }"),
    {0},
};

static const char *const RULES[] = {"none", "rhodf", "rdfs", "owl-rl"};
static const RhoStrategy STRATEGIES[] = {RHO_STRATEGY_REWRITE, RHO_STRATEGY_CLOSURE};

static char *generate(GRand *random, const char *text)
{
    GString *out = g_string_new(NULL);
    random_expand(random, GRAMMAR, text, 9, out);
    return g_string_free(out, FALSE);
}

START_TEST(the_index_hides_no_entailed_match)
{
    g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
    g_autoptr(GString) graphs = g_string_new(NULL);
    for (int g = 0; g < N_GRAPHS; g++)
        g_string_append_printf(graphs, ":g%d { ~T~T~T } ", g);
    g_autofree char *trig = generate(random, graphs->str);
    g_autofree char *schema = _i / 8 % 2 ? generate(random, "~X~X~X~T") : NULL;
    g_autoptr(RhoData) data = data_from_text(trig, schema);
    g_autoptr(RhoRules) rules = rho_rules_load(RULES[_i / 2 % G_N_ELEMENTS(RULES)], NULL);
    g_autoptr(RhoReasoner) reasoner = rho_reasoner_new(data, rules, STRATEGIES[_i % 2], NULL);
    g_autoptr(RhoQueryOptions) plain = rho_query_options_new();
    rho_query_options_set_optimiser(plain, false);
    int n_with_rows = 0;
    for (int i = 0; i < N_QUERIES; i++) {
        g_autofree char *query = generate(random, "~Q");
        g_autofree char *rows = answer_text(reasoner, query, NULL);
        g_autofree char *expected = answer_text(reasoner, query, plain);
        if (strcmp(rows, expected) != 0)
            ck_abort_msg("%s\non %s\nwith %s\ngives %.300s\nnot %.300s", query, trig,
                         schema ? schema : "no schema", rows, expected);
        n_with_rows += *rows != '\0';
    }
    ck_assert_int_gt(n_with_rows, 0);
}
END_TEST

static void *ask_for_doctors(void *reasoner)
{
    return answer_text(reasoner, "SELECT * { GRAPH ?g { :x7 a :Person } }", NULL);
}

/* The threads race to build the index, which is then of no use for another dataset. */
START_TEST(each_dataset_has_its_own_index)
{
    g_autoptr(GString) trig = g_string_new(NULL);
    g_autoptr(GString) named = g_string_new("SELECT * ");
    for (int g = 0; g < N_GRAPHS; g++) {
        g_string_append_printf(trig, ":g%d { :x%d a :Doctor } ", g, g % 10);
        if (g > 7)
            g_string_append_printf(named, "FROM NAMED :g%d ", g);
    }
    g_autoptr(RhoData) data = data_from_text(trig->str, ":Doctor rdfs:subClassOf :Person .");
    g_autoptr(RhoRules) rules = rho_rules_load("rhodf", NULL);
    g_autoptr(RhoReasoner) reasoner = rho_reasoner_new(data, rules, STRATEGIES[_i], NULL);
    GThread *threads[N_THREADS];
    for (size_t i = 0; i < N_THREADS; i++)
        threads[i] = g_thread_new("client", ask_for_doctors, reasoner);
    for (size_t i = 0; i < N_THREADS; i++) {
        g_autofree char *rows = g_thread_join(threads[i]);
        ck_assert_str_eq(rows, ":g17\n:g7\n");
    }
    g_autofree char *rows =
        answer_text(reasoner, g_string_append(named, "{ GRAPH ?g { :x7 a :Person } }")->str, NULL);
    ck_assert_str_eq(rows, ":g17\n");
}
END_TEST

static const char COMPUTING_RULES[] =
    "name: computing\n"
    "prefixes: {ex: 'http://example.org/'}\n"
    "rules:\n"
    "  - {name: double, if: '?x ex:size ?n BIND(2 * ?n AS ?d)', then: '?x ex:double ?d'}\n"
    "  - {name: extend, if: '?x ex:last ?n BIND(?n + 1 AS ?d)', then: '?x ex:next ?d'}\n";

/* No graph mentions 46 or 1001, so neither an index nor a scan of the terms would find them. */
START_TEST(a_computed_term_is_found)
{
    g_autoptr(GString) trig = g_string_new(":n300 :last 1000 . ");
    for (int g = 0; g < N_GRAPHS; g++)
        g_string_append_printf(trig, ":g%d { :x%d :size %d } ", g, g, g);
    for (int i = 0; i < 300; i++)
        g_string_append_printf(trig, ":n%d a :A ; :next :n%d . ", i, i + 1);
    g_autoptr(RhoData) data = data_from_text(trig->str, NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(RhoRules) rules =
        rho_rules_parse("computing", COMPUTING_RULES, strlen(COMPUTING_RULES), &error);
    ASSERT_NO_ERROR(error);
    g_autoptr(RhoReasoner) reasoner = rho_reasoner_new(data, rules, STRATEGIES[_i], NULL);
    g_autofree char *in_graph =
        answer_text(reasoner, "SELECT * { GRAPH ?g { ?x :double 46 } }", NULL);
    ck_assert_str_eq(in_graph, ":g23 :x23\n");
    g_autofree char *at_end = answer_text(
        reasoner, "SELECT (COUNT(DISTINCT ?a) AS ?n) { ?a a :A ; :next+ ?b FILTER(?b > 0) }", NULL);
    ck_assert_str_eq(at_end, "300\n");
}
END_TEST

/* The filter of the container axioms fails so often in :first that it is tried on every term. */
START_TEST(a_filter_that_fails_in_one_graph_still_runs_in_the_next)
{
    g_autoptr(GString) trig = g_string_new(":first { ");
    for (int i = 0; i < 1500; i++)
        g_string_append_printf(trig, ":x%d :p :x%d . ", i, i + 1);
    g_string_append(trig, "} :second { :bag rdf:_7 :x0 }");
    g_autoptr(RhoData) data = data_from_text(trig->str, NULL);
    g_autoptr(RhoRules) rules = rho_rules_load("rdfs", NULL);
    g_autoptr(RhoReasoner) reasoner = rho_reasoner_new(data, rules, STRATEGIES[_i], NULL);
    g_autofree char *rows = answer_text(
        reasoner, "SELECT * { GRAPH ?g { ?p a rdfs:ContainerMembershipProperty } }", NULL);
    ck_assert_str_eq(rows, ":second rdf:_7\n");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_index_hides_no_entailed_match, 0, random_cases(16));
    tcase_add_loop_test(tests, each_dataset_has_its_own_index, 0, 2);
    tcase_add_loop_test(tests, a_computed_term_is_found, 0, 2);
    tcase_add_loop_test(tests, a_filter_that_fails_in_one_graph_still_runs_in_the_next, 0, 2);
}
