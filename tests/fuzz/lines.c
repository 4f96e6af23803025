/* N-Triples and N-Quads: whatever line the fast reader takes, serd must read in the same way. */
#include "engine/base/text.h"
#include "engine/rdf/ntriples_fast.h"
#include "engine/rdf/serd_reader.h"
#include "tests/fuzz/loaded.h"

static char *describe(const Batch *batch)
{
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < batch->quads.count && batch->quads.ids[i]; i++) {
        BatchTerm term = batch->terms[batch->quads.ids[i]];
        g_string_append_c(g_string_append_len(text, term.text, term.length), ' ');
    }
    return g_string_free(text, false);
}

/* Each of these two is NULL if it does not take the line. */
static char *read_fast(Span line, const Scanner *scanner)
{
    size_t size = line.length + 1 + SCAN_OVERREAD;
    g_autofree char *padded = memcpy(memset(g_malloc(size), '\n', size), line.data, line.length);
    g_auto(Batch) batch = {0};
    size_t n_lines = 0;
    ntriples_fast_read(&batch, padded, padded + line.length, true, scanner, &n_lines);
    return n_lines ? describe(&batch) : NULL;
}

static char *read_by_serd(Span line)
{
    g_auto(Batch) batch = {0};
    ParseError parse_error = {0};
    bool read = text_valid_length(line.data, line.length) == line.length &&
                parse_line_with_serd(&batch, line, RDF_SYNTAX_NQUADS, &parse_error);
    g_free(parse_error.message);
    return read ? describe(&batch) : NULL;
}

/* serd refuses a blank node as a graph's name if the full stop touches it, and NUL in a comment. */
static bool may_be_beyond_serd(Span line, const char *statement)
{
    const char *last = g_strrstr(statement, " _:");
    if (memchr(line.data, '\0', line.length) && memchr(line.data, '#', line.length))
        return true;
    if (!last)
        return false;
    g_autofree char *touching = g_strdelimit(g_strdup(last + 1), " ", '.');
    return memmem(line.data, line.length, touching, strlen(touching)) != NULL;
}

static void compare_readers(Span line)
{
    g_autofree char *fast = read_fast(line, scanner_best());
    g_autofree char *portable = read_fast(line, scanner_portable());
    REQUIRE(g_strcmp0(fast, portable) == 0, "the scanners differ: %s and %s", fast, portable);
    if (!fast)
        return;
    g_autofree char *judged = read_by_serd(line);
    REQUIRE(judged ? g_str_equal(fast, judged) : may_be_beyond_serd(line, fast),
            "the fast reader has %s, and serd %s", fast, judged ? judged : "an error");
}

bool fuzz_lines(Span input)
{
    for (size_t start = 0, end = 0; start < input.length; start = ++end) {
        while (end < input.length && input.data[end] != '\n' && input.data[end] != '\r')
            end++;
        compare_readers((Span){input.data + start, end - start});
    }
    g_autofree char *strict = loaded_text(input, (LoadOptions){RDF_SYNTAX_NQUADS});
    g_autofree char *lenient =
        loaded_text(input, (LoadOptions){RDF_SYNTAX_NQUADS, .skip_bad_lines = true});
    REQUIRE(!strict || g_strcmp0(strict, lenient) == 0, "a good line was skipped");
    return strict != NULL;
}
