/* Turtle and TriG, above all where serd alone goes wrong. */
#include "engine/rdf/vocab.h"
#include "tests/rdf/reading.h"

#define INTEGER "^^" XSD("integer")

static const char *const VALID[][2] = {
    {"", ""},
    {"# nothing", ""},
    {"@prefix a·b: <y:> . <a> <b> a·b:c .", "<x:/a> <x:/b> <y:c>\n"},
    {"<base> <prefix> <c> . <Graph> { <a> <b> <c> }",
     "<x:/a> <x:/b> <x:/c> <x:/Graph>\n<x:/base> <x:/prefix> <x:/c>\n"},
    {"<a> <b> false.BASE <y:/> <a> <b> <c> .",
     "<x:/a> <x:/b> \"false\"^^" XSD("boolean") "\n<y:/a> <y:/b> <y:/c>\n"},
    {"<g> { <a> <b> <c> } BASE <y:/> <g> { <a> <b> <c> }",
     "<x:/a> <x:/b> <x:/c> <x:/g>\n<y:/a> <y:/b> <y:/c> <y:/g>\n"},
    {"[] <b> [] . { [] <b> [] }", "_:b1 <x:/b> _:b3\n_:b4 <x:/b> _:b5\n"},
    {"<a> <\\uD83D\\uDE00> '\\ud83d\\ude00한\\uDBFF\\uDFFF' .",
     "<x:/a> <x:/😀> \"😀한\U0010FFFF\"\n"},
    {"PREFIX : <y:> :a :b :c\\. , :d\\..", "<y:a> <y:b> <y:c.>\n<y:a> <y:b> <y:d.>\n"},
    {"<a> <b> 42.", "<x:/a> <x:/b> \"42\"" INTEGER "\n"},
    {"PREFIX e: <y:> <a> <b> 4.e:a <b> 1.e1.",
     "<x:/a> <x:/b> \"4\"" INTEGER "\n<y:a> <x:/b> \"1.e1\"^^" XSD("double") "\n"},
    {"_:B1 <p> _:b1 .", "_:b1 <x:/p> _:b3\n"},
    {"_:b1 <p> _:B1, [], _:b1.", "_:b1 <x:/p> _:b1\n_:b1 <x:/p> _:b3\n_:b1 <x:/p> _:b4\n"},
    {"_:a <x:p> _:b .\n_:b <p> _:a .", "_:b1 <x:p> _:b3\n_:b3 <x:/p> _:b1\n"},
    {"_:base <p> <o> . _:graph <p> <o> .", "_:b1 <x:/p> <x:/o>\n_:b4 <x:/p> <x:/o>\n"},
    {"@prefix : <y:> . :a_:b1 :p :a\\.b\\~ .", "<y:a_:b1> <y:p> <y:a.b~>\n"},
    {"@prefix true1: <y:> . @prefix Q_: <z:> . Q_:a Q_:b true1:c, true.",
     "<z:a> <z:b> \"true\"^^" XSD("boolean") "\n<z:a> <z:b> <y:c>\n"},
    {"<a> <b> \"\"\"a\"\\n\"\"b\"\"\", '''c'\\t''' .",
     "<x:/a> <x:/b> \"a\\\"\\n\\\"\\\"b\"\n<x:/a> <x:/b> \"c'\\t\"\n"},
    {"<a> <b> 'x' @en, 'y' ^^ # c\n <t> .",
     "<x:/a> <x:/b> \"x\"@en\n<x:/a> <x:/b> \"y\"^^<x:/t>\n"},
    {"@prefix p: <a/../b/> . @base <c/> . p:d <e/../f> ''^^<../g> .",
     "<x:/b/d> <x:/c/f> \"\"^^<x:/g>\n"},
    {"@prefix p: <y:> . p:a p:a p:a . @prefix p: <z:> . p:a p:a p:a .",
     "<y:a> <y:a> <y:a>\n<z:a> <z:a> <z:a>\n"},
    {"<a> <b> 'x\\u0000y'^^" XSD("string") " .", "<x:/a> <x:/b> \"x\\u0000y\"\n"},
    {"<g> { <a> <b> 1.} { <a> <b> <c> }",
     "<x:/a> <x:/b> \"1\"" INTEGER " <x:/g>\n<x:/a> <x:/b> <x:/c>\n"},
};

START_TEST(valid_text_is_read_exactly)
{
    assert_equal(read_text("a.ttl", VALID[_i][0]), VALID[_i][1]);
}
END_TEST

static const char *const INVALID[][2] = {
    {"<a> <b> <c> .\n<a> ex:b <c> .",
     "2:5: the prefix 'ex:' is not declared\n  <a> ex:b <c> .\n      ^"},
    {"_:a <b> _:c, 1, Q_:d .", "1:17: the prefix 'Q_:' is not declared"},
    {"<a> <b> 'c'^^ex:t .", "1:14: the prefix 'ex:' is not declared"},
    {"<a> <b> [ <c> ex:d ] .", "1:15: the prefix 'ex:' is not declared"},
    {"[ <c> ] <b> <d> .", "1:7: expected an object"},
    {"<a> <b> <c>, ex:d, <e> .", "1:14: the prefix 'ex:' is not declared"},
    {"@prefix p: <\\u007B> . <a> <b> <c> .", "an IRI cannot hold"},
    {"<a> <b> <c>\n<d> <e> <f> .", "2:1: expected ',', ';' or '.' after the object"},
    {"<a> <b> <c>\n\n", "1:12: the statement is not finished"},
    {"<a> <b> 'c\n' .", "1:11: expected the closing quote"},
    {"<a> <b> '''c\n\n.", "expected three closing quotes"},
    {"<a> <b> <c d> .", "1:11: an IRI cannot hold a space"},
    {"Ａ:a <b> <c> .", "1:1: the prefix 'Ａ:' is not declared"},
    {"@prefix ·a: <y:> .", "1:9: not a valid prefix"},
    {"<a> <b> (1.) .", "1:12:"},
    {"<a> <b> 'c'@en- .", "not a valid language tag"},
    {"<a> <b> '\\uD800' .", "surrogate"},
    {"<a> <b> '\\uDE00\\uD83D' .", "surrogate"},
    {"a <b> <c> .", "1:1: expected an IRI or a prefixed name"},
    {"PREFIX : <y:> :a :b :c..", "1:25: expected a predicate"},
    {"PREFIX : <y:> :a :b. :c .", "expected an object"},
    {"PREFIX : <y:> :a :b (:c. :d) .", "expected an object"},
    {"<a> <b> (_:c.) .", "expected an object"},
    {"[] .", "1:4: expected a predicate"},
    {"PREFIX p: <y:> [ # c\n] .", "2:3: expected a predicate"},
    {"<g> { <a> <b> [] . [] }", "1:23: expected a predicate"},
    {"<g> { <a> <b> <c> .", "expected a subject, or '}'"},
    {"<a> <b> [ == <c> ; <d> <e> ] .", "1:11: unexpected character"},
    {"<a> <b> <c> .\n<a> <b> 'caf\xE9' .",
     "2:13: the byte 0xE9 is not UTF-8; the text is probably in Latin-1"},
};

START_TEST(errors_name_their_place)
{
    assert_holds(read_text("a.ttl", INVALID[_i][0]), INVALID[_i][1]);
}
END_TEST

START_TEST(nul_is_text_only_in_strings_and_comments)
{
    static const char GOOD[] = "<a> <b> 'x\0y' . # \0 z";
    static const char BAD[] = "<a> <b> <c> .\n\0\0\0";
    assert_equal(read_bytes("a.ttl", GOOD, sizeof GOOD - 1, (LoadOptions){0}),
                 "<x:/a> <x:/b> \"x\\u0000y\"\n");
    assert_holds(read_bytes("a.ttl", BAD, sizeof BAD - 1, (LoadOptions){0}),
                 "a.ttl:2:1: unexpected character");
}
END_TEST

START_TEST(text_may_end_anywhere_in_a_page_of_serd)
{
    for (size_t length = 4080; length < 4100; length++) {
        g_autofree char *padding = g_strnfill(length, ' ');
        g_autofree char *text = g_strconcat("<a>", padding, "<b> <c>.", NULL);
        assert_equal(read_text("a.ttl", text), "<x:/a> <x:/b> <x:/c>\n");
        text[strlen(text) - 1] = '\0';
        assert_holds(read_text("a.ttl", text), "the statement is not finished");
    }
}
END_TEST

START_TEST(expanded_names_count_against_the_budget)
{
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text, "PREFIX : <x:%050000d> :a :b :c", 0);
    for (int i = 0; i < 20000; i++)
        g_string_append_printf(text, ",:%d", i);
    g_autoptr(Budget) budget = budget_new(0, 4 << 20);
    g_autoptr(Dict) terms = dict_new(NULL);
    g_autoptr(Quads) quads = quads_new(terms, NULL, budget);
    g_autoptr(GError) error = NULL;
    ck_assert(!load_memory(quads, "a.ttl", text->str, text->len, NULL, &error));
    ck_assert(g_error_matches(error, RHO_ERROR, RHO_ERROR_LIMIT));
    ck_assert_uint_lt(budget_peak(budget), 16 << 20);
}
END_TEST

static char *read_nested(int depth, const char *open, const char *close)
{
    g_autoptr(GString) text = g_string_new("<a> <b> ");
    for (int i = 0; i < 2 * depth + 1; i++)
        g_string_append(text, i < depth ? open : i == depth ? "'[['" : close);
    return read_text("a.ttl", g_string_append(text, ".")->str);
}

START_TEST(nesting_is_limited)
{
    const char *open = _i ? "[ <p> " : "(";
    const char *close = _i ? "]" : ")";
    assert_holds(read_nested(LOAD_MAX_NESTING, open, close), "\"[[\"\n");
    assert_holds(read_nested(LOAD_MAX_NESTING + 1, open, close), "error 3: a.ttl:1:");
    assert_holds(read_nested(300000, open, close), "brackets nest more than 2000 deep");
}
END_TEST

/* Each statement has a line that would be a place to cut if it were not in a string. */
static void append_statements(GString *text, int count)
{
    for (int i = 0; i < count; i++)
        g_string_append_printf(text, "_:same p:p [ p:q '''%d .\n} .\n''' ] . # it's %060d\n", i, i);
}

static const char *const OPENINGS[] = {"p:g {", "GRAPH <g> {", "_:b1 {", "Q_:g {", "[] {", "{"};

START_TEST(graphs_and_directives_reach_across_chunks)
{
    g_autoptr(GString) text = g_string_new("PREFIX Q_: <x:> PREFIX p: <y:>\n");
    append_statements(text, 4000);
    g_string_append_printf(text, "PREFIX p: <z:>\n%s\n", OPENINGS[_i]);
    append_statements(text, 12000);
    g_string_append(text, "}\n");
    append_statements(text, 4000);

    g_autoptr(TestData) data = test_data_new(text->str);
    const DatasetLayers *layers = data->layers;
    ck_assert_uint_eq(layers->n_named, strcmp(OPENINGS[_i], "{") != 0);
    ck_assert_uint_eq(layers->default_layer->n_triples, layers->n_named ? 16000 : 40000);
    ck_assert_uint_eq(layers->default_layer->ndv.subjects, layers->n_named ? 8001 : 20001);
    Range early = index_range(&layers->default_layer->pso, test_data_id(data, "<y:p>"));
    ck_assert_uint_eq(early.end - early.begin, 4000);

    g_string_append(text, "_:x p:p 1, nope:o .");
    assert_holds(read_text("a.trig", text->str), "a.trig:60005:12: the prefix 'nope:'");
}
END_TEST

/* Whatever the damage, there is an answer or an error with a place; and a text that is read gives
 * statements that read back the same. */
START_TEST(damaged_text_is_safe)
{
    static const char SAMPLE[] = "@prefix : <y:> . BASE <z:/> :a :b 1, 2.5e1, true, 'c'@en ; a [ "
                                 ":d ( _:e \"\"\"f\"\"\"^^:g ) ] .\n"
                                 "GRAPH :h { <i> :j\\- '\\u00e9' . } # k\n";
    static const char BYTES[] = "<>\"'\\_:.,;@^#()[]{} \nQe1-\xC3";
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    for (int i = 0; i < 1200; i++) {
        g_autoptr(GString) text = g_string_new(SAMPLE);
        for (int n = g_rand_int_range(random, 1, 4); n > 0; n--)
            text->str[g_rand_int_range(random, 0, (int)text->len)] =
                BYTES[g_rand_int_range(random, 0, sizeof BYTES)];
        if (i % 4 == 0)
            g_string_truncate(text, (gsize)g_rand_int_range(random, 0, (int)text->len));
        g_autofree char *result =
            read_bytes("a", text->str, text->len, (LoadOptions){RDF_SYNTAX_TRIG});
        if (g_str_has_prefix(result, "error 1: a:"))
            continue;
        g_autoptr(GString) quads = g_string_new(result);
        size_t count = g_string_replace(quads, "\n", " .\n", 0);
        g_autoptr(GString) again = g_string_new(NULL);
        g_autofree char *reread = read_text("a.nq", quads->str);
        ck_assert_msg(g_string_replace(g_string_assign(again, reread), "\n", "", 0) == count &&
                          !strstr(reread, "error"),
                      "%s", reread);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, valid_text_is_read_exactly, 0, G_N_ELEMENTS(VALID));
    tcase_add_loop_test(tests, errors_name_their_place, 0, G_N_ELEMENTS(INVALID));
    tcase_add_test(tests, nul_is_text_only_in_strings_and_comments);
    tcase_add_test(tests, text_may_end_anywhere_in_a_page_of_serd);
    tcase_add_test(tests, expanded_names_count_against_the_budget);
    tcase_add_loop_test(tests, nesting_is_limited, 0, 2);
    tcase_add_loop_test(tests, graphs_and_directives_reach_across_chunks, 0,
                        G_N_ELEMENTS(OPENINGS));
    tcase_add_test(tests, damaged_text_is_safe);
}
