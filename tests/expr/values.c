/* Numbers and dates against independent references, on seeded random input. */
#include "engine/expr/regex.h"
#include "engine/expr/value.h"
#include "engine/rdf/vocab.h"
#include "tests/support/main.h"

#include <gmp.h>
#include <math.h>

enum {
    N_CASES = 5000
};

/* Runs of 0 and 9, and lengths around 18 digits, are where a bug would be. */
static Decimal random_decimal(GRand *random, Scratch *scratch)
{
    static const char *const alphabets[] = {"0123456789", "0000000001", "9999999990"};
    const char *alphabet = alphabets[g_rand_int_range(random, 0, G_N_ELEMENTS(alphabets))];
    g_autoptr(GString) text = g_string_new(NULL);
    for (int n = g_rand_int_range(random, 1, g_rand_boolean(random) ? 21 : 45); n > 0; n--)
        g_string_append_c(text, alphabet[g_rand_int_range(random, 0, 10)]);
    if (g_rand_boolean(random))
        g_string_insert_c(text, g_rand_int_range(random, 0, (int)text->len), '.');
    g_string_prepend_c(text, g_rand_boolean(random) ? '-' : '+');
    Decimal value;
    ck_assert(decimal_parse((Span){text->str, text->len}, true, scratch, &value));
    return value;
}

static void set_fraction(mpq_t fraction, Decimal value)
{
    g_autoptr(GString) text = g_string_new(NULL);
    decimal_append(text, value);
    const char *point = strchr(text->str, '.');
    size_t places = point ? strlen(point + 1) : 0;
    g_string_replace(text, ".", "", 1);
    mpz_set_str(mpq_numref(fraction), text->str, 10);
    mpz_ui_pow_ui(mpq_denref(fraction), 10, places);
    mpq_canonicalize(fraction);
}

/* How far `value` is from `exact`. */
static double distance(Decimal value, const mpq_t exact)
{
    mpq_t difference;
    mpq_init(difference);
    set_fraction(difference, value);
    mpq_sub(difference, difference, exact);
    double result = fabs(mpq_get_d(difference));
    mpq_clear(difference);
    return result;
}

START_TEST(decimals_agree_with_fractions)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    mpq_t x, y, exact;
    mpq_inits(x, y, exact, NULL);
    for (int i = 0; i < N_CASES; i++) {
        g_auto(Scratch) scratch = {0};
        Decimal a = random_decimal(random, &scratch);
        Decimal b = random_decimal(random, &scratch);
        Decimal result;
        set_fraction(x, a);
        set_fraction(y, b);
        ck_assert_int_eq(decimal_compare(a, b), ORDER_OF(mpq_cmp(x, y), 0));
        mpq_add(exact, x, y);
        ck_assert(decimal_add(a, b, &scratch, &result) && distance(result, exact) == 0);
        mpq_mul(exact, x, y);
        ck_assert(decimal_multiply(a, b, &scratch, &result) && distance(result, exact) == 0);
        ck_assert(decimal_divide(a, b, &scratch, &result) == (mpq_sgn(y) != 0));
        if (mpq_sgn(y)) {
            mpq_div(exact, x, y);
            ck_assert(distance(result, exact) <= MIN(0.51e-18, fabs(mpq_get_d(exact)) * 0.51e-17));
        }
    }
    mpq_clears(x, y, exact, NULL);
}
END_TEST

START_TEST(floats_and_doubles_read_back)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    for (int i = 0; i < N_CASES; i++) {
        g_auto(Scratch) scratch = {0};
        double real =
            ldexp(g_rand_double_range(random, -1, 1), i % 2 ? g_rand_int_range(random, -1074, 1024)
                                                            : g_rand_int_range(random, -149, 128));
        Number number = {i % 2 ? NUMBER_DOUBLE : NUMBER_FLOAT, .real = i % 2 ? real : (float)real};
        number_append_canonical(scratch_buffer(&scratch), &number);
        Number read;
        ck_assert(number_parse(scratch_copy_buffer(&scratch), number.type, &scratch, &read));
        ck_assert(read.real == number.real);
        ck_assert(number_convert(&number, NUMBER_DECIMAL, &scratch, &read));
        ck_assert_int_eq(number_compare(&read, &number), ORDER_EQUAL);
    }
}
END_TEST

START_TEST(the_calendar_agrees_with_glib)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    for (int i = 0; i < N_CASES; i++) {
        int64_t seconds = (int64_t)g_rand_double_range(random, -6.2e10, 2.5e11);
        g_autoptr(GDateTime) time = g_date_time_new_from_unix_utc(seconds);
        g_autofree char *text = g_date_time_format(time, "%m-%dT%TZ");
        g_autofree char *expected = g_strdup_printf("%04d-%s", g_date_time_get_year(time), text);
        DateTime date_time;
        ck_assert(date_time_parse(span_of(expected), FIELDS_DATE_TIME, &date_time));
        ck_assert(date_time_instant(&date_time) == seconds * TICKS_PER_SECOND);
        g_autoptr(GString) written = g_string_new(NULL);
        date_time_append(written, &date_time);
        ck_assert_str_eq(written->str, expected);
    }
}
END_TEST

START_TEST(far_years_read_back)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(4);
    for (int i = 0; i < N_CASES; i++) {
        double year = floor(pow(10, g_rand_double_range(random, 0, 12)));
        g_autofree char *text =
            g_strdup_printf("%s%04.0f-%s", i % 2 ? "-" : "", year, i % 4 < 2 ? "01-01" : "12-31");
        DateTime date_time;
        ck_assert(date_time_parse(span_of(text), FIELDS_DATE, &date_time));
        g_autoptr(GString) written = g_string_new(NULL);
        date_time_append(written, &date_time);
        ck_assert_str_eq(written->str, text);
    }
}
END_TEST

START_TEST(a_term_has_a_numeric_value_only_if_it_is_a_number)
{
    double value = 0;
    ck_assert(term_numeric_value(span_of("\"-2.5\"^^" XSD("decimal")), &value) && value == -2.5);
    ck_assert(!term_numeric_value(span_of("\"2.5\"^^" XSD("integer")), &value));
    ck_assert(!term_numeric_value(span_of("\"2.5\""), &value));
}
END_TEST

/* Each start is within the limit on steps, but there are very many starts. */
START_TEST(a_long_search_heeds_the_budget)
{
    g_autoptr(Budget) budget = budget_new(0, 0);
    g_autoptr(Regex) regex = regex_new(span_of("(a|b)*[cd]"), span_of(""), budget, NULL);
    g_autofree char *letters = g_strnfill(1000, 'a');
    g_autofree char *text = g_strconcat(letters, "-c", NULL);
    ck_assert(regex_matches(regex, span_of(text)));
    budget_cancel(budget);
    ck_assert(!regex_matches(regex, span_of(text)));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, decimals_agree_with_fractions);
    tcase_add_test(tests, floats_and_doubles_read_back);
    tcase_add_test(tests, the_calendar_agrees_with_glib);
    tcase_add_test(tests, far_years_read_back);
    tcase_add_test(tests, a_term_has_a_numeric_value_only_if_it_is_a_number);
    tcase_add_test(tests, a_long_search_heeds_the_budget);
}
