/* N-Triples and N-Quads: the scanners against each other, and the fast reader against serd. */
#include "engine/base/text.h"
#include "engine/rdf/iri.h"
#include "engine/rdf/ntriples_fast.h"
#include "engine/rdf/serd_reader.h"
#include "engine/rdf/vocab.h"
#include "tests/rdf/reading.h"

START_TEST(scanners_stop_at_the_same_bytes)
{
    const Scanner *scanner = _i ? scanner_best() : scanner_portable();
    char text[4 * SCAN_OVERREAD];
    size_t wrong = 0;
    for (int c = 0; c < 256; c++) {
        for (size_t at = 0; at < 2 * SCAN_OVERREAD + 2; at++) {
            memset(text, 'a', sizeof text);
            text[at] = (char)c;
            text[at + 1] = '\n';
            bool in_iri = c < 0x80 && iri_is_writable((Span){text + at, 1});
            bool in_string = c >= ' ' && c < 0x7F && c != '"' && c != '\\';
            wrong += scanner->iri(text) != text + at + in_iri;
            wrong += scanner->string(text) != text + at + in_string;
        }
    }
    ck_assert_uint_eq(wrong, 0);
}
END_TEST

#define PICK(random, choices) (choices)[g_rand_int_range(random, 0, G_N_ELEMENTS(choices))]

static void append_some(GString *line, GRand *random, bool literal)
{
    static const char *const IN_IRI[] = {
        "a",       "/",       "#",           "%20",
        ".",       "é",       "日本",        "😀",
        "\\u00e9", "\\u0041", "\\U0001F600", "a-run-of-plain-text-that-fills-a-vector"};
    static const char *const IN_STRING[] = {" ",   "\t",  "\x01", "\x7F",    "<",       ">",
                                            "'",   "\\'", "\\\"", "\\\\",    "\\n",     "\\t",
                                            "\\b", "\\f", "\\r",  "\\u0000", "\\u0022", "\\u000a"};
    for (int n = g_rand_int_range(random, 0, 6); n > 0; n--)
        g_string_append(line, literal && g_rand_boolean(random) ? PICK(random, IN_STRING)
                                                                : PICK(random, IN_IRI));
}

static void append_term(GString *line, GRand *random, int n_kinds)
{
    static const char *const SCHEMES[] = {"<http://", "<https://", "<urn:", "<a+b.c:"};
    static const char *const LABELS[] = {"_:a", "_:b1", "_:B1", "_:0", "_:_a-b", "_:a.b", "_:é·"};
    static const char *const ENDINGS[] = {"\"",         "\"@en",       "\"@EN-gb",
                                          "\"@de-1996", "\"^^<urn:é>", "\"^^" XSD("string")};
    static const char *const BLANKS[] = {" ", " ", "\t", "  "};
    int kind = g_rand_int_range(random, 0, n_kinds);
    g_string_append(line, kind == 0   ? PICK(random, SCHEMES)
                          : kind == 1 ? PICK(random, LABELS)
                                      : "\"");
    if (kind != 1) {
        append_some(line, random, kind > 0);
        g_string_append(line, kind ? PICK(random, ENDINGS) : ">");
    }
    g_string_append(line, PICK(random, BLANKS));
}

static GString *random_line(GRand *random)
{
    static const char *const ENDS[] = {".", ".", ". ", ".# é"};
    GString *line = g_string_new(NULL);
    append_term(line, random, 2);
    append_term(line, random, 1);
    append_term(line, random, 4);
    if (g_rand_boolean(random))
        append_term(line, random, 2);
    return g_string_append(line, PICK(random, ENDS));
}

static void mutate(GString *line, GRand *random)
{
    static const char BYTES[] = "<>\"\\_:.@^# -uUD0{[\x80\xC3\xED\xFF";
    for (int n = g_rand_int_range(random, 1, 3); n > 0; n--) {
        int at = g_rand_int_range(random, 0, (int)line->len);
        if (g_rand_boolean(random))
            g_string_erase(line, at, 1);
        if (g_rand_boolean(random))
            g_string_insert_c(line, at, PICK(random, BYTES));
    }
}

static char *describe(const Batch *batch)
{
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < batch->quads.count && batch->quads.ids[i]; i++) {
        BatchTerm term = batch->terms[batch->quads.ids[i]];
        g_string_append_c(g_string_append_len(text, term.text, term.length), ' ');
    }
    return g_string_free(text, false);
}

/* Each is NULL if it does not take the line. */
static char *read_fast(const GString *line, const Scanner *scanner)
{
    g_autofree char *padded =
        memset(g_malloc(line->len + 1 + SCAN_OVERREAD), '\n', line->len + 1 + SCAN_OVERREAD);
    memcpy(padded, line->str, line->len);
    g_auto(Batch) batch = {0};
    size_t n_lines = 0;
    ntriples_fast_read(&batch, padded, padded + line->len, true, scanner, &n_lines);
    return n_lines ? describe(&batch) : NULL;
}

static char *read_by_serd(const GString *line)
{
    g_auto(Batch) batch = {0};
    ParseError parse_error = {0};
    bool read =
        text_valid_length(line->str, line->len) == line->len &&
        parse_line_with_serd(&batch, (Span){line->str, line->len}, RDF_SYNTAX_NQUADS, &parse_error);
    g_free(parse_error.message);
    return read ? describe(&batch) : NULL;
}

/* serd refuses a blank node as a graph's name if the full stop touches it, and NUL in a comment. */
static bool is_beyond_serd(const GString *line)
{
    const char *nul = memchr(line->str, 0, line->len);
    return (nul && memchr(line->str, '#', (size_t)(nul - line->str))) ||
           g_regex_match_simple("_:[^ \t<\"]+\\.[ \t]*(#|$)", line->str, 0, 0);
}

START_TEST(the_fast_reader_agrees_with_serd)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    size_t n_refused = 0;
    for (int i = 0; i < 24000; i++) {
        g_autoptr(GString) line = random_line(random);
        bool valid = i % 4 == 0;
        if (!valid)
            mutate(line, random);
        g_autofree char *fast = read_fast(line, scanner_best());
        g_autofree char *portable = read_fast(line, scanner_portable());
        g_autofree char *judged = read_by_serd(line);
        n_refused += !judged;
        if (g_strcmp0(fast, portable) != 0 || (valid && !fast) ||
            (fast && (judged ? strcmp(fast, judged) != 0 : !is_beyond_serd(line))))
            ck_abort_msg("%s\nfast: %s\nportable: %s\nserd: %s", line->str, fast, portable, judged);
    }
    ck_assert_uint_gt(n_refused, 4000);
}
END_TEST

static GString *many_lines(int count, const char *line_end)
{
    GString *text = g_string_new(NULL);
    for (int i = 0; i < count; i++)
        g_string_append_printf(text, "_:s%d <urn:p> \"%050d\" <urn:g%d> .%s", i % 1000, i, i % 3,
                               line_end);
    return text;
}

static const char *const LINE_ENDS[] = {"\n", "\r\n", "\r"};

START_TEST(ids_follow_the_text_across_chunks)
{
    g_autoptr(GString) text = many_lines(30000, LINE_ENDS[_i]);
    g_autoptr(Dict) terms = dict_new(NULL);
    g_autoptr(Quads) quads = quads_new(terms, NULL, NULL);
    ck_assert(load_memory(quads, "a.nq", text->str, text->len, NULL, NULL));
    ck_assert_uint_eq(quads_count(quads), 30000);
    ck_assert_uint_eq(dict_end(terms) - 1, 1000 + 1 + 30000 + 3);
    const Triple *triples = (const Triple *)quads->triples.ids;
    size_t wrong = 0;
    for (size_t i = 1; i < 30000; i++)
        wrong += triples[i].o <= triples[i - 1].o || triples[i].s != triples[i % 1000].s ||
                 g_ascii_strtoull(dict_text(terms, triples[i].o).data + 1, NULL, 10) != i;
    ck_assert_uint_eq(wrong, 0);
}
END_TEST

START_TEST(the_first_error_is_reported_with_its_place)
{
    g_autoptr(GString) good = many_lines(10000, LINE_ENDS[_i]);
    g_autofree char *text =
        g_strconcat(good->str, "<urn:é> <urn:p> 1 .", LINE_ENDS[_i], good->str, "bad", NULL);
    assert_equal(
        read_text("a.nq", text),
        "error 1: a.nq:10001:17: expected an object: an IRI, a blank node or a quoted literal\n"
        "  <urn:é> <urn:p> 1 .\n"
        "                  ^\nTo drop such lines and load the rest, allow bad lines to be "
        "skipped.");
}
END_TEST

START_TEST(errors_say_whether_skipping_would_help)
{
    static const char DIRTY[] = "<x:a> <x:b> <x:c|d> .\n";
    assert_holds(read_text("a.nt", DIRTY), "^\nTo drop such lines and load the rest");
    assert_holds(read_bytes("a.ttl", DIRTY, strlen(DIRTY), (LoadOptions){.skip_bad_lines = true}),
                 "If this is N-Triples, name it .nt.");
}
END_TEST

START_TEST(bad_lines_can_be_skipped)
{
    const char *text =
        "<x:a> <x:p> <x:1> .\n<x:a> <x:p> <x: 2> .\n<x:a> <x:p> \"\xE9\" .\n"
        "<x:a> <x:p> <x:4> . rubbish\n<x:a> <x:p> \"open\nbad\nbad\n<x:a> <x:p> <x:8> .";
    g_autofree char *result =
        read_bytes("dump", text, strlen(text), (LoadOptions){.skip_bad_lines = true});
    ck_assert(
        g_str_has_prefix(result, "warning: dump: skipped 6 bad lines, starting with:\ndump:2:"));
    ck_assert(strstr(result, "dump:3:14: the byte 0xE9") && strstr(result, "dump:6:1:") &&
              !strstr(result, "dump:7"));
    ck_assert(g_str_has_suffix(result, "^\n<x:a> <x:p> <x:1>\n<x:a> <x:p> <x:8>\n"));
}
END_TEST

START_TEST(a_line_may_be_longer_than_a_chunk)
{
    g_autofree char *filling = g_strnfill(3 * CHUNK_BYTES, 'x');
    g_autofree char *text = g_strdup_printf("<x:a> <x:p> <x:1> .\n<x:b> <x:p> \"%s\" .\n", filling);
    g_autofree char *expected = g_strdup_printf("<x:a> <x:p> <x:1>\n<x:b> <x:p> \"%s\"\n", filling);
    assert_equal(read_text("a.nt", text), expected);
    assert_equal(read_text("a.ttl", text), expected);
}
END_TEST

START_TEST(the_budget_stops_a_load)
{
    g_autoptr(GString) text = many_lines(30000, "\n");
    g_autoptr(Budget) budget = budget_new(0, 1 << 20);
    g_autoptr(Dict) terms = dict_new(NULL);
    g_autoptr(Quads) quads = quads_new(terms, NULL, budget);
    g_autoptr(GError) error = NULL;
    ck_assert(!load_memory(quads, "a.nq", text->str, text->len, NULL, &error));
    ck_assert(g_error_matches(error, RHO_ERROR, RHO_ERROR_LIMIT));
    ck_assert_uint_lt(quads_count(quads), 15000);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, scanners_stop_at_the_same_bytes, 0, 2);
    tcase_add_test(tests, the_fast_reader_agrees_with_serd);
    tcase_add_loop_test(tests, ids_follow_the_text_across_chunks, 0, G_N_ELEMENTS(LINE_ENDS));
    tcase_add_loop_test(tests, the_first_error_is_reported_with_its_place, 0,
                        G_N_ELEMENTS(LINE_ENDS));
    tcase_add_test(tests, bad_lines_can_be_skipped);
    tcase_add_test(tests, errors_say_whether_skipping_would_help);
    tcase_add_test(tests, a_line_may_be_longer_than_a_chunk);
    tcase_add_test(tests, the_budget_stops_a_load);
}
