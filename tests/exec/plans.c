/* What the planner chooses, and how cursor_explain() shows it. */
#include "tests/exec/fixture.h"

/* 200 members of :C in a ring of :next, each with a :value, and one of them with a :mark. */
static TestData *ring_data(void)
{
    g_autofree char *text = repeat(":n7 :mark :m . :n200 :next :n0 . :g { :n1 :in :it }",
                                   ":n@ a :C ; :next :n# ; :value @ . ", 200, "");
    return test_data_new(text);
}

static const struct {
    const char *query;
    const char *plan;
} PLANS[] = {
    /* The rarest pattern starts, and no cross product follows. */
    {"SELECT * { ?y :value ?v . ?x :next ?y . ?x :mark ?m }",
     "match ?x :mark ?m\nmatch ?x :next ?y\nmatch ?y :value ?v\n"},
    /* Each conjunct runs as soon as it can. */
    {"SELECT * { ?x :mark ?m ; :value ?v FILTER(?v > 1 && isIRI(?m)) }",
     "match ?x :mark ?m\nfilter isIRI(?m)\nmatch ?x :value ?v\nfilter ?v > 1\n"},
    {"SELECT * { ?x :value ?v OPTIONAL { ?x :mark ?m } FILTER(?v > 1) }",
     "match ?x :value ?v\nfilter ?v > 1\noptional\n  match ?x :mark ?m\n"},
    /* Equality with an IRI is a binding; equality with a number is not. */
    {"SELECT * { ?x :value ?v FILTER(?x = :n3 || ?x = :n4) }", "values ?x\nmatch ?x :value ?v\n"},
    {"SELECT * { ?x :value ?v FILTER(?v = 3) }", "match ?x :value ?v\nfilter ?v = 3\n"},
    /* An equality of variables joins as one variable would, but typed literals by hash. */
    {"SELECT * { ?x :next ?y . ?a :mark ?m FILTER(sameTerm(?a, ?y)) }",
     "match ?a :mark ?m\nequate sameTerm(?a, ?y)\nmatch ?x :next ?y\nfilter sameTerm(?a, ?y)\n"},
    {"SELECT * { ?x :next ?y . ?a :mark ?m FILTER(?a = ?y) }",
     "match ?a :mark ?m\nsplit\n  branch\n    equate ?a = ?y\n    match ?x :next ?y\n  branch\n"
     "    key ?a\n    hash join\n      match ?x :next ?y\n      key ?y\nfilter ?a = ?y\n"},
    /* Expressions are hashed, unless a variable links the patterns too. */
    {"SELECT * { ?x :value ?v . ?a :mark ?m FILTER(STR(?v) = STR(?m)) }",
     "match ?a :mark ?m\nkey STR(?m)\nhash join\n  match ?x :value ?v\n  key STR(?v)\n"
     "filter STR(?v) = STR(?m)\n"},
    {"SELECT * { ?x :value ?v ; :mark ?m FILTER(STR(?v) = STR(?m)) }",
     "match ?x :mark ?m\nmatch ?x :value ?v\nfilter STR(?v) = STR(?m)\n"},
    {"SELECT * { ?x :value ?v . ?a :mark ?m BIND(STR(?v) AS ?s) FILTER(?s = ?m) }",
     "match ?a :mark ?m\nkey ?m\nhash join\n  match ?x :value ?v\n  bind ?s to STR(?v)\n  key ?s\n"
     "filter ?s = ?m\n"},
    /* Other comparisons search an index of the build side, which takes the filters on it alone. */
    {"SELECT * { ?x :value ?v . ?y :value ?w FILTER(?v < ?w && ?w < ?v + 3 && isIRI(?y)) }",
     "match ?y :value ?w\nfilter isIRI(?y)\ntheta join ?v < ?w && ?w < ?v + 3\n  match ?x :value "
     "?v\n"
     "filter ?v < ?w\nfilter ?w < ?v + 3\n"},
    {"SELECT * { ?x :value ?v . ?y :value ?w BIND(?w - ?v AS ?d) FILTER(?d = 1) }",
     "match ?x :value ?v\ntheta join ?w - ?v = 1\n  match ?y :value ?w\nfilter ?w - ?v = 1\n"
     "bind ?d to ?w - ?v\n"},
    /* One row, or a join that multiplies no rows, needs none. */
    {"SELECT * { :n1 :value ?v . ?y :value ?w FILTER(?v < ?w) }",
     "match :n1 :value ?v\nmatch ?y :value ?w\nfilter ?v < ?w\n"},
    {"SELECT * { ?x :value ?v ; :next ?y . ?y :value ?w FILTER(?v < ?w) }",
     "match ?y :value ?w\nmatch ?x :next ?y\nmatch ?x :value ?v\nfilter ?v < ?w\n"},
    /* What restricts one end of a repeated path is tested within the search. */
    {"SELECT * { ?x :next+ ?y FILTER(STRENDS(STR(?y), '77')) }",
     "match ?x :next+ ?y\n  one by one\n    filter STRENDS(STR(?y), \"77\")\n"},
    {"SELECT * { ?x :value ?v FILTER(?v = 1 || ?v = 2 || ?v = 3 || ?v = 4 || 5 = ?v || ?v = 6 || "
     "?v = 7 || ?v = 8 || ?x = 9) }",
     "match ?x :value ?v\nfilter ?v IN (1, 2, 3, 4, 5, 6, 7, 8) || ?x = 9\n"},
    /* Bindings pass into unions, optionals and subqueries, */
    {"SELECT * { { ?x :value ?v } UNION { ?x :next ?v } ?x :mark ?m }",
     "match ?x :mark ?m\nunion\n  branch\n    match ?x :value ?v\n  branch\n    match ?x :next "
     "?v\n"},
    {"SELECT * { { SELECT ?x { ?x a :C OPTIONAL { ?x :next ?y } } } } VALUES ?x { :n1 }",
     "values ?x\nmatch ?x a :C\noptional\n  match ?x :next ?y\n"},
    {"SELECT * { ?x :mark ?m { SELECT ?x (COUNT(*) AS ?n) { ?x :next ?y } GROUP BY ?x } }",
     "match ?x :mark ?m\njoin by key\n  match ?x :next ?y\n  group ?x\nbind ?n to ?count_2\n"},
    {"SELECT * { ?x :mark ?m { SELECT DISTINCT ?x ?y { ?x :next ?y } } }",
     "match ?x :mark ?m\njoin by key\n  match ?x :next ?y\n  distinct\n"},
    /* but not where that would change the solutions. */
    {"SELECT * { ?x :mark ?m { SELECT ?x { ?x :next ?y } LIMIT 50 } }",
     "match ?x :mark ?m\nhash join\n  match ?x :next ?y\n  slice limit 50\n"},
    {"SELECT * { ?x a :C OPTIONAL { ?x :next ?y } } VALUES ?y { :n1 }",
     "values ?y\nhash join\n  match ?x a :C\n  optional\n    match ?x :next ?y\n"},
    /* MINUS looks up a few rows, and hashes against many. */
    {"SELECT * { ?x a :C MINUS { ?x :mark ?m } }", "match ?x a :C\nminus\n  match ?x :mark ?m\n"},
    {"SELECT * { ?x :mark ?m MINUS { ?x a :C } }",
     "match ?x :mark ?m\nnot exists\n  one by one\n    match ?x a :C\n"},
    {"SELECT ?x { ?x :value ?v } ORDER BY DESC(?v) OFFSET 2 LIMIT 3",
     "match ?x :value ?v\nsort ?v descending (top 5)\nslice offset 2 limit 3\n"},
};

START_TEST(chooses_the_plan)
{
    g_autoptr(TestData) data = ring_data();
    g_autofree char *plan = plan_of(data, PLANS[_i].query);
    ck_assert_str_eq(plan, PLANS[_i].plan);
}
END_TEST

/* Runs the query, checks its rows, and returns its plan. */
static char *explain(const TestData *data, const char *text, const char *expected, bool profile)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Query) query = parse(data, text);
    g_autoptr(Budget) budget = budget_new(0, 0);
    g_autoptr(Cursor) cursor =
        cursor_new(query, &data->dataset, &(ExecOptions){.profile = profile}, budget, &error);
    ASSERT_NO_ERROR(error);
    g_autoptr(GPtrArray) rows = drain(cursor, &error);
    ASSERT_NO_ERROR(error);
    g_autofree char *got = abbreviate(rows, true);
    ck_assert_str_eq(got, expected);
    return cursor_explain(cursor, true);
}

#define ENTRY(operator, detail, estimate, rows)                                                    \
    "{\"operator\":\"" operator"\",\"detail\":\"" detail "\",\"estimated_rows\":" #estimate        \
                               ",\"rows\":" #rows ",\"time_ms\":null,\"children\":["

START_TEST(explains_as_json)
{
    g_autoptr(TestData) data = ring_data();
    const char *query = "SELECT ?x { ?x :value ?v FILTER(STR(?v) = \"3\") }";
    g_autofree char *plan = explain(data, query, "n3", false);
    ck_assert_str_eq(plan, ENTRY("select", "", 80, 1)
                               ENTRY("match", "?x :value ?v", 200, 200) "]}," ENTRY(
                                   "filter", "STR(?v) = \\\"3\\\"", 80, 1) "]}]}");
    g_autofree char *timed = explain(data, query, "n3", true);
    ck_assert(g_regex_match_simple("\"time_ms\":[0-9]+\\.[0-9]{3},", timed, 0, 0));
}
END_TEST

/* The rows that all operators with this name, in quotes, have made. */
static gint64 count_rows(const char *plan, const char *name)
{
    gint64 count = 0;
    while ((plan = strstr(plan, name))) {
        plan = strstr(plan, "\"rows\":") + strlen("\"rows\":");
        count += g_ascii_strtoll(plan, NULL, 10);
    }
    return count;
}

static gint64 count_matches(const char *plan)
{
    return count_rows(plan, "\"match\"") + count_rows(plan, "\"theta join\"");
}

/* A hub with 2,000 edges in and 2,000 out, so 4 million paths of two steps, and one triangle. */
static TestData *hub_data(void)
{
    g_autofree char *text =
        repeat(":out1 :e :in1 . ", ":in@ :e :hub . :hub :e :out@ . :in@ :v @ . ", 2000, "");
    return test_data_new(text);
}

static const struct {
    const char *query;
    const char *rows;
    gint64 most_matches;
} WORK[] = {
    {"SELECT (COUNT(*) AS ?n) { ?a :e ?b . ?b :e ?c . ?c :e ?a }", "3", 10000},
    {"SELECT (COUNT(*) AS ?n) { ?a ?p ?b . ?b ?q ?c . ?c ?r ?a }", "3", 20000},
    {"SELECT (COUNT(*) AS ?n) { ?a :e ?b . ?b :e ?c . ?c :e ?d . ?d :e ?a }", "0", 20000},
    {"SELECT (COUNT(*) AS ?n) { ?a :e ?b, ?c, ?d . ?b :e ?c, ?d . ?c :e ?d }", "0", 20000},
    {"SELECT * { ?a :e ?b, ?d . ?c :e ?b, ?d FILTER(?a != ?c && ?b != ?d) }", "", 40000},
    {"SELECT (COUNT(*) AS ?n) { SELECT * { ?a :e ?b . ?b :e ?c } LIMIT 3 }", "3", 200},
    {"ASK { ?a :e ?b . ?c :e ?d }", "()", 2},
    /* EXISTS stops at a match, is asked once for each value, and once in all if it reads none. */
    {"SELECT (COUNT(*) AS ?n) { ?a :v ?v FILTER EXISTS { ?a :e ?b . ?b :e ?c } }", "2000", 150000},
    {"SELECT (COUNT(*) AS ?n) { ?a :e :hub . ?a :e ?h FILTER EXISTS { ?h :e ?c FILTER(?c = 1) } }",
     "0", 10000},
    {"SELECT (COUNT(*) AS ?n) { ?a :v ?v FILTER NOT EXISTS { ?b :v ?w FILTER(?w < 0) } }", "2000",
     4000},
    /* So do an OPTIONAL that must not match, and the patterns that DISTINCT reads nothing of. */
    {"SELECT ?b { ?a :v ?v ; :e ?b OPTIONAL { ?b :e ?c } FILTER(!BOUND(?c)) }", "", 6000},
    {"SELECT (COUNT(DISTINCT ?a) AS ?n) { ?a :v ?v ; :e ?h . ?b :e ?h FILTER(?a != ?b) }", "2000",
     400000},
    {"SELECT (COUNT(DISTINCT ?a) AS ?n) { ?a :v ?v ; :e ?h . ?h :e ?b }", "2000", 6000},
    /* A subquery runs once, however many rows ask for it. */
    {"SELECT (COUNT(*) AS ?n) { ?a :v ?v FILTER EXISTS { ?a :e [] { SELECT (MAX(?w) AS ?m) "
     "{ ?b :v ?w } } FILTER(?v = ?m) } }",
     "1", 6000},
    {"SELECT (COUNT(*) AS ?n) { ?a :v ?v OPTIONAL { SELECT ?a { ?a :e :hub } LIMIT 5000 } }",
     "2000", 4000},
    /* Under DISTINCT, a chain of patterns does not multiply its duplicates. */
    {"SELECT (COUNT(DISTINCT ?z) AS ?n) { SELECT DISTINCT ?z { :in0 :e/^:e/:e/^:e/:e/^:e/:e ?z } }",
     "1", 50000},
};

START_TEST(does_little_work)
{
    g_autoptr(TestData) data = hub_data();
    g_autofree char *plan = explain(data, WORK[_i].query, WORK[_i].rows, false);
    ck_assert_int_le(count_matches(plan), WORK[_i].most_matches);
}
END_TEST

/* 1,000 records in two groups and one chain. Nested loops would make 250,000 rows or more. */
static TestData *record_data(void)
{
    g_autofree char *text =
        repeat("",
               ":e@0 a :T ; :in :g0 ; :name 'N@0' ; :at @0 ; :end @7 ; :next :e@5 . "
               ":e@5 :in :g5 ; :name 'N@5' ; :at @5 ; :end #2 ; :next :e#0 . ",
               500, "");
    return test_data_new(text);
}

#define IN_ONE_GROUP "?a :in ?g ; :at ?s ; :name ?m . ?b :in ?g ; :at ?t ; :name ?n "
#define LATER "?b :in ?g ; :at ?t FILTER(?t > ?s"

static const char *const LINEAR[][2] = {
    {IN_ONE_GROUP "FILTER(LCASE(?m) = LCASE(?n))", "1000"},
    {IN_ONE_GROUP "BIND(LCASE(?m) AS ?k) BIND(LCASE(?n) AS ?l) FILTER(?k = ?l)", "1000"},
    {IN_ONE_GROUP "FILTER(?m = ?n || ?t = ?s + 10)", "1998"},
    {"?a :in ?g ; :name ?m . ?b :in ?h ; :name ?n FILTER(STR(?g) = STR(?h) && STR(?m) = STR(?n))",
     "1000"},
    {"?a :at ?s ; :end ?e . ?b :at ?t FILTER(?t > ?s && ?t < ?e)", "999"},
    {"?a :at ?s ; :end ?e OPTIONAL { ?b :at ?t FILTER(?t > ?s && ?t < ?e) }", "1000"},
    {"?a :at ?s ; :end ?e . ?b :at ?t ; :end ?f FILTER(?s < ?f && ?t < ?e)", "2998"},
    {"?a :at ?s . ?b :at ?t FILTER(ABS(?s - ?t) <= 5)", "2998"},
    {"?b :at ?t . ?a :at ?s OPTIONAL { ?a :end ?e } FILTER(?t > ?s && (!BOUND(?e) || ?t < ?e))",
     "999"},
    {"?a :at ?s . ?c :at ?u . ?b :at ?t FILTER(?t - ?s = 5 && ?u - ?t = 5)", "998"},
    {"?a :in ?g ; :at ?s FILTER NOT EXISTS { " LATER ") }", "2"},
    {"?a :in ?g ; :at ?s FILTER NOT EXISTS { " LATER " || ?t = ?s && STR(?b) > STR(?a)) }", "2"},
    {"?a :in ?g ; :at ?s OPTIONAL { " LATER ") } FILTER(!BOUND(?b))", "2"},
    {"?a :in ?g ; :at ?s MINUS { ?a :in ?g ; :at ?s . " LATER ") }", "2"},
    {"?a a :T ; :next* ?b FILTER NOT EXISTS { ?b :next ?c }", "500"},
    {"?a a :T ; :next+ ?b MINUS { ?b :next ?c }", "500"},
    {"?a :next+ ?b OPTIONAL { ?b :next ?c } FILTER(!BOUND(?c))", "1000"},
    {"SELECT DISTINCT ?b { ?a a :T ; :next+ ?b }", "1000"},
    {"SELECT DISTINCT ?a { ?a a :T ; :next+ ?b . ?b :in :g5 }", "500"},
};

START_TEST(makes_no_quadratic_number_of_rows)
{
    g_autoptr(TestData) data = record_data();
    g_autofree char *query = g_strdup_printf("SELECT (COUNT(*) AS ?count) { %s }", LINEAR[_i][0]);
    g_autofree char *plan = explain(data, query, LINEAR[_i][1], false);
    ck_assert_int_le(count_matches(plan) + count_rows(plan, "\"hash join\""), 40000);
}
END_TEST

/* 300 nanopublications, each in three graphs, and one graph that is unlike the others. */
static TestData *publication_data(void)
{
    g_autofree char *text = repeat(":odd { :x7 :retracted true } ",
                                   ":h@ { :n@ :assertion :a@ ; :prov :p@ } "
                                   ":a@ { :x@ :knows :x# ; :name 'n@' } :p@ { :a@ :author :u } ",
                                   300, "");
    return test_data_new(text);
}

static const struct {
    const char *pattern, *count;
    gint64 most_visits;
} ACROSS_GRAPHS[] = {
    {"GRAPH ?h { ?n :assertion ?a ; :prov ?p } GRAPH ?a { ?x :name ?l } GRAPH ?p { ?a :author ?u }",
     "300", 1500},
    {"GRAPH ?g { ?x :knows ?y } GRAPH ?h { ?y :name ?l }", "299", 1500},
    {"GRAPH ?g { ?x :knows ?y GRAPH ?h { ?y :name ?l } }", "299", 1500},
    {"GRAPH ?g { ?x :knows ?y } FILTER NOT EXISTS { GRAPH ?h { ?y :name ?l } }", "1", 1500},
    {"GRAPH ?g { ?x :knows ?y } GRAPH ?h { ?x :retracted true }", "1", 40},
    {"VALUES ?y { :x1 :x2 :x3 } GRAPH ?g { ?x :knows ?y }", "3", 40},
};

/* The estimate of the first operator with this name, in quotes. */
static gint64 estimate_of(const char *plan, const char *name)
{
    const char *key = "\"estimated_rows\":";
    return g_ascii_strtoll(strstr(strstr(plan, name), key) + strlen(key), NULL, 10);
}

static const Op *count_visit(void *count, const Op *pattern, const Graph *graph)
{
    ++*(gint64 *)count;
    return pattern;
}

/* A matcher asks the rewriter whenever it moves to another graph, for its estimates too. */
START_TEST(visits_few_graphs)
{
    g_autoptr(TestData) data = publication_data();
    g_autofree char *text =
        g_strdup_printf("SELECT (COUNT(*) AS ?count) { %s }", ACROSS_GRAPHS[_i].pattern);
    g_autoptr(Query) query = parse(data, text);
    gint64 n_visits = 0;
    g_autoptr(FrozenSet) none = frozen_set_new((const Id[]){NO_ID}, 0);
    PatternRewriter counter = {.rewrite = count_visit, .data = &n_visits, .introduced = none};
    g_autoptr(GPtrArray) rows = run(data, query, &(ExecOptions){.rewriter = &counter}, NULL, NULL);
    g_autofree char *count = abbreviate(rows, false);
    ck_assert_str_eq(count, ACROSS_GRAPHS[_i].count);
    ck_assert_int_le(n_visits, ACROSS_GRAPHS[_i].most_visits);
}
END_TEST

START_TEST(estimates_a_pattern_over_all_graphs)
{
    g_autoptr(TestData) data = publication_data();
    g_autofree char *common =
        explain(data, "SELECT (COUNT(*) AS ?n) { GRAPH ?g { ?a :author ?u } }", "300", false);
    ck_assert_int_eq(estimate_of(common, "\"graph\""), 300);
    g_autofree char *rare =
        explain(data, "SELECT ?x { GRAPH ?g { ?x :retracted ?r } }", "x7", false);
    ck_assert_int_eq(estimate_of(rare, "\"graph\""), 1);
}
END_TEST

/* Each of 1,000 rows comes to the same two hubs, which share one of their 1,000 other neighbours.
 */
START_TEST(intersects_two_hubs_once)
{
    g_autofree char *text = repeat(":b :e :z . :z :e :a . ",
                                   ":i@ :e :a . :a :e :m@ . :m@ :e :b . :b :e :o@ . ", 1000, "");
    g_autoptr(TestData) data = test_data_new(text);
    g_autofree char *plan =
        explain(data, "SELECT (COUNT(*) AS ?n) { ?a :e ?b . ?b :e ?c . ?c :e ?d . ?d :e ?a }",
                "4000", false);
    ck_assert_int_le(count_matches(plan), 30000);
}
END_TEST

/* Rows pile up several times over, and many tie on the first key. */
START_TEST(keeps_the_top_rows)
{
    g_autofree char *text = repeat("", ":n@ :v @ . ", 5000, "");
    g_autoptr(TestData) data = test_data_new(text);
    static const char *const QUERIES[][2] = {
        {"SELECT ?v { ?x :v ?v } ORDER BY DESC(?v) LIMIT 3", "4999|4998|4997"},
        {"SELECT ?v { ?x :v ?v } ORDER BY ?v OFFSET 1500 LIMIT 2", "1500|1501"},
        {"SELECT ?v { ?x :v ?v } ORDER BY (?v >= 4000) DESC(?v) LIMIT 2", "3999|3998"},
        {"SELECT ?v { ?x :v ?v } ORDER BY DESC(STRLEN(STR(?v))) ?v OFFSET 3999 LIMIT 2",
         "4999|100"},
        {"SELECT ?v { ?x :v ?v } ORDER BY STR(?v) OFFSET 4998", "998|999"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(QUERIES); i++)
        g_free(explain(data, QUERIES[i][0], QUERIES[i][1], false));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, chooses_the_plan, 0, G_N_ELEMENTS(PLANS));
    tcase_add_test(tests, explains_as_json);
    tcase_add_loop_test(tests, does_little_work, 0, G_N_ELEMENTS(WORK));
    tcase_add_loop_test(tests, makes_no_quadratic_number_of_rows, 0, G_N_ELEMENTS(LINEAR));
    tcase_add_loop_test(tests, visits_few_graphs, 0, G_N_ELEMENTS(ACROSS_GRAPHS));
    tcase_add_test(tests, estimates_a_pattern_over_all_graphs);
    tcase_add_test(tests, intersects_two_hubs_once);
    tcase_add_test(tests, keeps_the_top_rows);
}
