/* Random queries on edge values, on enough rows to reach the vectorised paths and the value index:
 * the optimised plan, the plan as written and the definitions must agree. */
#include "tests/exec/naive.h"
#include "tests/support/random_rdf.h"
#include "tests/support/random_values.h"

enum {
    N_SUBJECTS = 150,
    N_RUNS = 3 /* Later runs find the caches and indexes of the first. */
};

/* In a form, ~ is an expression, @ a constant, and [a|b] a choice. */
static char *fill(const char *form, GRand *random, ValueFamily family)
{
    GString *out = g_string_new(NULL);
    for (; *form; form++) {
        if (*form == '~') {
            random_expression(out, random, family, g_rand_int_range(random, 1, 3));
        } else if (*form == '@') {
            random_value(out, random, family);
        } else if (*form == '[') {
            g_autofree char *list = g_strndup(form + 1, strcspn(form + 1, "]"));
            g_auto(GStrv) choices = g_strsplit(list, "|", -1);
            g_autofree char *choice =
                fill(random_choice(random, (const char *const *)choices), random, family);
            g_string_append(out, choice);
            form += strlen(list) + 1;
        } else {
            g_string_append_c(out, *form);
        }
    }
    return g_string_free(out, FALSE);
}

static TestData *random_data(GRand *random, ValueFamily family)
{
    g_autofree char *form =
        repeat("", ":s@ :p $ [|, $] [; :q $|; :q $|] ; :in :g[0|1|2|3] . ", N_SUBJECTS, "");
    g_autofree char *turtle = fill(g_strdelimit(form, "$", '@'), random, family);
    return test_data_new(turtle);
}

static char *answer(const TestData *data, const Query *query, bool unoptimised, bool ordered)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) rows =
        run(data, query, &(ExecOptions){.unoptimised = unoptimised}, NULL, &error);
    ASSERT_NO_ERROR(error);
    return abbreviate(rows, ordered);
}

static void check_same(const Query *query, const char *what, const char *got, const char *wanted)
{
    if (strcmp(got, wanted) != 0)
        ck_abort_msg("%s\n%s gives %.400s\nnot %.400s", query->source.text, what, got, wanted);
}

/* Each run must also give its rows in the order of the first. */
static void check_forms(const TestData *data, GRand *random, ValueFamily family,
                        const char *const *forms, int count)
{
    int n_with_rows = 0;
    for (int i = 0; i < random_cases(count); i++) {
        g_autofree char *text = fill(random_choice(random, forms), random, family);
        g_autoptr(Query) query = parse(data, text);
        g_autofree char *first = answer(data, query, false, true);
        for (int again = 1; again < N_RUNS; again++) {
            g_autofree char *later = answer(data, query, false, true);
            check_same(query, "a later run", later, first);
        }
        bool ordered = strstr(text, "ORDER BY");
        g_autofree char *optimised = answer(data, query, false, ordered);
        g_autofree char *plain = answer(data, query, true, ordered);
        check_same(query, "the optimised plan", optimised, plain);
        g_autoptr(GPtrArray) rows = i % 8 ? NULL : naive_select(query, &data->dataset);
        g_autofree char *defined = rows ? abbreviate(rows, ordered) : NULL;
        if (defined)
            check_same(query, "the plan as written", plain, defined);
        n_with_rows += *plain != '\0';
    }
    ck_assert_int_gt(n_with_rows, random_cases(count) / 8);
}

static void check_queries(int number, const char *const *forms, int count)
{
    g_autoptr(GRand) random = random_seeded(number);
    g_autoptr(TestData) data = random_data(random, number % N_VALUE_FAMILIES);
    check_forms(data, random, number % N_VALUE_FAMILIES, forms, count);
}

/* A sum of doubles depends on the order of its rows, so each sum here has one pattern. */
START_TEST(operators_take_typed_columns)
{
    static const char *const forms[] = {
        "SELECT * { ?s :p ?a OPTIONAL { ?s :q ?b } FILTER(~) }",
        "SELECT * { ?s :p ?a ; :q ?b BIND(~ AS ?c) }",
        "SELECT ?c (COUNT(*) AS ?n) { ?s :p ?a ; :q ?b BIND(~ AS ?c) } GROUP BY ?c",
        "SELECT ?g ([MIN|MAX|COUNT]([|DISTINCT] ~) AS ?n) { ?s :in ?g ; :p ?a ; :q ?b } GROUP BY "
        "?g",
        "SELECT ([MIN|MAX|COUNT]([|DISTINCT] ~) AS ?n) { ?s :p ?a OPTIONAL { ?s :q ?b } }",
        "SELECT ?s ([SUM|AVG](~) AS ?n) { ?s :p ?a BIND(@ AS ?b) } GROUP BY ?s",
        "SELECT ?s ?a ?b [|?x] { ?s :p ?x OPTIONAL { ?s :q ?b } "
        "BIND([?x + @|?x / ?b|ROUND(?x)|IF(?x < @, ?x, ?b)|YEAR(?x)|COALESCE(?y, ?x)] AS ?a) "
        "[|BIND(@ AS ?y)] FILTER(~) }",
        "SELECT ([MIN|MAX|COUNT](~) AS ?n) { ?s :p ?x BIND([-?x|?x * @|STRLEN(?x)] AS ?a) "
        "BIND([?a + 1|STR(?a)|@] AS ?b) }",
        "SELECT (MAX(?a) AS ?n) { ?s :p ?x BIND(COALESCE(?y, ?x) AS ?a) BIND(@ AS ?y) }",
        "SELECT ?s { ?s :p ?a ; :q ?b BIND(~ AS ?c) BIND(STR(?s) AS ?d) } "
        "ORDER BY DESC(?c) [?s|?d] LIMIT 9",
        "SELECT ?s { ?s :p ?a ; :q ?b } ORDER BY [ASC|DESC](~) ?s LIMIT [1|7|100]",
        NULL};
    check_queries(_i, forms, 60);
}
END_TEST

START_TEST(ranges_keep_every_row)
{
    static const char *const forms[] = {
        "SELECT * { ?s :p ?a FILTER(?a [<|<=|>|>=|=] @) }",
        "SELECT * { ?s :p ?a FILTER(@ [<|<=|>|>=|=] ?a) }",
        "SELECT ?s { ?s :p ?a FILTER(?a [>|>=] @ && ?a [<|<=] @) }",
        "SELECT DISTINCT ?g { ?s :p ?a ; :in ?g FILTER([?a|STR(?a)] [<|>=|=] [@|STR(@)|(@ + 1)]) }",
        "SELECT * { ?s :p ?a FILTER(STRSTARTS([?a|STR(?a)], [@|'a'|'b'|'1'|'2020'|'\u00e9'])) }",
        "SELECT * { ?s :p ?a FILTER(REGEX(?a, '^[A|b|\u00e9|ab][|*|?|+|{0}|.|$][|a]'[||, 'i'])) }",
        "SELECT * { ?s :p ?a FILTER(REGEX(?a, '[^b\\u007Ca|b]')) }",
        "SELECT * { ?s :q ?b OPTIONAL { ?s :p ?a FILTER(?a > @) } FILTER(?b <= @) }",
        NULL};
    check_queries(_i, forms, 120);
}
END_TEST

/* The strings sort last, but STR() of the IRIs before them is greater. */
START_TEST(a_prefix_of_str_spans_kinds_of_term)
{
    static const char *const forms[] = {
        "SELECT * { ?s :p ?a FILTER(STRSTARTS(STR(?a), '[a12|http://example.org/o12]')) }", NULL};
    g_autoptr(GRand) random = random_seeded(0);
    g_autofree char *text = repeat("", _i ? ":s@ :p :o@, 'a@' . " : ":s@ :p :o@ . ", 200, "");
    g_autoptr(TestData) data = test_data_new(text);
    check_forms(data, random, VALUES_ANY, forms, 8);
}
END_TEST

/* With one pattern, ties come in the order of the scan under every plan. */
START_TEST(top_rows_come_from_the_index)
{
    static const char *const forms[] = {
        "SELECT * { ?s :p ?a } ORDER BY [ASC|DESC](?a) [|DESC(?s)] LIMIT [1|5|17|90|999] "
        "[|OFFSET 16]",
        "SELECT * { ?s :in ?g } ORDER BY [ASC|DESC](?g) DESC(?s) LIMIT [3|50]",
        "SELECT * { ?s :p ?a FILTER([~|?a < @|?a >= @]) } ORDER BY [ASC|DESC](?a) LIMIT [1|5|40]",
        "SELECT ?s ?g { ?s :p ?a ; :in ?g [|MINUS { ?s :q ?b }|OPTIONAL { ?s :q ?b }] } "
        "ORDER BY [ASC|DESC](?a) DESC(?g) ?s LIMIT [3|30]",
        NULL};
    check_queries(_i, forms, 40);
}
END_TEST

/* Random trees and cycles of patterns, among few terms, so that rows multiply. */
START_TEST(counts_agree_with_enumeration)
{
    static const char *const forms[] = {
        "SELECT (COUNT([*|?b|?d]) AS ?n) { ?a [:p|:q|:r|?p|:r+|:r?] [?b|?b|?a|:s1] }",
        "SELECT ?k (COUNT([*|?c]) AS ?n) ([SUM|AVG|MAX|COUNT]([|DISTINCT] ?v) AS ?m) { "
        "?a :v ?v ; :p ?b . ?b [:p|:q|^:q|:r|:r*] ?c . [?a|?b|?c] [:p|:q|:r|?p|:none] "
        "[?d|?d|?a|:s1] "
        "[|. ?d :q ?e|. ?c :r ?e] [||FILTER(?a != ?c)|OPTIONAL { ?c :r ?f }] "
        "BIND([?a|?b|?v|?e|1] AS ?k) } GROUP BY ?k",
        "SELECT (COUNT([*|DISTINCT *]) AS ?n) { ?a [:p|:q] ?b . ?b [:p|^:p|:r] ?c . "
        "[?b|?c] [:p|:q|:r+] ?d . [?a|?c|?d] [:q|:r] ?e [|. ?e :q ?f] }",
        "SELECT * { ?a :r [?z|:s1] { SELECT ?a (COUNT(*) AS ?n) { ?a :p ?b . ?b :q ?c . ?c :p ?d } "
        "GROUP BY ?a } }",
        "SELECT ?a { ?a :v ?v FILTER EXISTS { SELECT ?a { ?a :p ?b . ?b :q ?c } GROUP BY ?a "
        "HAVING(COUNT(*) > 5) } }",
        "SELECT * { GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?a :p ?b . ?b :p ?c . ?c :p ?d } } }",
        NULL};
    g_autoptr(GRand) random = random_seeded(_i);
    g_autoptr(GString) turtle = g_string_new(NULL);
    for (int i = 0; i < 120; i++) {
        const char *predicate = RANDOM_CHOICE(random, "p", "p", "p", "q", "q", "r");
        g_string_append_printf(
            turtle, "%s { :s%d :%s :s%d } ", RANDOM_CHOICE(random, "", "", ":g", ":h"),
            g_rand_int_range(random, 0, 12), predicate, g_rand_int_range(random, 0, 12));
        if (i >= 10)
            continue;
        g_string_append_printf(turtle, ":s%d :v ", i);
        random_value(turtle, random, VALUES_EXACT);
        g_string_append(turtle, " . ");
    }
    g_autoptr(TestData) data = test_data_new(turtle->str);
    check_forms(data, random, VALUES_EXACT, forms, 60);
}
END_TEST

/* The rows that the first operator gives in a run. */
static uint64_t count_scanned(const TestData *data, const char *text, size_t max_bytes)
{
    g_autoptr(Query) query = parse(data, text);
    g_autoptr(Budget) budget = budget_new(0, max_bytes);
    g_autoptr(Cursor) cursor = cursor_new(query, &data->dataset, NULL, budget, NULL);
    g_autoptr(GPtrArray) rows = drain(cursor, NULL);
    ck_assert_ptr_nonnull(rows);
    g_autofree char *plan = cursor_explain(cursor, true);
    const char *first = strstr(plan, "\"children\"");
    return g_ascii_strtoull(strstr(first, "\"rows\":") + strlen("\"rows\":"), NULL, 10);
}

static TestData *numbered_data(void)
{
    g_autofree char *text = repeat("", ":s@ :name 'n@' ; :p @ . ", 8000, "");
    return test_data_new(text);
}

static const char *const SELECTIVE[] = {
    "SELECT * { ?s :p ?a FILTER(?a >= 100 && ?a < 120) }",
    "SELECT * { ?s :name ?n ; :p ?a FILTER(7990 < ?a) }",
    "SELECT * { ?s :name ?n FILTER(REGEX(?n, '^n123')) }",
    "SELECT * { ?s :name ?n ; :p ?a } ORDER BY DESC(?a) LIMIT 10",
};

START_TEST(a_second_run_reads_a_slice)
{
    g_autoptr(TestData) data = numbered_data();
    ck_assert_uint_eq(count_scanned(data, SELECTIVE[_i], 0), 8000);
    ck_assert_uint_le(count_scanned(data, SELECTIVE[_i], 0), 50);
}
END_TEST

START_TEST(a_query_without_memory_for_the_index_scans)
{
    g_autoptr(TestData) data = numbered_data();
    for (int i = 0; i < 3; i++)
        ck_assert_uint_eq(count_scanned(data, SELECTIVE[0], 300 << 10), 8000);
}
END_TEST

START_TEST(intermediate_results_get_no_ids)
{
    static const char *const queries[] = {
        "SELECT (SUM(?a / 7) AS ?n) { ?s :p ?a }",
        "SELECT (AVG(?t) AS ?n) { ?s :p ?a BIND(?a * 1.5 AS ?t) }",
        "SELECT ?t { ?s :p ?a BIND(?a / 7 AS ?t) FILTER(?t < 1) }",
        "SELECT (?a + 0.5 AS ?t) { ?s :p ?a } ORDER BY ?t LIMIT 3",
    };
    g_autoptr(TestData) data = numbered_data();
    for (size_t i = 0; i < G_N_ELEMENTS(queries); i++) {
        g_autoptr(Query) query = parse(data, queries[i]);
        g_autoptr(Budget) budget = budget_new(0, 0);
        g_autoptr(Cursor) cursor = cursor_new(query, &data->dataset, NULL, budget, NULL);
        g_autoptr(GPtrArray) rows = drain(cursor, NULL);
        ck_assert_uint_gt(rows->len, 0);
        ck_assert_uint_lt(dict_end(cursor_terms(cursor)) - dict_end(data->terms), 400);
    }
}
END_TEST

/* Each step of the chain multiplies the solutions by 30. */
START_TEST(counts_without_enumerating)
{
    g_autofree char *objects = repeat(":s@ :p :s0", ", :s#", 29, " . ");
    g_autofree char *turtle = repeat("", objects, 30, "");
    g_autoptr(TestData) data = test_data_new(turtle);
    for (size_t steps = 11; steps <= 12; steps++) {
        g_autofree char *text = repeat("SELECT (COUNT(*) AS ?n) { ", "?x@ :p ?x# . ", steps, "}");
        g_autoptr(Query) query = parse(data, text);
        g_autoptr(GError) error = NULL;
        g_autoptr(GPtrArray) rows = run(data, query, NULL, NULL, &error);
        g_autofree char *count = rows ? abbreviate(rows, false) : NULL;
        ck_assert_str_eq(count ? count : error->message,
                         steps == 11 ? "531441000000000000"
                                     : "an aggregate has 2^63 solutions or more");
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, operators_take_typed_columns, 0, N_VALUE_FAMILIES);
    tcase_add_loop_test(tests, ranges_keep_every_row, 0, 2 * N_VALUE_FAMILIES);
    tcase_add_loop_test(tests, a_prefix_of_str_spans_kinds_of_term, 0, 2);
    tcase_add_loop_test(tests, top_rows_come_from_the_index, 0, N_VALUE_FAMILIES);
    tcase_add_loop_test(tests, counts_agree_with_enumeration, 0, 4);
    tcase_add_loop_test(tests, a_second_run_reads_a_slice, 0, G_N_ELEMENTS(SELECTIVE));
    tcase_add_test(tests, a_query_without_memory_for_the_index_scans);
    tcase_add_test(tests, intermediate_results_get_no_ids);
    tcase_add_test(tests, counts_without_enumerating);
}
