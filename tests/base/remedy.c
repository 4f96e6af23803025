/* The remedies that errors carry. */
#include "engine/base/remedy.h"

#include "tests/support/main.h"

START_TEST(remedies_survive_copying_prefixing_and_propagating)
{
    const unsigned remedies = RHO_REMEDY_MORE_TIME | RHO_REMEDY_LOAD_DUMP;
    g_autoptr(GError) first = NULL;
    ck_assert(!error_with_remedies(&first, RHO_ERROR_LIMIT, remedies, "%d rows", 3));
    g_autoptr(GError) last = NULL;
    g_propagate_error(&last, g_error_copy(first));
    g_prefix_error(&last, "q: ");
    ck_assert(g_error_matches(last, RHO_ERROR, RHO_ERROR_LIMIT));
    ck_assert_str_eq(last->message, "q: 3 rows");
    ck_assert_uint_eq(rho_error_remedies(last), remedies);
    ck_assert_str_eq(g_quark_to_string(RHO_ERROR), "rho-error-quark");
}
END_TEST

START_TEST(other_errors_have_none)
{
    g_autoptr(GError) plain = g_error_new_literal(RHO_ERROR, RHO_ERROR_IO, "plain");
    g_autoptr(GError) foreign = g_error_new_literal(G_FILE_ERROR, G_FILE_ERROR_IO, "foreign");
    ck_assert_uint_eq(rho_error_remedies(plain), 0);
    ck_assert_uint_eq(rho_error_remedies(foreign), 0);
    ck_assert_uint_eq(rho_error_remedies(NULL), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, remedies_survive_copying_prefixing_and_propagating);
    tcase_add_test(tests, other_errors_have_none);
}
