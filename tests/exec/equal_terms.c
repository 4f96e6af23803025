/* An equality that becomes a lookup or a hash join still finds strings of derived types. */
#include "tests/exec/fixture.h"

static const char DATA[] = ":a :p 'x' . :b :p 'x'^^xsd:token . :c :p 'y' . :d :p 'x'@en ."
                           ":e :p ' x'^^xsd:token . :f :q 'x'^^xsd:Name . :g :q 'y' . :h :q ' x' .";

static const struct {
    const char *pattern, *rows;
} cases[] = {
    {"?s :p ?v FILTER(?v = 'x')", "a -|b -"},
    {"?s :p ?v FILTER(?v IN ('y', 'x'^^xsd:ID))", "a -|b -|c -"},
    {"?s :p ?v FILTER(?v != 'x')", "c -|d -"},
    {"?s :p ?v FILTER(?v = ' x')", ""},
    {"?s :p ?v FILTER(sameTerm(?v, 'x'))", "a -"},
    {"{ VALUES (?s ?v) { (:a 'z'^^xsd:ID) } } UNION { ?s :p ?v } FILTER(?v = 'z')", "a -"},
    {"'z'^^xsd:ID :p* ?s FILTER(?s = 'z')", "z -"},
    {"?s :p ?v . ?t :q ?w FILTER(?v = ?w)", "a f|b f|c g"},
    {"?s :p ?v . ?t :q ?w FILTER(LCASE(?v) = ?w)", "a f|b f|c g"},
    {"?s :p ?v . VALUES (?t ?w) { (:t 'y'^^xsd:ID) } FILTER(?v = ?w)", "c t"},
};

START_TEST(the_rows_are_the_same_with_and_without_the_optimiser)
{
    g_autoptr(TestData) data = test_data_new(DATA);
    g_autofree char *text = g_strdup_printf("SELECT ?s ?t { %s }", cases[_i].pattern);
    g_autoptr(Query) query = parse(data, text);
    for (int unoptimised = 0; unoptimised < 2; unoptimised++) {
        g_autoptr(GPtrArray) rows =
            run(data, query, &(ExecOptions){.unoptimised = unoptimised}, NULL, NULL);
        g_autofree char *found = abbreviate(rows, false);
        ck_assert_str_eq(found, cases[_i].rows);
    }
}
END_TEST

START_TEST(a_derived_string_at_the_end_of_a_large_dictionary_is_found)
{
    g_autofree char *turtle =
        repeat("", ":s@ :p 'v@' ; :q 'w@' . ", 2000, ":t :q 'v0'^^xsd:ID, 'v1999'^^xsd:ID .");
    g_autoptr(TestData) data = test_data_new(turtle);
    g_autoptr(Query) query = parse(data, "SELECT ?s { ?s :p ?v . ?t :q ?w FILTER(?v = ?w) }");
    g_autoptr(GPtrArray) rows = run(data, query, NULL, NULL, NULL);
    g_autofree char *found = abbreviate(rows, false);
    ck_assert_str_eq(found, "s0|s1999");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_rows_are_the_same_with_and_without_the_optimiser, 0,
                        G_N_ELEMENTS(cases));
    tcase_add_test(tests, a_derived_string_at_the_end_of_a_large_dictionary_is_found);
}
