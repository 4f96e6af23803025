/* Polling by the work done, and the memory of regular expressions. */
#include "engine/expr/aggregate.h"
#include "engine/expr/order.h"
#include "engine/expr/regex.h"
#include "tests/expr/fixture.h"

enum {
    LONG_BYTES = 2 << 20
};

static Id intern_long(Fixture *fixture, char letter, size_t length, const char *suffix)
{
    g_autofree char *letters = g_strnfill(length, letter);
    g_autofree char *term = g_strconcat("\"", letters, suffix, NULL);
    return dict_intern(fixture->terms, span_of(term), NULL);
}

static Id evaluate_on(Fixture *fixture, Id a)
{
    g_autofree const Id **columns = fixture_columns(fixture, &a, &a);
    Id id = NO_ID;
    program_evaluate(fixture->program, columns, 1, &id);
    return id;
}

#define DECIMAL ".5\"^^<http://www.w3.org/2001/XMLSchema#decimal>"

static const struct {
    const char *expression;
    size_t length;
    const char *suffix;
} long_operations[] = {
    {"LCASE(?a)", LONG_BYTES, "\""},
    {"STRLEN(?a)", LONG_BYTES, "\""},
    {"CONTAINS(?a, 'x')", LONG_BYTES, "\""},
    {"SHA512(?a)", LONG_BYTES, "\""},
    {"REGEX(?a, 'x')", LONG_BYTES, "\""},
    {"?a <= ?b", LONG_BYTES, "\""},
    {"STRLEN(REPLACE(REPLACE(?a, '7', ?a), '7+', CONCAT('$0', '$0')))", 250, "\""},
    {"ROUND(?a)", LONG_BYTES, DECIMAL},
    {"?a * ?b", 4000, DECIMAL},
};

/* Rows are polled at the first and then not for a while, so only its bytes can stop the second. */
START_TEST(one_long_row_notices_cancellation)
{
    g_auto(Fixture) fixture = fixture_new(long_operations[_i].expression);
    Id a = intern_long(&fixture, '7', long_operations[_i].length, long_operations[_i].suffix);
    ck_assert_uint_ne(evaluate_on(&fixture, a), NO_ID);
    budget_cancel(fixture.budget);
    ck_assert_uint_eq(evaluate_on(&fixture, a), NO_ID);
}
END_TEST

static const char *const builders[] = {"LCASE(?a)", "UCASE(?a)", "ENCODE_FOR_URI(?a)",
                                       "REPLACE(?a, 'x', 'yy')"};

START_TEST(a_limit_stops_a_string_while_it_is_built)
{
    g_auto(Fixture) fixture = fixture_new_limited(builders[_i], LONG_BYTES / 8);
    ck_assert_uint_eq(evaluate_on(&fixture, intern_long(&fixture, 'x', LONG_BYTES, "\"")), NO_ID);
    ck_assert(!budget_ok(fixture.budget));
    ck_assert_uint_lt(budget_peak(fixture.budget), LONG_BYTES / 4);
}
END_TEST

/* Each character has three bytes, so some lie across the points at which the budget is polled. */
START_TEST(polling_does_not_change_a_long_result)
{
    g_auto(Fixture) fixture =
        fixture_new("LCASE(UCASE(?a)) = ?a && STRLEN(ENCODE_FOR_URI(?a)) = 9 * STRLEN(?a)");
    g_autoptr(GString) term = g_string_new("\"");
    for (int i = 0; i < 100000; i++)
        g_string_append(term, "ḁ");
    Id a = dict_intern(fixture.terms, span_of(g_string_append_c(term, '"')->str), NULL);
    ck_assert_str_eq(fixture_show(&fixture, evaluate_on(&fixture, a)), "true");

    g_auto(Fixture) hash = fixture_new("MD5(?a)");
    ck_assert_str_eq(
        fixture_show(&hash, evaluate_on(&hash, intern_long(&hash, 'a', 1000000, "\""))),
        "\"7707d6ae4e027c70eea2a935c2296f21\"");
}
END_TEST

START_TEST(sorting_and_aggregates_notice_cancellation)
{
    g_auto(Fixture) fixture = fixture_new("1");
    Id ids[] = {intern_long(&fixture, 'a', LONG_BYTES, "1\""),
                intern_long(&fixture, 'a', LONG_BYTES, "2\"")};
    Aggregate aggregate = {AGGREGATE_GROUP_CONCAT};
    Aggregator *aggregator = aggregator_new(fixture.evaluator, &aggregate);
    aggregator_add(aggregator, (uint32_t[]){0, 0}, ids, 2);
    ck_assert_uint_ne(aggregator_result(aggregator, 0), NO_ID);
    ck_assert_int_lt(order_compare(fixture.evaluator, ids[0], ids[1]), 0);

    budget_cancel(fixture.budget);
    ck_assert_uint_eq(aggregator_result(aggregator, 0), NO_ID);
    aggregator_free(aggregator);
    order_rank(fixture.evaluator, ids, 2);
    ck_assert_uint_eq(ids[0], ids[1]);
}
END_TEST

/* Each matches in the end, from the first position, after much backtracking. */
static const struct {
    const char *pattern;
    size_t length;
} slow_matches[] = {
    {"^(?:(a|aa)+b|a)", 27},
    {"^(?:(a|a){18}b|a)", 27},
    {"^(?:.*.*.*[bc]|a)", 200},
    {"^(?:a(?=.*$))+$", 5000},
};

START_TEST(one_long_match_notices_cancellation)
{
    g_autofree char *text = g_strnfill(slow_matches[_i].length, 'a');
    g_autoptr(Budget) budget = budget_new(0, 0);
    g_autoptr(Regex) regex =
        regex_new(span_of(slow_matches[_i].pattern), span_of(""), budget, NULL);
    ck_assert(regex_matches(regex, span_of(text)));
    budget_cancel(budget);
    ck_assert(!regex_matches(regex, span_of(text)));
}
END_TEST

static const struct {
    const char *pattern, *flags;
    bool needs_memory;
} repetitions[] = {
    {"^(.{20}).*$", "s"},  {"^(.{20}).*$", ""},       {"^.+?$", "s"},
    {"^\\w*$", ""},        {"^\\i\\c*$", ""},         {"^[a-z-[x]]*$", ""},
    {"^[a-z-[x]]+$", "i"}, {"^[\\w-[\\d]]{2,}$", ""}, {"^(a|bc)*$", "", true},
};

START_TEST(only_a_repeated_group_needs_memory_and_that_is_counted)
{
    const size_t limit = 1 << 20;
    g_autofree char *text = g_strnfill(LONG_BYTES, 'a');
    g_autoptr(Budget) budget = budget_new(0, limit);
    Regex *regex =
        regex_new(span_of(repetitions[_i].pattern), span_of(repetitions[_i].flags), budget, NULL);
    ck_assert(regex_matches(regex, span_of(text)) != repetitions[_i].needs_memory);
    g_autoptr(GError) error = NULL;
    ck_assert(budget_check(budget, &error) != repetitions[_i].needs_memory);
    ck_assert(!error || strstr(error->message, "memory limit"));
    regex_free(regex);
    ck_assert_msg(budget_charge(budget, limit), "some memory was not released");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, one_long_row_notices_cancellation, 0, G_N_ELEMENTS(long_operations));
    tcase_add_loop_test(tests, a_limit_stops_a_string_while_it_is_built, 0, G_N_ELEMENTS(builders));
    tcase_add_test(tests, polling_does_not_change_a_long_result);
    tcase_add_test(tests, sorting_and_aggregates_notice_cancellation);
    tcase_add_loop_test(tests, one_long_match_notices_cancellation, 0, G_N_ELEMENTS(slow_matches));
    tcase_add_loop_test(tests, only_a_repeated_group_needs_memory_and_that_is_counted, 0,
                        G_N_ELEMENTS(repetitions));
}
