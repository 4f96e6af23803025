/* The note on a FILTER that raised a type error on every row. */
#include "tests/exec/fixture.h"

static const char DATA[] =
    ":a :born '2012-06-01'^^xsd:date ; :size '7' ; :n 1 ; :code 'x'^^:t ; :name 'x' ; :mixed 1 ."
    ":b :born '2013-06-01'^^xsd:date ; :size '8' ; :n 2 ; :code 'y'^^:t ; :mixed 'z' ."
    ":c :n 3 ; :day '2012-06-01' ; :bad 'x'^^xsd:integer ; :link :a ."
    ":g { :a :tag 'x'^^:t ; :n 1 }";

#define DATE_NOTE "?d < NOW() has no value for xsd:date and xsd:dateTime; try xsd:dateTime(?d)"
#define CODE_NOTE "has no value for <http://example.org/t> and xsd:string; try STR(?c)"

static const struct {
    const char *pattern;
    const char *ending; /* Of the note, or NULL if there must be none. */
} cases[] = {
    {"?x :born ?d FILTER(?d < NOW())", "a FILTER raised a type error on every row: " DATE_NOTE},
    {"?x :born ?d ; :n ?n FILTER(?n > 0 && ?d < NOW())", DATE_NOTE},
    {"?x :born ?d ; :n ?n FILTER(?n > 9 || !(?d < NOW()))", DATE_NOTE},
    {"?x :n ?n OPTIONAL { ?x :born ?d } FILTER(?d < NOW())", DATE_NOTE},
    {"{ ?x :born ?d } UNION { ?y :born ?d } FILTER(?d < NOW())", DATE_NOTE},
    {"?x :n ?n FILTER EXISTS { ?x :born ?d FILTER(?d < NOW()) }", DATE_NOTE},
    {"?x :born ?d FILTER(IF(true, ?d < NOW(), STRLEN(1)))", DATE_NOTE},
    {"?x :born ?d FILTER(COALESCE(STRLEN(1), true) && ?d < NOW())", DATE_NOTE},
    {"?x :size ?s FILTER(5 < ?s)", "xsd:integer and xsd:string; try xsd:decimal(?s)"},
    {"?x :day ?s FILTER(?s < NOW())", "try xsd:dateTime(xsd:date(?s))"},
    {"?x :born ?d FILTER(?d > 2000)", "try YEAR(?d)"},
    {"?x :n ?n FILTER(REGEX(?x, 'a'))", "an IRI and xsd:string; try STR(?x)"},
    {"?x :bad ?n FILTER(?n > 1)", "an ill-typed xsd:integer and xsd:integer"},
    {"?x :born ?d FILTER(?d)", "?d is xsd:date, which is neither true nor false"},
    /* Equalities that become joins. */
    {"?x :code ?c ; :n ?n FILTER(?c = 'x')", CODE_NOTE},
    {"?x :code ?c FILTER(?c = 'x' || ?c IN ('y'))", CODE_NOTE},
    {"GRAPH ?g { ?x :tag ?c ; :n ?n FILTER(?c = 'x') }", CODE_NOTE},
    {"?x :code ?c . ?y :name ?m FILTER(?c = ?m)", CODE_NOTE},
    {"?x :link ?l . ?y :name ?m FILTER(LCASE(?l) = ?m)", "for an IRI; try STR(?l)"},
    /* Some row is false, or nothing is a type error. */
    {"?x :mixed ?m FILTER(?m > 5)", NULL},
    {"{ ?x :born ?d } UNION { ?x :n ?d } FILTER(?d > 5)", NULL},
    {"?x :n ?n OPTIONAL { ?x :none ?d } FILTER(?d < NOW())", NULL},
    {"?x :n ?n OPTIONAL { ?x :none ?d } FILTER(BOUND(?d) && ?d < NOW())", NULL},
    {"?x :none ?d FILTER(?d < NOW())", NULL},
    {"?x :n ?n FILTER(?n / 0 > 1)", NULL},
    {"?x :size ?s FILTER(?s = 'x')", NULL},
    {"?x :size ?s . ?y :name ?m FILTER(?s = ?m)", NULL},
    {"?x :code ?c . ?y :link ?l FILTER(?c = ?l)", NULL},
};

START_TEST(the_note_is_the_same_with_and_without_the_optimiser)
{
    g_autoptr(TestData) data = test_data_new(DATA);
    g_autofree char *text = g_strdup_printf("SELECT * { %s }", cases[_i].pattern);
    g_autoptr(Query) query = parse(data, text);
    for (int unoptimised = 0; unoptimised < 2; unoptimised++) {
        g_autoptr(Budget) budget = budget_new(0, 0);
        g_autoptr(Cursor) cursor = cursor_new(
            query, &data->dataset, &(ExecOptions){.unoptimised = unoptimised}, budget, NULL);
        g_autoptr(GPtrArray) rows = drain(cursor, NULL);
        ck_assert_uint_eq(rows->len, 0);
        g_autofree char *note = cursor_type_error_note(cursor);
        const char *ending = cases[_i].ending;
        ck_assert_msg(ending ? note && g_str_has_suffix(note, ending) : !note, "%s: %s", text,
                      note ? note : "no note");
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_note_is_the_same_with_and_without_the_optimiser, 0,
                        G_N_ELEMENTS(cases));
}
