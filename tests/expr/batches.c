/* Programs on many rows, the order of terms, and aggregates. */
#include "engine/expr/aggregate.h"
#include "engine/expr/order.h"
#include "tests/expr/fixture.h"

/* Ascending. A leading space marks a tie with the term before. */
static const char *const ordered[] = {
    "error",
    "BNODE()",
    ":a",
    ":a\\/b",
    ":b",
    "'NaN'^^xsd:double",
    "'-INF'^^xsd:float",
    "-100000000000000000000000001",
    "-100000000000000000000000000",
    " -1e26",
    "0",
    " -0e0",
    "0.1",
    " 0.1e0",
    "'0.1'^^xsd:float",
    "1",
    " 01",
    " 1.0",
    " '1'^^xsd:byte",
    "9007199254740992",
    "9007199254740993",
    "'INF'^^xsd:double",
    "false",
    "true",
    " '1'^^xsd:boolean",
    "'1999'^^xsd:gYear",
    "'2000-01-01T01:00:00+02:00'^^xsd:dateTime",
    "'2000-01-01'^^xsd:date",
    "'2000-01-01T00:00:00Z'^^xsd:dateTime",
    " '2000-01-01T00:00:00'^^xsd:dateTime",
    "'2000-01-01T00:00:00.000000001Z'^^xsd:dateTime",
    "'P27D'^^xsd:duration",
    "'P1M'^^xsd:duration",
    "'P32D'^^xsd:duration",
    "''",
    "'\\n'",
    "'A'",
    "'a'",
    "'a'@de",
    "'a'@en",
    "'b'",
    "'é'",
    "'x'^^:t",
    "'x'^^xsd:integer",
};

enum {
    N_TERMS = G_N_ELEMENTS(ordered),
    N_PAIRS = N_TERMS * N_TERMS,
};

static void intern_ordered(Fixture *fixture, Id ids[N_TERMS])
{
    for (size_t i = N_TERMS; i-- > 0;)
        ids[i] = fixture_term(fixture, ordered[i]);
}

START_TEST(terms_have_one_total_order)
{
    g_auto(Fixture) fixture = fixture_new("1");
    Id ids[N_TERMS];
    intern_ordered(&fixture, ids);
    Id expected[N_TERMS] = {0};
    for (size_t i = 1; i < N_TERMS; i++)
        expected[i] = expected[i - 1] + (ordered[i][0] != ' ');
    for (size_t i = 0; i < N_PAIRS; i++) {
        size_t a = i / N_TERMS;
        size_t b = i % N_TERMS;
        int order = order_compare(fixture.evaluator, ids[a], ids[b]);
        ck_assert_msg((order < 0) == (expected[a] < expected[b]) &&
                          (order > 0) == (expected[a] > expected[b]),
                      "%s and %s", ordered[a], ordered[b]);
    }
    order_rank(fixture.evaluator, ids, N_TERMS);
    ck_assert_mem_eq(ids, expected, sizeof ids);
}
END_TEST

/* Evaluates and filters every pair of terms as ?a and ?b, and returns the values in a text. */
static char *run_on_pairs(const char *expression)
{
    g_auto(Fixture) fixture = fixture_new(expression);
    Id ids[N_TERMS];
    intern_ordered(&fixture, ids);
    Id a[N_PAIRS], b[N_PAIRS], values[N_PAIRS], kept[N_PAIRS];
    for (size_t i = 0; i < N_PAIRS; i++) {
        a[i] = ids[i % N_TERMS];
        b[i] = ids[i / N_TERMS];
    }
    g_autofree const Id **columns = fixture_columns(&fixture, a, b);
    program_evaluate(fixture.program, columns, N_PAIRS, values);
    size_t n_kept = program_filter(fixture.program, columns, N_PAIRS, kept);
    GString *text = g_string_new(NULL);
    size_t n_true = 0;
    for (size_t i = 0; i < N_PAIRS; i++) {
        g_string_append_c(text, fixture_show(&fixture, values[i])[0]);
        if (text->str[i] == 't')
            ck_assert(n_true < n_kept && kept[n_true++] == i);
    }
    ck_assert(n_true == n_kept && n_true > 0);
    return g_string_free(text, FALSE);
}

static const char *const shortcuts[] = {
    "?a = ?b",   "?a != ?b",      "sameTerm(?a, ?b)",    "?a = :a",
    ":a != ?a",  "?a = 'a'",      "?a != 'a'@en",        "?a = 1",
    "isIRI(?a)", "isBlank(?a)",   "!isLiteral(?a)",      "?a IN (:b, :a)",
    "?a < 1",    "?a IN (1, :a)", "?a NOT IN ('b', :a)", "REGEX(STR(?a), 'a')",
};

/* A call around the variable forces the general case, and a second variable rules out the memo. */
START_TEST(fast_paths_agree_with_the_general_case)
{
    g_autoptr(GString) general = g_string_new(shortcuts[_i]);
    g_string_replace(general, "?a", "COALESCE(?a, ?c)", 0);
    g_autofree char *fast = run_on_pairs(shortcuts[_i]);
    g_autofree char *slow = run_on_pairs(general->str);
    ck_assert_msg(g_str_equal(fast, slow), "%s", shortcuts[_i]);
}
END_TEST

START_TEST(only_results_are_interned_and_volatile_ones_differ)
{
    enum {
        N_ROWS = 1000
    };
    g_auto(Fixture) fixture = fixture_new("BNODE(CONCAT(STR(?a + 1), 'x'))");
    Id a[N_ROWS], values[N_ROWS];
    Id one = fixture_term(&fixture, "1");
    for (size_t i = 0; i < N_ROWS; i++)
        a[i] = one;
    g_autofree const Id **columns = fixture_columns(&fixture, a, NULL);
    Id before = dict_end(fixture.terms);
    for (int batch = 0; batch < 2; batch++) {
        program_evaluate(fixture.program, columns, N_ROWS, values);
        ck_assert_uint_eq(ids_sort_unique(values, N_ROWS), N_ROWS);
    }
    ck_assert_uint_eq(dict_end(fixture.terms), before + 2 * N_ROWS);
}
END_TEST

static const struct {
    AggregateKind kind;
    const char *values; /* Separated by spaces. */
    const char *result;
    const char *separator;
} aggregates[] = {
    {AGGREGATE_COUNT, "", "0"},
    {AGGREGATE_COUNT, ":a error 1", "2"},
    {AGGREGATE_SUM, "", "0"},
    {AGGREGATE_SUM, "1 0.5 '2'^^xsd:byte", "3.5"},
    {AGGREGATE_SUM, "9223372036854775807 9223372036854775807 1", "18446744073709551615"},
    {AGGREGATE_SUM, "10000000000000000000000 1e0", "1.0E22"},
    {AGGREGATE_SUM, "1 'a' 2", "error"},
    {AGGREGATE_SUM, "1 error", "error"},
    {AGGREGATE_AVG, "", "0"},
    {AGGREGATE_AVG, "1 2", "1.5"},
    {AGGREGATE_MIN, "", "error"},
    {AGGREGATE_MIN, "10 09 'a'", "09"},
    {AGGREGATE_MIN, "1 error", "error"},
    {AGGREGATE_MAX, "10 error 9.5 :a", "10"},
    {AGGREGATE_MAX, "1 1.0", "1"},
    {AGGREGATE_MAX, "1.0 1", "1"},
    {AGGREGATE_SAMPLE, "error :a", ":a"},
    {AGGREGATE_GROUP_CONCAT, "", "\"\""},
    {AGGREGATE_GROUP_CONCAT, "'' 'a'@en 01 :b", "\" a 01 http://example.org/b\""},
    {AGGREGATE_GROUP_CONCAT, "'\"' 'b'", "\"\\\"\\nb\"", "\"\\n\""},
    {AGGREGATE_GROUP_CONCAT, "'a' BNODE()", "error"},
};

/* Another group's values come between those of the group that is checked. */
START_TEST(aggregates_have_their_values)
{
    g_auto(Fixture) fixture = fixture_new("1");
    Aggregate aggregate = {aggregates[_i].kind, .separator = aggregates[_i].separator};
    Aggregator *aggregator = aggregator_new(fixture.evaluator, &aggregate);
    g_auto(GStrv) values = g_strsplit(aggregates[_i].values, " ", -1);
    for (char **value = values; *value; value++) {
        Id ids[] = {fixture_term(&fixture, "7"), fixture_term(&fixture, *value)};
        aggregator_add(aggregator, (uint32_t[]){0, 5}, ids, 2);
    }
    ck_assert_str_eq(fixture_show(&fixture, aggregator_result(aggregator, 5)),
                     aggregates[_i].result);
    aggregator_free(aggregator);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, terms_have_one_total_order);
    tcase_add_loop_test(tests, fast_paths_agree_with_the_general_case, 0, G_N_ELEMENTS(shortcuts));
    tcase_add_test(tests, only_results_are_interned_and_volatile_ones_differ);
    tcase_add_loop_test(tests, aggregates_have_their_values, 0, G_N_ELEMENTS(aggregates));
}
