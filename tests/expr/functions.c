/* Operators and functions: the cases of functions.txt, refusals and limits. */
#include "engine/syntax/print.h"
#include "tests/expr/fixture.h"

static const char *evaluate(Fixture *fixture)
{
    ASSERT_NO_ERROR(fixture->error);
    g_autofree const Id **columns = fixture_columns(fixture, NULL, NULL);
    Id id = NO_ID;
    program_evaluate(fixture->program, columns, 1, &id);
    return fixture_show(fixture, id);
}

START_TEST(listed_expressions_have_their_values)
{
    g_autofree char *path = source_path("tests/expr/functions.txt");
    g_autofree char *text = NULL;
    ck_assert(g_file_get_contents(path, &text, NULL, NULL));
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    g_autoptr(GString) failures = g_string_new(NULL);
    for (char **line = lines; *line; line++) {
        if (!**line || **line == '#')
            continue;
        g_auto(GStrv) sides = g_strsplit(*line, " => ", 2);
        g_auto(Fixture) fixture = fixture_new(sides[0]);
        const char *value = evaluate(&fixture);
        if (g_strcmp0(value, sides[1]) != 0 || !budget_ok(fixture.budget))
            g_string_append_printf(failures, "\n%s, not %s", *line, value);
    }
    ck_assert_msg(!failures->len, "%.3000s", failures->str);
}
END_TEST

START_TEST(an_unknown_function_is_refused_by_name)
{
    g_auto(Fixture) unknown = fixture_new("1 + :distance(1, 2)");
    ck_assert(g_error_matches(unknown.error, RHO_ERROR, RHO_ERROR_UNSUPPORTED));
    ck_assert(g_str_has_prefix(unknown.error->message,
                               "<query>:1:13: the function <http://example.org/distance>"));
    g_auto(Fixture) cast = fixture_new("xsd:integer(1, 2)");
    ck_assert(g_error_matches(cast.error, RHO_ERROR, RHO_ERROR_INPUT));
    g_auto(Fixture) arity = fixture_new("fn:round(1.25, 1)");
    ck_assert(strstr(arity.error->message, "#round> is not supported with 2 arguments"));
}
END_TEST

START_TEST(a_function_is_printed_by_the_name_that_the_query_used)
{
    const char *call = "fn:upper-case(afn:localname(?a)) = xsd:token(math:pi())";
    g_auto(Fixture) fixture = fixture_new(call);
    g_autofree char *text = print_query(fixture.query, DIALECT_SPARQL, NULL);
    ck_assert_msg(strstr(text, call), "%s", text);
}
END_TEST

static void assert_ends_query(const char *expression, RhoErrorCode code, const char *reason)
{
    g_auto(Fixture) fixture = fixture_new(expression);
    evaluate(&fixture);
    g_autoptr(GError) error = NULL;
    ck_assert_msg(!budget_check(fixture.budget, &error), "%.80s", expression);
    ck_assert_int_eq(error->code, code);
    ck_assert_msg(strstr(error->message, reason), "%s", error->message);
}

START_TEST(a_limit_ends_the_query_and_not_just_the_row)
{
    g_autofree char *letters = g_strnfill(60, 'a');
    g_autofree char *regex = g_strdup_printf("REGEX('%s!', '^(a|aa)+$')", letters);
    assert_ends_query(regex, RHO_ERROR_LIMIT, "backtracks");
    assert_ends_query("REGEX('a', 'a{100000}')", RHO_ERROR_LIMIT, "too big");
    assert_ends_query("REGEX('a', '\\\\p{IsOgham}')", RHO_ERROR_UNSUPPORTED, "block");

    g_autofree char *digits = g_strnfill(10001, '7');
    g_autofree char *sum = g_strdup_printf("COALESCE(%s + 1, 0)", digits);
    assert_ends_query(sum, RHO_ERROR_LIMIT, "10000 digits");
}
END_TEST

START_TEST(long_input_is_within_the_limits)
{
    g_autofree char *digits = g_strnfill(100000, '7');
    g_autofree char *comparison = g_strdup_printf("%s8 > %s7.5", digits, digits);
    g_autofree char *regex = g_strdup_printf("REGEX('%s', '^(7|8)*$')", digits);
    const char *expressions[] = {comparison, regex};
    for (size_t i = 0; i < G_N_ELEMENTS(expressions); i++) {
        g_auto(Fixture) fixture = fixture_new(expressions[i]);
        ck_assert_str_eq(evaluate(&fixture), "true");
        ck_assert(budget_ok(fixture.budget));
    }
}
END_TEST

static const struct {
    Function function;
    const char *a, *b, *value;
} path_calls[] = {
    {FN_PATH_LENGTH, "\"<a>\"", NULL, "0"},
    {FN_PATH_LENGTH, "\"<a> <p> _:b <q> \\\"x \\\\\\\" y\\\"@en\"", NULL, "2"},
    {FN_PATH_LENGTH, "\"<a> <p>\"", NULL, "error"},
    {FN_PATH_IS_INVERSE, "\"<a> <p> <bb> <q> <c>\"", "\"<x> <q> <bb> <p> <yy>\"", "true"},
    {FN_PATH_IS_INVERSE, "\"<a> <p> <b> <q> <c>\"", "\"<a> <p> <b> <q> <c>\"", "false"},
    {FN_PATH_IS_INVERSE, "\"<a>\"", "\"<a> <p> <b>\"", "false"},
    {FN_PATH_IS_INVERSE, "\"<a>\"", "\"\"", "error"},
};

START_TEST(path_functions_read_a_string_of_terms)
{
    g_auto(Fixture) fixture = fixture_new("1");
    Arena *arena = fixture.query->arena;
    const char *b = path_calls[_i].b;
    Expr *args[] = {expr_term(arena, path_calls[_i].a), b ? expr_term(arena, b) : NULL};
    Expr *call = expr_call(arena, path_calls[_i].function, args, b ? 2 : 1);
    fixture.program = evaluator_compile(fixture.evaluator, call, NULL, NULL, &fixture.error);
    ck_assert_str_eq(evaluate(&fixture), path_calls[_i].value);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, path_functions_read_a_string_of_terms, 0, G_N_ELEMENTS(path_calls));
    tcase_add_test(tests, listed_expressions_have_their_values);
    tcase_add_test(tests, an_unknown_function_is_refused_by_name);
    tcase_add_test(tests, a_function_is_printed_by_the_name_that_the_query_used);
    tcase_add_test(tests, a_limit_ends_the_query_and_not_just_the_row);
    tcase_add_test(tests, long_input_is_within_the_limits);
}
