/* Queries that are printed in standard SPARQL, parsed again and run with no rules, against the
 * original on the closure. */
#include "tests/support/cases.h"
#include "tests/support/main.h"
#include "tests/support/random_owl.h"
#include "tests/support/random_rdf.h"

#include <string.h>

typedef enum {
    NO_SCHEMA,
    SCHEMA_APART,    /* The store has the data only. */
    SCHEMA_AND_COPY, /* The store has both, and the rewriter does not know. */
    SCHEMA_IN_STORE, /* The rewriter is given what the store has. */
    N_SETTINGS,
} Setting;

typedef struct {
    char *store, *schema; /* TriG and Turtle. */
} Texts;

static void texts_clear(Texts *texts)
{
    g_free(texts->store);
    g_free(texts->schema);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Texts, texts_clear)

static char *answer(const char *trig, const char *schema, const RhoRules *rules, const char *query)
{
    g_autoptr(RhoData) data = data_from_text(trig, schema);
    g_autoptr(RhoReasoner) reasoner = rho_reasoner_new(data, rules, RHO_STRATEGY_CLOSURE, NULL);
    return answer_text(reasoner, query, NULL);
}

static char *rewrite(const char *trig, const char *schema, const RhoRules *rules, const char *text,
                     GError **error)
{
    g_autoptr(RhoData) data = data_from_text(trig, schema);
    g_autoptr(RhoReasoner) reasoner = rho_reasoner_new(data, rules, RHO_STRATEGY_REWRITE, NULL);
    g_autoptr(RhoQuery) query = rho_query_parse(text, NULL);
    ck_assert(query);
    return rho_reasoner_rewrite(reasoner, query, RHO_DIALECT_SPARQL, NULL, error);
}

/* Sorts random triples into those that are about classes and properties, with a few others, and the
 * rest, which go to the default graph and to :g1. */
static Texts split_graph(GRand *rand, RandomStyle style, Setting setting)
{
    g_autoptr(GString) all = g_string_new(NULL);
    random_triples(rand, style, g_rand_int_range(rand, 4, 22), all);
    if (setting == SCHEMA_APART || g_rand_boolean(rand))
        g_string_replace(all, "_:x", ":x", 0);
    else if (setting == SCHEMA_IN_STORE && g_rand_boolean(rand))
        g_string_replace(all, " :D .", " _:x .", 0);
    g_autoptr(RhoRules) rules = rho_rules_load(style == RANDOM_RDFS ? "rdfs" : "rhodf", NULL);
    g_autofree char *about_schema =
        answer(all->str, NULL, rules,
               "SELECT ?before ?p ?after { VALUES ?role { rdfs:subClassOf rdfs:domain "
               "rdfs:subPropertyOf rdfs:range } { ?p rdfs:subPropertyOf ?role } UNION { VALUES ?p "
               "{ rdfs:subClassOf rdfs:subPropertyOf rdfs:domain rdfs:range } } }");
    g_autoptr(GString) schema = g_string_new(":z :z :z .\n");
    g_autoptr(GString) data = g_string_new(":z :z :y .\n");
    g_auto(GStrv) lines = g_strsplit(all->str, "\n", -1);
    for (char **line = lines; **line; line++) {
        g_auto(GStrv) terms = g_strsplit(*line, " ", -1);
        g_autofree char *predicate = g_strconcat(" ", terms[1], " ", NULL);
        bool is_schema = strstr(about_schema, predicate) || !g_rand_int_range(rand, 0, 8);
        g_string_append_printf(is_schema ? schema : data, "%s\n", *line);
    }
    const char *copy = setting == SCHEMA_APART ? "" : schema->str;
    char *store = setting == SCHEMA_IN_STORE
                      ? g_strconcat(data->str, copy, NULL)
                      : g_strdup_printf("%s%s:g1 {\n%s%s} :g2 {\n:a :p :b .\n%s}", data->str, copy,
                                        data->str, copy, copy);
    return (Texts){store, g_strdup(schema->str)};
}

static RhoRules *random_rules(GRand *rand, RandomStyle style, GString *description)
{
    static const char *const GROUPS[] = {"subclass", "subproperty", "domain", "range"};
    RhoRules *rules = rho_rules_load(style == RANDOM_RDFS ? "rdfs" : "rhodf", NULL);
    g_string_append(description, rho_rules_name(rules));
    for (size_t i = 0; i < G_N_ELEMENTS(GROUPS); i++) {
        if (g_rand_int_range(rand, 0, 8))
            continue;
        ck_assert(rho_rules_remove_group(rules, GROUPS[i], NULL));
        g_string_append_printf(description, " --without %s", GROUPS[i]);
    }
    return rules;
}

/* Whether the query could be printed. */
static bool check_case(const Texts *texts, const RhoRules *rules, const char *body, Setting setting,
                       const char *description)
{
    g_autofree char *query = g_strconcat(RANDOM_PREFIXES, body, NULL);

    g_autoptr(GError) error = NULL;
    bool given = setting == SCHEMA_APART || setting == SCHEMA_AND_COPY;
    g_autofree char *printed = rewrite(setting == SCHEMA_IN_STORE ? texts->store : "",
                                       given ? texts->schema : NULL, rules, query, &error);
    if (!printed) {
        ck_assert_msg(error->code == RHO_ERROR_UNSUPPORTED, "%s", error->message);
        return false;
    }
    g_autoptr(RhoRules) none = rho_rules_load("none", NULL);
    const char *merged = setting == SCHEMA_APART ? texts->schema : NULL;
    g_autofree char *expected = answer(texts->store, merged, rules, query);
    g_autofree char *found = answer(texts->store, NULL, none, printed);
    if (strstr(printed, "SELECT ?none")) /* A column that is never bound, in place of none. */
        for (char *dash; (dash = strchr(found, '-'));)
            memmove(dash, dash + 1, strlen(dash));
    ck_assert_msg(g_str_equal(expected, found),
                  "%s\n%s\nstore:\n%.600s\nschema:\n%s\nexpected:\n%.500s\nfound:\n%.500s",
                  description, body, texts->store, texts->schema, expected, found);
    return true;
}

static bool check_random_case(guint32 seed, Setting setting, RandomStyle style)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
    g_auto(Texts) texts = split_graph(rand, style, setting);
    g_autoptr(GString) description = g_string_new(NULL);
    g_string_printf(description, "seed %u, ", seed);
    g_autoptr(RhoRules) rules = random_rules(rand, style, description);
    g_autofree char *body = random_query(rand, style);
    return check_case(&texts, rules, body, setting, description->str);
}

START_TEST(random_queries_keep_their_rows)
{
    Setting setting = _i % N_SETTINGS;
    RandomStyle style = setting == NO_SCHEMA ? RANDOM_TIDY : _i / N_SETTINGS;
    int count = random_cases(style == RANDOM_RDFS ? 60 : 200);
    int n_printed = 0;
    for (int i = 0; i < count; i++)
        n_printed += check_random_case((guint32)(_i * 1000000 + i), setting, style);
    ck_assert_int_gt(n_printed, count / (style == RANDOM_RDFS ? 40 : 3));
}
END_TEST

static void append(GRand *rand, void (*statement)(GRand *, GString *), int most, GString *out)
{
    for (int n = g_rand_int_range(rand, most / 3, most + 1); n > 0; n--) {
        statement(rand, out);
        g_string_append_c(out, '\n');
    }
}

/* Only where the rewriter has the store's data can it know of equalities and of untidy triples. */
static Texts random_ontology(GRand *rand, Setting setting)
{
    g_autoptr(GString) schema = g_string_new(NULL);
    g_autoptr(GString) data = g_string_new(NULL);
    append(rand, random_owl_simple_axiom, 5, schema);
    append(rand, random_owl_complex_axiom, 3, schema);
    append(rand, random_owl_fact, 14, data);
    if (setting == SCHEMA_IN_STORE) {
        append(rand, g_rand_boolean(rand) ? random_owl_untidy : random_owl_equality, 1, data);
        g_string_append(data, schema->str);
    }
    return (Texts){g_strdup(data->str), g_strdup(schema->str)};
}

START_TEST(random_ontologies_keep_their_rows)
{
    static const char *const PATTERNS[] = {"SELECT * { ?x a :A }", "SELECT * { ?x a :B ; :p ?y }",
                                           "SELECT * { ?x :q ?y }",
                                           "SELECT * { :a a ?c FILTER(isIRI(?c)) }"};
    Setting setting = _i % 2 ? SCHEMA_IN_STORE : SCHEMA_APART;
    g_autoptr(RhoRules) rules = rho_rules_load(_i / 2 ? "rdfs-plus" : "owl-rl", NULL);
    int count = random_cases(60), n_printed = 0;
    for (int i = 0; i < count; i++) {
        g_autoptr(GRand) rand = g_rand_new_with_seed((guint32)(_i * 1000000 + i));
        g_auto(Texts) texts = random_ontology(rand, setting);
        g_autofree char *equal =
            answer(texts.store, texts.schema, rules,
                   "SELECT * { ?x <http://www.w3.org/2002/07/owl#sameAs> ?y }");
        if (setting == SCHEMA_APART && *equal)
            continue;
        g_autofree char *description = g_strdup_printf("%s, case %d", rho_rules_name(rules), i);
        g_autofree char *body = random_query(rand, RANDOM_OWL);
        n_printed += check_case(&texts, rules, body, setting, description);
        n_printed +=
            check_case(&texts, rules, PATTERNS[i % G_N_ELEMENTS(PATTERNS)], setting, description);
    }
    ck_assert_int_gt(n_printed, count / 2);
}
END_TEST

#define ANIMALS                                                                                    \
    ":Cat rdfs:subClassOf :Animal . :owns rdfs:range :Animal . :mother rdfs:subPropertyOf "        \
    ":parent ."

static const struct {
    const char *schema, *pattern;
    const char *has, *lacks; /* In the printed query, or in the refusal. */
} SHAPES[] = {
    {ANIMALS, "SELECT * { ?x :name ?n }", "?x :name ?n", "DISTINCT"},
    {ANIMALS, "SELECT * { ?x a :Animal }", "SELECT DISTINCT ?x", "subClassOf"},
    {ANIMALS, "ASK { ?x a :Animal }", ":owns ?x", "DISTINCT"},
    {ANIMALS, "SELECT * { ?x :name ?n ; a :Animal }", "FILTER EXISTS", "DISTINCT"},
    {ANIMALS, "SELECT * { ?x :name ?n MINUS { ?x :parent ?y } }", ":mother", "DISTINCT"},
    {ANIMALS, "SELECT * { ?x :owns ?y . ?y a :Animal }", "!isLiteral(?y)", ":Cat"},
    {ANIMALS, "SELECT * { ?x :parent+ ?y }", ":mother", "subPropertyOf"},
    {ANIMALS, "SELECT * { ?c rdfs:subClassOf* :Animal }", "VALUES", "*"},
    {NULL, "SELECT * { ?x :parent ?y }", "rdfs:subPropertyOf+ :parent", "VALUES"},
    {NULL, "SELECT * { ?x :parent+ ?y }", "Give the schema, rewrite to nSPARQL", "SELECT"},
    {":Cat rdfs:subClassOf [] .", "SELECT * { ?x a ?c }", "FILTER(isIRI(...))", "SELECT"},
    {":Cat rdfs:subClassOf [], :Pet .", "SELECT * { ?x a ?c FILTER isIRI(?c) }", ":Pet", "_:"},
    {"rdf:type rdfs:subPropertyOf rdfs:subClassOf .", "ASK { ?x a :Cat }", "turns data into",
     "ASK"},
};

START_TEST(the_output_is_no_heavier_than_it_must_be)
{
    g_autoptr(RhoRules) rules = rho_rules_load("rhodf", NULL);
    g_autofree char *query = g_strconcat(RANDOM_PREFIXES, SHAPES[_i].pattern, NULL);
    g_autoptr(GError) error = NULL;
    g_autofree char *printed = rewrite("", SHAPES[_i].schema, rules, query, &error);
    const char *text = printed ? printed : error->message;
    ck_assert_msg(strstr(text, SHAPES[_i].has) && !strstr(text, SHAPES[_i].lacks), "%s", text);
}
END_TEST

static const struct {
    const char *store, *query;
    bool printed;
} BLANKS[] = {
    {":Cat rdfs:subClassOf :Pet . :Pet rdfs:subClassOf [], [] . :tom a :Cat, :Pet .",
     "SELECT * { ?x ?p ?c }", true},
    {":p rdfs:domain [] ; rdfs:range [] . :q rdfs:subPropertyOf :p . :a a :A ; :q :b .",
     "SELECT * { ?x a ?c }", true},
    {"[] rdfs:subClassOf :Pet . :Pet rdfs:subClassOf :Animal .",
     "SELECT * { ?c rdfs:subClassOf :Animal }", true},
    {"_:a rdfs:subClassOf _:b . _:b rdfs:subClassOf [] . :tom a _:a .", "SELECT * { ?x a ?c }",
     false},
    {"_:a rdfs:subClassOf _:b . _:b rdfs:subClassOf :Pet . :tom a _:a .", "SELECT * { ?x a :Pet }",
     true},
    {":Cat rdfs:subClassOf [ rdfs:subClassOf [] ] . :tom a :Cat .", "SELECT * { ?x a ?c }", false},
};

START_TEST(a_store_is_led_to_the_blank_nodes_of_its_schema)
{
    g_autoptr(RhoRules) rules = rho_rules_load("rhodf", NULL);
    g_autoptr(RhoRules) none = rho_rules_load("none", NULL);
    g_autofree char *query = g_strconcat(RANDOM_PREFIXES, BLANKS[_i].query, NULL);
    g_autofree char *printed = rewrite(BLANKS[_i].store, NULL, rules, query, NULL);
    ck_assert_int_eq(printed != NULL, BLANKS[_i].printed);
    if (!printed)
        return;
    g_autofree char *expected = answer(BLANKS[_i].store, NULL, rules, query);
    g_autofree char *found = answer(BLANKS[_i].store, NULL, none, printed);
    ck_assert_str_eq(found, expected);
}
END_TEST

START_TEST(a_range_of_type_is_unfolded_to_a_fixed_depth)
{
    static const char *const QUERIES[] = {"SELECT * { ?x a rdfs:Class }", "SELECT * { ?x a ?c }",
                                          "SELECT * { ?x a rdfs:Resource }"};
    Texts texts = {.store = ":a :p :b .",
                   .schema = "rdf:type rdfs:range rdfs:Class . :p rdfs:domain :A ."
                             "rdfs:Class rdfs:subClassOf rdfs:Resource ."};
    g_autoptr(RhoRules) rules = rho_rules_load("rhodf", NULL);
    ck_assert(check_case(&texts, rules, QUERIES[_i], SCHEMA_APART, "a range of rdf:type"));
}
END_TEST

START_TEST(other_terms_stand_for_the_vocabulary)
{
    const char *schema = ":Cat :broader :Animal .";
    const char *query = RANDOM_PREFIXES "SELECT * { ?x :isA :Animal }";
    g_autoptr(RhoRules) rules = rho_rules_load("rhodf", NULL);
    g_autoptr(RhoRules) none = rho_rules_load("none", NULL);
    ck_assert(rho_rules_set_term(rules, RHO_ROLE_TYPE, "http://example.org/isA", NULL));
    ck_assert(rho_rules_set_term(rules, RHO_ROLE_SUBCLASS, "http://example.org/broader", NULL));
    g_autofree char *printed = rewrite("", _i ? schema : NULL, rules, query, NULL);
    g_autofree char *rows = answer(":tom :isA :Cat . :rex a :Cat .", schema, none, printed);
    ck_assert_str_eq(g_strchomp(rows), ":tom");
}
END_TEST

START_TEST(a_deep_hierarchy_is_listed_once)
{
    enum {
        DEPTH = 20000
    };
    g_autoptr(GString) schema = g_string_new(NULL);
    for (int i = 0; i < DEPTH; i++)
        g_string_append_printf(schema, ":c%d rdfs:subClassOf :c%d .\n", i + 1, i);
    g_autoptr(RhoRules) rules = rho_rules_load("rhodf", NULL);
    g_autofree char *printed =
        rewrite("", schema->str, rules, RANDOM_PREFIXES "SELECT * { ?x a :c0 }", NULL);
    ck_assert_uint_lt(strlen(printed), (size_t)DEPTH * 20);

    g_autoptr(GError) error = NULL;
    ck_assert(!rewrite("", schema->str, rules, "SELECT * { ?x a ?c }", &error));
    ck_assert(strstr(error->message, "too much of the schema"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, random_queries_keep_their_rows, 0, 3 * N_SETTINGS);
    tcase_add_loop_test(tests, a_range_of_type_is_unfolded_to_a_fixed_depth, 0, 3);
    tcase_add_loop_test(tests, random_ontologies_keep_their_rows, 0, 4);
    tcase_add_loop_test(tests, the_output_is_no_heavier_than_it_must_be, 0, G_N_ELEMENTS(SHAPES));
    tcase_add_loop_test(tests, a_store_is_led_to_the_blank_nodes_of_its_schema, 0,
                        G_N_ELEMENTS(BLANKS));
    tcase_add_loop_test(tests, other_terms_stand_for_the_vocabulary, 0, 2);
    tcase_add_test(tests, a_deep_hierarchy_is_listed_once);
}
