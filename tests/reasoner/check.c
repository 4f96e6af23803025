/* The check through the library: on a small ontology. */
#include "rhopath/check.h"

#include "tests/support/main.h"

/* It frees the reasoner and the rules first, which the result outlives. */
static RhoCheck *check_data(const RhoData *data, RhoStrategy strategy, bool is_prepared)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(RhoRules) rules = rho_rules_load("owl-rl", NULL);
    g_autoptr(RhoReasoner) reasoner = rho_reasoner_new(data, rules, strategy, NULL);
    ck_assert(!is_prepared || rho_reasoner_prepare(reasoner, NULL, NULL));
    RhoCheck *check = rho_reasoner_check(reasoner, 0, true, NULL, &error);
    ASSERT_NO_ERROR(error);
    return check;
}

static RhoData *load_school(void)
{
    g_autofree char *path = source_path("examples/school.ttl");
    RhoData *data = rho_data_load(path, NULL, NULL);
    ck_assert_ptr_nonnull(data);
    return data;
}

START_TEST(the_findings_do_not_depend_on_the_strategy)
{
    RhoData *data = load_school();
    g_autoptr(RhoCheck) check = check_data(data, (RhoStrategy)(_i / 2), _i % 2);
    rho_data_free(data);
    for (RhoFinding kind = 0; kind <= RHO_FINDING_IGNORED; kind++) {
        ck_assert_uint_eq(rho_check_count(check, kind), 1);
        ck_assert_ptr_null(rho_check_graph(check, kind, 0));
    }
    ck_assert(rho_check_is_complete(check));
    ck_assert_str_eq(rho_check_name(check, RHO_FINDING_CONTRADICTION, 0), "cax-dw");
    ck_assert_str_eq(rho_check_fact(check, RHO_FINDING_CONTRADICTION, 0, 2),
                     ":c101 'Logic' a :Room");
    ck_assert_ptr_null(rho_check_fact(check, RHO_FINDING_CONTRADICTION, 0, 3));
    ck_assert_str_eq(rho_check_name(check, RHO_FINDING_EMPTY_CLASS, 0),
                     "<http://example.org/school/Lab>");
    ck_assert_uint_eq(rho_check_n_axioms(check, 0), 1);
    g_autofree char *json = rho_check_report(check, RHO_REPORT_JSON);
    ck_assert_ptr_nonnull(strstr(json, "\"<http://example.org/school/heldIn>\""));
}
END_TEST

START_TEST(a_task_that_has_ended_gives_no_verdict)
{
    g_autoptr(RhoData) data = load_school();
    g_autoptr(RhoRules) rules = rho_rules_load("owl-rl", NULL);
    g_autoptr(RhoReasoner) reasoner = rho_reasoner_new(data, rules, RHO_STRATEGY_AUTO, NULL);
    g_autoptr(RhoTask) task = rho_task_new(0, 0);
    rho_task_cancel(task);
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(rho_reasoner_check(reasoner, 0, false, task, &error));
    ck_assert(g_error_matches(error, RHO_ERROR, RHO_ERROR_CANCELLED));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_findings_do_not_depend_on_the_strategy, 0, 6);
    tcase_add_test(tests, a_task_that_has_ended_gives_no_verdict);
}
