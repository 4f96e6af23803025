/* Random queries over the whole algebra, on random datasets: the optimised plan, the plan as
 * written and the definitions must agree. RHOPATH_SEED gives other cases, and
 * RHOPATH_RANDOM_SCALE more. */
#include "tests/exec/naive.h"
#include "tests/support/isomorphic.h"
#include "tests/support/random_rdf.h"

enum {
    N_DATASETS = 16,
    QUERIES_PER_DATASET = 250,
    DEPTH = 3
};

/* A grammar. In a production, "%X" is the symbol X. The first `n_leaves` productions of a symbol
 * are those that do not lead back to it, and the only ones that are used far down. */
typedef struct {
    char name;
    int n_leaves;
    const char *const *productions;
} Symbol;

#define ONE_OF(...) ((const char *const[]){__VA_ARGS__, NULL})

static const Symbol GRAMMAR[] = {
    {'v', 0, ONE_OF("?a", "?b", "?c", "?d")},
    {'i', 0, ONE_OF(":a", ":b", ":c", ":g", ":h")},
    {'k', 0, ONE_OF("%i", "%i", "%i", "1", "2", "\"s\"", ":absent")},
    {'p', 0, ONE_OF(":p", ":p", ":q")},
    {'s', 0, ONE_OF("%v", "%v", "%v", "%v", "%v", "%v", "%i", "[]")},
    {'o', 0, ONE_OF("%v", "%v", "%v", "%v", "%v", "%k")},
    {'u', 0, ONE_OF("%k", "%i", "UNDEF")},
    /* A statement of the data. */
    {'D', 0,
     ONE_OF("%i %p %i . ", "%i %p %i . ", "%i %p %i . ", "%i %p 1 . ", "%i %p 2, \"s\" . ")},
    /* Statements among more terms, so that batches fill and EXISTS runs as a semi-join. */
    {'n', 0, ONE_OF("%i", "%i0", "%i1", "%i2")},
    {'M', 0, ONE_OF("%n %p %n, %n . %n %p %n . :a %p %n . %n :p :b . ")},
    /* A pattern. */
    {'T', 0,
     ONE_OF("%s %p %o . ", "%s %p %o . ", "%s %p %o . ", "%s %p %o . ", "%s %p %o . ",
            "%s ?e %o . ", "%s %v %o . ", "%s %p* %o . ", "%s %p+ %o . ", "%s %p? %o . ",
            "?a %p ?b . ?b %p ?c . ?c %p ?a . ", "%s %p %o . ", "%Y")},
    /* A longer cycle. */
    {'y', 0, ONE_OF("%p", "%p", "%p", "%p", "^%p", "^%p", "%p+", "%p?", "?e")},
    {'Y', 0,
     ONE_OF("?a %y ?b . ?b %y ?c . ?c %y ?d . ?d %y ?a . ",
            "?a %y ?b, ?c, ?d . ?b %y ?c, ?d . ?c %y ?d . ", "%v %y [ %y [ %y %v ] ; %y %o ] . ")},
    /* An element of a group. */
    {'E', 4,
     ONE_OF("%T", "%T", "%T", "VALUES (?a ?c) { (%u %u) (%u %u) (%u %u) } ",
            "VALUES %v { %u %u %u } ", "%G ", "%G UNION %G ", "OPTIONAL %G ", "OPTIONAL %G ",
            "MINUS %G ", "?c %p ?d FILTER(%v = ?c) ", "[] %p ?d FILTER(%W = %W) ", "%Y FILTER(%C) ",
            "OPTIONAL %G FILTER(!BOUND(%v)) ", "FILTER(%C) ", "FILTER(%C) ", "FILTER %X ",
            "BIND(%V AS ?e) ", "{ BIND(%V AS %v) } ", "GRAPH %v %G ", "GRAPH %i %G ", "{ %Q } ")},
    {'G', 0, ONE_OF("{ %E}", "{ %T%E}", "{ %T%E}", "{ %E%E}", "{ %E%E%E}", "{ %T%E%E}")},
    {'X', 0, ONE_OF("EXISTS %G", "NOT EXISTS %G", "EXISTS { %T%T}", "NOT EXISTS { %TFILTER(%C) }")},
    /* A condition, and a value. */
    {'C', 12,
     ONE_OF("BOUND(%v)", "!BOUND(%v)", "%v = %k", "%v != %o", "%v != %v", "sameTerm(%o, %v)",
            "isIRI(%v)", "%v IN (%k, %i, %i)", "%v = %v", "%v < 2", "%v = %v", "sameTerm(%v, %v)",
            "(%C) && (%C)", "(%C) || (%C)", "%X", "!(%C)")},
    {'W', 0, ONE_OF("%v", "?d", "?d", "STR(?d)", "STR(%v)", "%v + 1", "COALESCE(%v, %o)")},
    {'V', 3, ONE_OF("%v", "%k", "COALESCE(%v, %k)", "IF(%C, %v, %k)", "%X")},
    /* An aggregate, and a query. Where it has a slice, its order is total. */
    {'A', 0,
     ONE_OF("COUNT(*)", "COUNT(*)", "COUNT(%v)", "COUNT(DISTINCT %v)", "COUNT(DISTINCT *)",
            "MIN(%v)", "MAX(%V)", "SUM(%v)")},
    {'Q', 0,
     ONE_OF("SELECT * %G", "SELECT ?a ?b %G", "SELECT %v %G", "SELECT DISTINCT ?a ?c %G",
            "SELECT DISTINCT %v %G", "SELECT ?a (%A AS ?d) %G GROUP BY ?a",
            "SELECT ?b ?c (%A AS ?e) %G GROUP BY ?b ?c", "SELECT (%A AS %v) %G",
            "SELECT ?b %G GROUP BY ?b HAVING(%A > 1)",
            "SELECT ?a ?b %G ORDER BY DESC(%v) ?a ?b LIMIT 3",
            "SELECT DISTINCT ?c %G ORDER BY DESC(?c) OFFSET 1 LIMIT 2")},
    /* Literals that are equal in many ways, and equi-joins. */
    {'l', 0,
     ONE_OF("%i", "1", "01", "1.0", "1e0", "0.1", "0.1e0", "'0.1'^^xsd:float", "0", "-0e0",
            "'NaN'^^xsd:double", "16777217", "16777216", "'16777216'^^xsd:float", "true",
            "'1'^^xsd:boolean", "'1'", "'1'@en", "'1'^^:unknown", "'x'^^xsd:integer",
            "'2020-01-01T01:00:00+01:00'^^xsd:dateTime", "'2020-01-01T00:00:00'^^xsd:dateTime",
            "'2020-01-01Z'^^xsd:date", "'2020-01-01'^^xsd:date", "'P1D'^^xsd:duration",
            "'PT24H'^^xsd:dayTimeDuration")},
    {'L', 0, ONE_OF("%i :p %l, %l, %l ; :q %l, %l, %l . ")},
    {'f', 0, ONE_OF("?a", "?a", "?a", "STR(?a)", "?a + 0", "COALESCE(?a, 1)")},
    {'g', 0, ONE_OF("?b", "?b", "?b", "STR(?b)", "-?b", "IF(?d = :a, ?b, ?d)")},
    {'e', 0, ONE_OF("%f = %g", "%g = %f", "sameTerm(%f, %g)", "%f = %g && %v = %v")},
    {'h', 0, ONE_OF("?c %p ?a", "?c :p|:q ?a", ":a :p ?c OPTIONAL { :g %p ?a }")},
    {'j', 0,
     ONE_OF("?d %p ?b", "?d :p|:q ?b", "?d %p ?b, %l", "{ ?d :p [] OPTIONAL { ?d %p ?b, %l } }",
            "{ SELECT DISTINCT ?b { ?d %p ?b } }", "?d %p ?e BIND(+?e AS ?b)",
            "?d %p ?e BIND(STR(?e) AS ?b)")},
    {'J', 0,
     ONE_OF("SELECT * { %h . %j FILTER(%e) }", "SELECT DISTINCT %v { %h . %j FILTER(%e) }",
            "SELECT * { %h . ?d %p ?e BIND(%f AS ?f) BIND(STR(?e) AS ?b) FILTER(?f = ?b) }",
            "SELECT * { %h OPTIONAL { %j FILTER(%e) } }",
            "SELECT * { %h FILTER NOT EXISTS { %j FILTER(%e) } }")},
    {'R', 0,
     ONE_OF("SELECT * %G", "SELECT * %G", "SELECT * %G", "%Q", "%Q",
            "SELECT * { VALUES %v { %u } { %Q } }",
            "SELECT DISTINCT %v { %E%T%T FILTER(%v != %v) }",
            "SELECT * { :a %p %v OPTIONAL { %Q } }")},
};

static const char *const DATASETS[] = {
    "%D%D%D%D%D%D%D%D%D%D%D%D :g { %D%D%D%D%D%D%D%D } :h { %D%D%D%D } :a { %D }",
    "%D%D%D%D%D%D%M%M%M%M%M%M%M%M%M%M%M%M :g { %D%D%M%M%M%M } :h { %D%M }",
};

static void expand(GString *out, const char *text, int depth, GRand *random)
{
    for (; *text; text++) {
        if (*text != '%') {
            g_string_append_c(out, *text);
            continue;
        }
        const Symbol *symbol = GRAMMAR;
        for (text++; symbol->name != *text; symbol++)
            continue;
        int count = depth <= 0 && symbol->n_leaves
                        ? symbol->n_leaves
                        : (int)g_strv_length((char **)symbol->productions);
        expand(out, symbol->productions[g_rand_int_range(random, 0, count)],
               depth - (symbol->n_leaves > 0), random);
    }
}

static char *generate(const char *text, int depth, GRand *random)
{
    GString *out = g_string_new(NULL);
    expand(out, text, depth, random);
    return g_string_free(out, FALSE);
}

static void compare(const TestData *data, const Query *query, const GPtrArray *expected,
                    const char *turtle)
{
    g_autofree char *wanted = abbreviate(expected, false);
    for (int plain = 0; plain < 2; plain++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(GPtrArray) rows =
            run(data, query, &(ExecOptions){.unoptimised = plain}, NULL, &error);
        ASSERT_NO_ERROR(error);
        g_autofree char *got = abbreviate(rows, false);
        if (strcmp(got, wanted) != 0)
            ck_abort_msg("%s%s\non %s\ngives %.500s\nnot   %.500s", query->source.text,
                         plain ? " (unoptimised)" : "", turtle, got, wanted);
    }
}

static void check_queries(int number, const char *dataset, const char *queries, int count)
{
    const char *seed = g_getenv("RHOPATH_SEED");
    g_autoptr(GRand) random = g_rand_new_with_seed(
        (guint32)(number + (seed ? g_ascii_strtoull(seed, NULL, 10) * N_DATASETS : 0)));
    g_autofree char *turtle = generate(dataset, 0, random);
    g_autoptr(TestData) data = test_data_new(turtle);
    int n_with_rows = 0;
    for (int i = 0; i < random_cases(count); i++) {
        g_autofree char *text = generate(queries, 1 + i % DEPTH, random);
        g_autoptr(Query) query = try_parse(data, text, NULL); /* BIND may break a rule of scope. */
        g_autoptr(GPtrArray) expected = query ? naive_select(query, &data->dataset) : NULL;
        if (!expected)
            continue;
        compare(data, query, expected, turtle);
        n_with_rows += expected->len > 0;
    }
    ck_assert_int_gt(n_with_rows, random_cases(count) / 4);
}

START_TEST(agrees_with_the_definitions)
{
    check_queries(_i, DATASETS[_i % G_N_ELEMENTS(DATASETS)], "%R", QUERIES_PER_DATASET);
}
END_TEST

START_TEST(equijoins_match_equal_values)
{
    check_queries(_i, "%L%L%L%L%L%L%L%L", "%J", 100);
}
END_TEST

/* The definitions would be too slow on hubs, so the plan as written is the judge. */
START_TEST(cycles_pass_through_hubs)
{
    g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
    g_autofree char *hubs =
        repeat("%D%D%D%D%D%D%D%D :b :p :i0, :i1, :m2 . :o0 :p :a . :m3 :p :m4 .",
               ":i@ :p :a . :a :p :m@ . :m@ :p :b . :b :p :o@ . ", 66, "");
    g_autofree char *turtle = generate(hubs, 0, random);
    g_autoptr(TestData) data = test_data_new(turtle);
    for (int i = 0; i < random_cases(4); i++) {
        g_autofree char *text = generate(
            i % 2 ? "SELECT * { ?a :p ?b . ?c :p ?d . ?b :p ?c . ?d :p ?a FILTER(%v != %o) }"
                  : "SELECT DISTINCT %v { ?a :p ?b . ?b :p ?c . ?c %p ?d . ?d :p ?a }",
            0, random);
        g_autoptr(Query) query = parse(data, text);
        g_autoptr(GPtrArray) expected =
            run(data, query, &(ExecOptions){.unoptimised = true}, NULL, NULL);
        compare(data, query, expected, turtle);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, agrees_with_the_definitions, 0, N_DATASETS);
    tcase_add_loop_test(tests, equijoins_match_equal_values, 0, 4);
    tcase_add_loop_test(tests, cycles_pass_through_hubs, 0, 2);
}
