/* Random queries that are made to reach one kind of plan each, on data with values at the edges of
 * what those plans assume. The optimised plan must agree with the plan as written, and with the
 * definitions where those are fast enough. */
#include "tests/exec/naive.h"
#include "tests/support/isomorphic.h"
#include "tests/support/random_grammar.h"
#include "tests/support/random_rdf.h"

#define SYMBOL GRAMMAR_SYMBOL

typedef struct {
    const GrammarSymbol *grammar;
    const char *statements; /* Repeated as by repeat(), and then expanded. */
    size_t n_statements;
    const char *query; /* To be expanded. */
    const char *sign;  /* A regular expression for the plans that the queries are for. */
    bool uses_naive;
} Workload;

static char *generate(GRand *random, const Workload *workload, const char *text)
{
    GString *out = g_string_new(NULL);
    random_expand(random, workload->grammar, text, 9, out);
    return g_string_free(out, FALSE);
}

static void compare(const char *text, const char *turtle, const GPtrArray *rows,
                    const GPtrArray *expected)
{
    g_autofree char *got = abbreviate(rows, false);
    g_autofree char *wanted = abbreviate(expected, false);
    if (strcmp(got, wanted) != 0)
        ck_abort_msg("%s\ngives %u rows: %.200s\nnot %u: %.200s\non %.2500s", text, rows->len, got,
                     expected->len, wanted, turtle);
}

static void check_workload(const Workload *workload, int number, int n_queries)
{
    const char *seed = g_getenv("RHOPATH_RANDOM_SEED");
    g_autoptr(GRand) random = g_rand_new_with_seed_array(
        (guint32[]){(guint32)number, seed ? (guint32)g_ascii_strtoull(seed, NULL, 10) : 0}, 2);
    g_autofree char *statements = repeat("", workload->statements, workload->n_statements, "");
    g_autofree char *turtle = generate(random, workload, statements);
    g_autoptr(TestData) data = test_data_new(turtle);
    int n_reached = 0;
    for (int i = 0; i < random_cases(n_queries); i++) {
        g_autofree char *text = generate(random, workload, workload->query);
        g_autoptr(Query) query = parse(data, text);
        g_autoptr(GError) error = NULL;
        g_autoptr(GPtrArray) rows = run(data, query, NULL, NULL, &error);
        ASSERT_NO_ERROR(error);
        g_autoptr(GPtrArray) plain =
            run(data, query, &(ExecOptions){.unoptimised = true}, NULL, &error);
        ASSERT_NO_ERROR(error);
        compare(text, turtle, rows, plain);
        g_autoptr(GPtrArray) defined =
            workload->uses_naive && i % 4 == 0 ? naive_select(query, &data->dataset) : NULL;
        if (defined)
            compare(text, turtle, rows, defined);
        g_autofree char *plan = plan_of(data, text);
        n_reached += rows->len && g_regex_match_simple(workload->sign, plan, 0, 0);
    }
    ck_assert_int_gt(n_reached, random_cases(n_queries) / 10);
}

/* The probe side has ?x, ?a and ?b; the build side ?y, ?c and ?d. */
static const GrammarSymbol COMPARISONS[] = {
    SYMBOL('n', "0", "1", "01", "2", "3", "-1", "1.0", "1e0", "2.5", "0.1", "0.1e0", "0.3",
           "'0.1'^^xsd:float", "'0.3'^^xsd:float", "0.10000000000000000001", "-0e0", "0e0",
           "'-0'^^xsd:float", "'NaN'^^xsd:double", "'INF'^^xsd:double", "'-INF'^^xsd:float",
           "'INF'^^xsd:float", "16777216", "16777217", "16777219", "'16777216'^^xsd:float",
           "9007199254740992", "9007199254740993", "9007199254740992e0", "1e305", "1e306", "1e-320",
           "1000000000000000000000000000000000000000", "'3.4028235e38'^^xsd:float",
           "0.00000000000000000000000000000000000000000000000001", "'2'^^xsd:byte"),
    SYMBOL('t', "'2020-01-01T01:00:00+01:00'^^xsd:dateTime", "'2020-01-01T00:00:00'^^xsd:dateTime",
           "'2020-01-01T00:00:00.000000001Z'^^xsd:dateTime", "'2020-01-02T00:00:00Z'^^xsd:dateTime",
           "'2019-12-31T24:00:00-14:00'^^xsd:dateTime", "'999999999-01-01T00:00:00Z'^^xsd:dateTime",
           "'2020-01-01Z'^^xsd:date", "'2020-01-01'^^xsd:date", "'2020-01-02+13:00'^^xsd:date",
           "'2020-01-03'^^xsd:date", "'2020'^^xsd:gYear", "'12:00:00Z'^^xsd:time",
           "'13:00:00+01:00'^^xsd:time", "~u", "~u"),
    SYMBOL('u', "'P1D'^^xsd:duration", "'PT24H'^^xsd:dayTimeDuration", "'P1M'^^xsd:duration",
           "'P30D'^^xsd:dayTimeDuration", "'P32D'^^xsd:duration", "'-P1M'^^xsd:yearMonthDuration",
           "'PT0S'^^xsd:dayTimeDuration", "'P1Y'^^xsd:yearMonthDuration", "'P1M1D'^^xsd:duration"),
    SYMBOL('s', "''", "'a'", "'A'", "'a'^^xsd:token", "'ab'", "'b'", "'a\\\\nb'", "'a b'", "'1'",
           "'a'@en", "'b'@en", "'a'@fr", "'\\u00e9'", "true", "false", "'1'^^xsd:boolean"),
    SYMBOL('o', ":k0", ":s1", "'x'^^xsd:integer", "'1'^^:unknown", "'2020'^^xsd:date"),
    SYMBOL('l', "~n", "~n", "~t", "~s", "~o"),
    SYMBOL('N', "~n", "~n", "~n", "~n", "~n", "~l"),
    SYMBOL('T', "~t", "~t", "~t", "~t", "~t", "~l"),
    SYMBOL('S', "~s", "~s", "~s", "~s", "~s", "~l"),
    SYMBOL('k', ":k0", ":k1"),
    SYMBOL('m', "", "", "; :w ~l", "; :w ~l, []"),
    SYMBOL('p', "?a", "?a", "?a", "?a", "?b", "?b", "?a + 1", "-?b", "STR(?a)", "COALESCE(?b, 1)"),
    SYMBOL('q', "?c", "?c", "?c", "?c", "?d", "?d", "?c * 2", "LCASE(STR(?c))", "COALESCE(?d, ?c)"),
    SYMBOL('r', "<", ">", "<=", ">=", "=", "="),
    SYMBOL('w', "~n", "1", "2", "0.2", "~u", "~u", "?b", "?a"),
    SYMBOL('c', "~p ~r ~q", "~p ~r ~q", "~q ~r ~p", "~q ~r ~p", "sameTerm(~p, ~q)", "?c - ?a ~r ~w",
           "~w ~r ?a - ?c", "ABS(~q - ~p) ~r ~w", "?a IN (?c, ?d)", "?c IN (?a, ?b, ~l)"),
    SYMBOL('g', "~c", "~c", "~c", "!BOUND(?d)", "!BOUND(?b)", "?c ~r ~l", "?x != ?y", "?a ~r ~l"),
    SYMBOL('C', "~c", "~c", "~c && ~g", "~c && ~g", "~c || ~g", "~c && (~g || ~g)",
           "~c || (~g && ~g)", "(~c || ~g) && (~g || ~c)"),
    SYMBOL('A', "?x :v ?a ; :u ?b .", "?x :v ?a ; :u ?b ; :in ?k .", "?x :v ?a ; :in ?k .",
           "?x :v ?a OPTIONAL { ?x :w ?b }", "?x :v ?a OPTIONAL { ?x :w ?b ; :in ?k }"),
    SYMBOL('B', "?y :v ?c ; :u ?d .", "?y :v ?c ; :u ?d ; :in ?k .", "?y :in ?k ; :u ?c .",
           "?y :v|:w ?c ; :in ?k .", "?y :v ?c OPTIONAL { ?y :w ?d }",
           "{ ?y :u ?c OPTIONAL { ?y :w ?d ; :in ?k } }", "?y :v ?e BIND(?e + 0 AS ?c)",
           "{ SELECT DISTINCT ?c ?k { [] :v ?c ; :in ?k } }"),
    SYMBOL('Q', "SELECT * { ~A ~B FILTER(~C) }", "SELECT * { ~A ~B FILTER(~C) }",
           "SELECT DISTINCT ?x ?k { ~A ~B FILTER(~C) }",
           "SELECT * { ~A OPTIONAL { ~B FILTER(~C) } }",
           "SELECT * { ~A FILTER NOT EXISTS { ~B FILTER(~C) } }",
           "SELECT * { ~A FILTER EXISTS { ~B FILTER(~C) } }",
           "SELECT * { ~A OPTIONAL { ~B FILTER(~C) } FILTER(!BOUND(?c)) }",
           "SELECT * { ~A MINUS { ~A ~B FILTER(~C) } }",
           "SELECT * { ~A ~B BIND(?c - ?a AS ?f) FILTER(?f ~r ~w && ABS(?f) ~r ~w) }",
           "SELECT * { ~A :s1 :v|:u ?z . ~B ?y :u ?h FILTER(~C && ?h ~r ?z) }"),
    {0},
};

START_TEST(theta_joins_find_every_pair)
{
    static const char *const STATEMENTS[] = {
        ":s@ :in ~k ; :v ~N ; :u ~N ~m . ", ":s@ :in ~k ; :v ~T ; :u ~T ~m . ",
        ":s@ :in ~k ; :v ~S ; :u ~S ~m . ", ":s@ :in ~k ; :v ~l ; :u ~l ~m . "};
    Workload workload = {.grammar = COMPARISONS,
                         .statements = STATEMENTS[_i % G_N_ELEMENTS(STATEMENTS)],
                         .n_statements = 36,
                         .query = "~Q",
                         .sign = "theta join",
                         .uses_naive = true};
    check_workload(&workload, _i, 80);
}
END_TEST

/* The plan as written tests the members one by one, and the optimised one hashes them. Under `!`
 * an error and false differ. */
START_TEST(long_lists_have_the_truth_of_their_tests)
{
    static const char *const MEMBERS[] = {"~n", "~t", "~s", "~l"};
    static const char *const TESTED[] = {"?a", "?a", "(?a + 0)", "LCASE(?a)", "IRI(STR(?a))"};
    g_autofree char *test =
        g_strdup_printf(" || %s = %s", TESTED[_i % G_N_ELEMENTS(TESTED)], MEMBERS[_i % 4]);
    g_autofree char *tests = repeat("false", test, 28, "");
    g_autofree char *query = g_strdup_printf(
        "SELECT * { { ?x :v ?a FILTER(%s) } UNION { ?y :v ?a FILTER(!(%s)) } UNION { :s1 :v ?b } }",
        tests, tests);
    Workload workload = {.grammar = COMPARISONS,
                         .statements = ":s@ :v ~l, ~t, ~n . ",
                         .n_statements = 60,
                         .query = query,
                         .sign = " IN \\("};
    check_workload(&workload, _i, 10);
}
END_TEST

/* Chains that are long enough for the searches to give way to a materialised path. */
static const GrammarSymbol PATHS[] = {
    SYMBOL('d', "0", "1", "2", "3", "4", "5", "6", "7", "8", "9"),
    SYMBOL('m', "", "", "", "", "", "", "", "", "; :v ~d", "; :v ~d, 'x'", "; :side :n~d~d",
           "; a :B"),
    SYMBOL('P', ":next+", ":next*", "^:next*", "^:next+", "(:next|:side)*", "(:next/:next)+",
           "(:next+/:side?)"),
    SYMBOL('v', "?a", "?b", "?b"),
    SYMBOL('R', "FILTER NOT EXISTS { ?b :next [] }", "FILTER NOT EXISTS { [] :next ~v }",
           "MINUS { ?b :next [] }", "OPTIONAL { ?b :next ?z } FILTER(!BOUND(?z))", "~v a :B .",
           "?b :v ?u FILTER(?u > ~d)", "?b :v ?u FILTER(?u > 7 || ?a = :n3)", "~v :v [] .",
           "?b :side ?s . ?s a :A .", "FILTER(STRENDS(STR(~v), '~d~d'))",
           "FILTER(?a != ?b) ?b a :B .", "FILTER(?b = :absent || ?b > 5)",
           "?b :side ?s FILTER NOT EXISTS { ?s :v ?u }"),
    SYMBOL('U', "{ ?a a :A } UNION { VALUES ?a { :absent 7 } }"),
    SYMBOL('A', "?a a :A .", "?a a :A .", "?a :v ?w .", "", "VALUES ?a { :n1 :n2 :absent UNDEF }"),
    SYMBOL('Q', "SELECT * { ~A ?a ~P ?b . ~R ~R }", "SELECT ?b { ~A ?a ~P ?b . ~R }",
           "SELECT DISTINCT ~v { ~A ?a ~P ?b . ~R }",
           "SELECT DISTINCT ~v ?u { ~A ?a ~P ?b . ~R ~R }",
           "SELECT * { ?a a :A OPTIONAL { ?a ~P ?b . ~R } }",
           "SELECT * { ~U FILTER EXISTS { ?a ~P ?b . ~R } }"),
    {0},
};

START_TEST(tests_at_the_ends_of_paths_keep_the_solutions)
{
    Workload workload = {.grammar = PATHS,
                         .statements = ":n@ a :A ; :next :n# ~m . ",
                         .n_statements = 150,
                         .query = "~Q",
                         .sign = "match \\?a \\S+ \\?b\\n +one by one"};
    check_workload(&workload, _i, 30);
}
END_TEST

static const GrammarSymbol GRAPHS[] = {
    SYMBOL('d', "0", "1", "2", "3", "4", "5", "6", "7", "8", "9"),
    SYMBOL('i', ":i~d", ":j~d", ":g~d", ":g1~d"),
    SYMBOL('p', ":p", ":p", ":q", ":r~d"),
    SYMBOL('v', "?x", "?y", "?z", "?x", "?y", "?g", "?h"),
    SYMBOL('T', "~v ~p ~v .", "~v ~p ~v .", "~v ~p ~i .", "~v ?p ~v .", "~v ~p+ ~v .",
           "~v ~p* ~v .", "~i ~p? ~v .", "~v :absent ~v ."),
    SYMBOL('P', "~T", "~T", "~T ~T", "~T OPTIONAL { ~T }", "OPTIONAL { ~T }", "{ ~T } UNION { ~T }",
           "~T MINUS { ~T }", "FILTER NOT EXISTS { ~T }", "VALUES ~v { ~i UNDEF } ~T",
           "{ ~T } UNION { BIND(~i AS ?x) }", "SELECT (COUNT(*) AS ?x) { ?y ~p ?z }",
           "SELECT ?x (COUNT(*) AS ?y) { ?x ~p [] } GROUP BY ?x", "~T GRAPH ?k { ~T }",
           "GRAPH :g1 { ~T }"),
    SYMBOL('A', "GRAPH ?g { ?x ~p ?y }", "GRAPH ?g { ~i ~p ?x }", "GRAPH :g~d { ?x ?q ?y }",
           "VALUES (?x ?h) { (~i UNDEF) (~i :g2) (UNDEF UNDEF) (:absent UNDEF) (~i UNDEF) }"),
    SYMBOL('Q', "SELECT * { GRAPH ?h { ~P } }", "SELECT * { ~A GRAPH ?h { ~P } }",
           "SELECT DISTINCT ?h { ~A GRAPH ?h { ~P } }",
           "SELECT * { ~A OPTIONAL { GRAPH ?h { ~P } } }",
           "SELECT * { ~A FILTER EXISTS { GRAPH ?h { ~P } } }"),
    {0},
};

START_TEST(the_index_across_graphs_hides_no_solution)
{
    Workload workload = {.grammar = GRAPHS,
                         .statements = ":g@ { ~i ~p ~i, ~d . ~i ~p ~i } ",
                         .n_statements = 30,
                         .query = "~Q",
                         .sign = "graph \\?h",
                         .uses_naive = true};
    check_workload(&workload, _i, 100);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, theta_joins_find_every_pair, 0, 8);
    tcase_add_loop_test(tests, tests_at_the_ends_of_paths_keep_the_solutions, 0, 3);
    tcase_add_loop_test(tests, long_lists_have_the_truth_of_their_tests, 0, 20);
    tcase_add_loop_test(tests, the_index_across_graphs_hides_no_solution, 0, 4);
}
