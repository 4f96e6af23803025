/* The parser and printer of SPARQL Update. */
#include "engine/syntax/update.h"
#include "tests/support/main.h"

static char *reprint(const char *text, GError **error)
{
    g_autoptr(Update) update = parse_update(&(Source){"u", text, strlen(text)}, "urn:x:/", error);
    if (!update)
        return NULL;
    GString *out = g_string_new(NULL);
    for (size_t i = 0; i < update->n_operations; i++) {
        g_autofree char *printed = print_update_operation(&update->operations[i], NULL);
        ck_assert_ptr_nonnull(printed);
        g_string_append_printf(out, "%s%s", i ? " ; " : "", printed);
    }
    g_autofree char *lines = g_string_free(out, FALSE);
    g_auto(GStrv) parts = g_regex_split_simple("\n *", lines, 0, 0);
    return g_strjoinv(" ", parts);
}

static const char *const PRINTED[][2] = {
    {"PREFIX : <a:> INSERT DATA { :s :p _:x, 1 GRAPH :g { _:x :p [] } :s :q 'a' } ; "
     "PREFIX : <b:> INSERT DATA { [] :p :o } ;",
     "INSERT DATA { <a:s> <a:p> _:o0b0 . <a:s> <a:p> 1 . GRAPH <a:g> { _:o0b0 <a:p> _:o0b1 . } "
     "<a:s> <a:q> \"a\" . } ; INSERT DATA { _:o1b0 <b:p> <b:o> . }"},
    {"delete where { GRAPH ?g { ?s <a:p> ?o } }",
     "DELETE { GRAPH ?g { ?s <a:p> ?o . } } WHERE { GRAPH ?g { ?s <a:p> ?o } }"},
    {"WITH <a:g> DELETE { ?s <a:p> 1 } INSERT { ?s <a:p> 2 } USING NAMED <a:n> USING <a:d> "
     "WHERE { ?s <a:q> 3 }",
     "WITH <a:g> DELETE { ?s <a:p> 1 . } INSERT { ?s <a:p> 2 . } USING <a:d> USING NAMED <a:n> "
     "WHERE { ?s <a:q> 3 }"},
    {"BASE <http://h/> LOAD SILENT <d> INTO GRAPH <g>; CLEAR NAMED; DROP SILENT ALL; CLEAR DEFAULT;"
     "CREATE GRAPH <g>; MOVE <g> TO DEFAULT",
     "LOAD SILENT <http://h/d> INTO GRAPH <http://h/g> ; CLEAR NAMED ; DROP SILENT ALL ; "
     "CLEAR DEFAULT ; CREATE GRAPH <http://h/g> ; MOVE GRAPH <http://h/g> TO DEFAULT"},
    {"PREFIX : <a:>", ""},
};

START_TEST(prints_what_it_parsed)
{
    g_autofree char *printed = reprint(PRINTED[_i][0], NULL);
    ck_assert_str_eq(printed, PRINTED[_i][1]);
}
END_TEST

START_TEST(every_start_of_an_update_parses_or_has_a_located_error)
{
    for (size_t end = 0; end < strlen(PRINTED[_i][0]); end++) {
        g_autofree char *text = g_strndup(PRINTED[_i][0], end);
        g_autoptr(GError) error = NULL;
        g_autofree char *printed = reprint(text, &error);
        ck_assert(printed || g_str_has_prefix(error->message, "u:1:"));
    }
}
END_TEST

static const char *const MISTAKES[][2] = {
    {"INSERT DATA { <a:s> <a:p> ?o }", "u:1:15: INSERT DATA and DELETE DATA cannot have variables"},
    {"DELETE WHERE { [] <a:p> ?o }", "u:1:16: DELETE cannot have a blank node"},
    {"INSERT DATA { _:b a 1 } ; INSERT DATA { _:b a 2 }", "u:1:27: _:b is used in an earlier"},
    {"CLEAR ALL CLEAR ALL", "u:1:11: expected ';' or the end of the update"},
    {"DELETE WHERE { ?s <a:p>+ ?o }", "u:1:24: expected a variable"},
    {"SELECT * {}", "u:1:1: expected INSERT, DELETE or another update operation"},
};

START_TEST(names_the_place_and_the_cause)
{
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(reprint(MISTAKES[_i][0], &error));
    ck_assert_msg(g_str_has_prefix(error->message, MISTAKES[_i][1]), "%s", error->message);
}
END_TEST

START_TEST(data_does_not_count_as_patterns)
{
    g_autoptr(GString) text = g_string_new("INSERT DATA {");
    for (size_t i = 0; i <= QUERY_MAX_PATTERNS; i++)
        g_string_append(text, "<a:s> a 1 .");
    g_string_append_c(text, '}');
    g_autoptr(Update) update = parse_update(&(Source){"u", text->str, text->len}, NULL, NULL);
    ck_assert_uint_eq(update->operations[0].inserted.count, QUERY_MAX_PATTERNS + 1);
}
END_TEST

/* Returns the number of tests in the manifest. What parses must parse again once it is printed. */
static size_t run_manifest(const char *folder)
{
    g_autofree char *path = g_build_filename(folder, "manifest.ttl", NULL);
    g_autofree char *manifest = NULL;
    ck_assert(g_file_get_contents(path, &manifest, NULL, NULL));
    g_autoptr(GRegex) entry = g_regex_new(
        "^[^#\n]*mf:(Positive|Negative)(?:Update)?SyntaxTest11.*?mf:action\\s+<([^>]+)>",
        G_REGEX_DOTALL | G_REGEX_MULTILINE, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    size_t count = 0;
    for (g_regex_match(entry, manifest, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL), count++) {
        g_auto(GStrv) groups = g_match_info_fetch_all(match);
        g_autofree char *file = g_build_filename(folder, groups[2], NULL);
        g_autofree char *text = NULL;
        ck_assert(g_file_get_contents(file, &text, NULL, NULL));
        g_autofree char *printed = reprint(text, NULL);
        ck_assert_msg((printed != NULL) == g_str_equal(groups[1], "Positive"), "%s", file);
        g_autofree char *again = printed ? reprint(printed, NULL) : NULL;
        ck_assert_msg(!printed || again, "%s", printed);
    }
    return count;
}

START_TEST(passes_the_w3c_syntax_tests)
{
    g_autofree char *first = shared_path("w3c/sparql/sparql11/syntax-update-1");
    g_autofree char *second = shared_path("w3c/sparql/sparql11/syntax-update-2");
    if (first && second)
        ck_assert_uint_eq(run_manifest(first) + run_manifest(second), 55);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, prints_what_it_parsed, 0, G_N_ELEMENTS(PRINTED));
    tcase_add_loop_test(tests, every_start_of_an_update_parses_or_has_a_located_error, 0,
                        G_N_ELEMENTS(PRINTED));
    tcase_add_loop_test(tests, names_the_place_and_the_cause, 0, G_N_ELEMENTS(MISTAKES));
    tcase_add_test(tests, data_does_not_count_as_patterns);
    tcase_add_test(tests, passes_the_w3c_syntax_tests);
}
