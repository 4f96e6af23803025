/* The table that the build makes of owl-rl, against the rule parser. */
#include "rewrite/owl_clauses.h"
#include "rules/language/ruleset.h"
#include "tests/support/main.h"

static char *shape_without_filters(const Clause *clause, const Query *query)
{
    Clause bare = *clause;
    bare.n_filters = 0;
    bare.query = query;
    return clause_shape(&bare);
}

static bool is_tabulated(const Clause *clause)
{
    g_autofree char *expected = shape_without_filters(clause, clause->query);
    for (size_t i = 0; i < n_owl_clauses; i++) {
        if (!g_str_equal(owl_clauses[i].rule, clause->rule))
            continue;
        g_autofree char *shape = shape_without_filters(&owl_clauses[i], clause->query);
        if (g_str_equal(shape, expected))
            return true;
    }
    return false;
}

START_TEST(the_table_has_the_clauses_of_the_set)
{
    static const char *const left_out[] = {"list/member", "cls-maxc2", "cls-maxqc3", "cls-maxqc4",
                                           NULL};
    g_autoptr(RuleSet) set = ruleset_load("owl-rl", NULL);
    size_t count = 0;
    for (size_t i = 0; i < set->clauses->len; i++) {
        const Clause *clause = ruleset_clause(set, i);
        if (!clause->head || g_str_has_prefix(clause->rule, "dt-") ||
            g_strv_contains(left_out, clause->rule))
            continue;
        ck_assert_msg(is_tabulated(clause), "the table lacks a clause of %s", clause->rule);
        count++;
    }
    ck_assert_uint_eq(n_owl_clauses, count);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_table_has_the_clauses_of_the_set);
}
