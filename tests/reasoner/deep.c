/* Rewriting against the closure, on hierarchies deep enough to change the evaluation method. */
#include "tests/support/cases.h"
#include "tests/support/main.h"

enum {
    DEPTH = 160
};

static const char *const QUERIES[] = {
    "SELECT * { ?x :top ?y OPTIONAL { ?x a ?c FILTER(?c != :Other) } }",
    "SELECT * { ?x :top :y . ?x a ?c }",
    "SELECT * { ?x :top :y . :z :likes ?c . ?x a ?c }",
    "SELECT * { ?s ?p :y }",
    "SELECT * { :many ?p ?o }",
    "SELECT * { :many ?p :y }",
    "SELECT DISTINCT ?p { ?s ?p ?o }",
    "SELECT DISTINCT ?s ?p { ?s ?p ?o }",
    "SELECT DISTINCT ?p { ?s a :C ; ?p ?o }",
    "SELECT DISTINCT ?c { ?y :kind ?k ; a ?c }",
    "SELECT * { ?c rdfs:subClassOf :Top FILTER EXISTS { ?y a ?c } }",
    "SELECT * { ?c rdfs:subClassOf :Top FILTER NOT EXISTS { ?y a ?c } }",
    "SELECT * { ?p rdfs:subPropertyOf :top FILTER NOT EXISTS { ?s ?p :y } }",
    "SELECT * { ?c rdfs:subClassOf :Top OPTIONAL { ?y a ?c } FILTER(!BOUND(?y)) }",
};

static RhoData *deep_data(void)
{
    g_autoptr(GString) text =
        g_string_new(":top rdfs:domain :C ; rdfs:range :R . :z :likes :C, :R .");
    g_string_append_printf(text, ":p%d rdfs:subPropertyOf :top . :C%d rdfs:subClassOf :Top .",
                           DEPTH, DEPTH);
    for (int i = 0; i < DEPTH; i++) {
        g_string_append_printf(text, ":p%d rdfs:subPropertyOf :p%d . ", i, i + 1);
        g_string_append_printf(text, ":C%d rdfs:subClassOf :C%d . ", i, i + 1);
        if (i > 5)
            g_string_append_printf(text, ":x%d :p%d :y . :many :p%d :y, %d . ", i, i, i, i % 3);
        if (i % 50 == 49)
            g_string_append_printf(text, ":y%d a :C%d ; :kind 1 . ", i, i);
    }
    return data_from_text(text->str, NULL);
}

START_TEST(the_strategies_agree)
{
    g_autoptr(RhoData) data = deep_data();
    g_autoptr(RhoRules) rules = rho_rules_load(_i ? "rdfs" : "rhodf", NULL);
    g_autoptr(RhoReasoner) rewriting = rho_reasoner_new(data, rules, RHO_STRATEGY_REWRITE, NULL);
    g_autoptr(RhoReasoner) closing = rho_reasoner_new(data, rules, RHO_STRATEGY_CLOSURE, NULL);
    g_autoptr(RhoQueryOptions) as_written = rho_query_options_new();
    rho_query_options_set_optimiser(as_written, false);
    for (size_t i = 0; i < G_N_ELEMENTS(QUERIES); i++) {
        g_autofree char *query = g_strconcat("PREFIX : <http://example.org/> ", QUERIES[i], NULL);
        g_autofree char *expected = answer_text(closing, query, as_written);
        g_autofree char *found = answer_text(rewriting, query, NULL);
        ck_assert_msg(*expected && g_str_equal(found, expected), "%s", QUERIES[i]);
    }
}
END_TEST

/* The schema's own closure has over 5,000 triples. */
START_TEST(named_graphs_share_what_follows_from_the_schema)
{
    g_autoptr(GString) schema = g_string_new(NULL);
    g_autoptr(GString) graphs = g_string_new(NULL);
    for (int i = 0; i < 110; i++) {
        g_string_append_printf(schema, ":C%d rdfs:subClassOf :C%d . ", i, i + 1);
        g_string_append_printf(graphs, ":g%d { :x%d a :C108 } ", i, i);
    }
    g_autoptr(RhoData) data = data_from_text(graphs->str, schema->str);
    g_autoptr(RhoRules) rules = rho_rules_load(_i ? "rdfs" : "rhodf", NULL);
    g_autoptr(RhoReasoner) reasoner = rho_reasoner_new(data, rules, RHO_STRATEGY_CLOSURE, NULL);
    g_autofree char *rows = answer_text(reasoner,
                                        "PREFIX : <http://example.org/> SELECT ?g { GRAPH ?g { :x7 "
                                        "a :C110 . :C0 rdfs:subClassOf :C9 } }",
                                        NULL);
    ck_assert_str_eq(g_strchomp(rows), ":g7");
    ck_assert_uint_lt(rho_reasoner_n_inferred(reasoner), 20000);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_strategies_agree, 0, 2);
    tcase_add_loop_test(tests, named_graphs_share_what_follows_from_the_schema, 0, 2);
}
