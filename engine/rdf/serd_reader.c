#include "engine/rdf/serd_reader.h"

#include "engine/base/text.h"
#include "engine/rdf/iri.h"
#include "engine/rdf/names.h"
#include "engine/rdf/turtle_prescan.h"

#include <serd/serd.h>

enum {
    PAGE_BYTES = 4096,
    POLL_STATEMENTS = 64, /* Few, since a short name may stand for a long IRI. */
    SURROGATE_LEAD = 0xED,
    SURROGATE_BYTES = 3,
    SURROGATE_BITS = 10,
};

/* The node in the same position of the previous statement, as serd gave it. */
typedef struct {
    GString *text;
    SerdType type;
    Id id;
} Previous;

typedef struct {
    Batch *batch;
    Span text;
    RdfSyntax syntax;
    Prologue *prologue; /* NULL for a line. */
    const Document *document;
    ParseError *parse_error; /* The first; serd carries on after some, and forgets them. */
    size_t position, n_statements;
    GString *term, *datatype, *prefix;
    const char *namespace; /* Of `prefix`, or NULL. */
    Previous subject, graph;
} ParseState;

/* Replacements for those of serd's messages that do not say what was expected. */
static const char *const MESSAGES[][2] = {
    {"bad verb", "expected a predicate"},
    {"bad subject", "expected a subject, or '}'"},
    {"expected prefixed name",
     "expected an object: an IRI, a prefixed name, a blank node or a literal"},
    {"expected object", "expected an object"},
    {"expected: ':', '<', or '_'", "expected an object: an IRI, a blank node or a quoted literal"},
    {"expected digit", "expected an object, or a digit"},
    {"missing ';' or '.'", "expected ',', ';' or '.' after the object"},
    {"bad literal", "expected a datatype"},
    {"line end in short string", "expected the closing quote before the end of the line"},
    {"end of file in short string", "expected the closing quote"},
    {"end of file in long string", "expected three closing quotes before the end of the file"},
    {"unexpected end of file", "the statement is not finished: expected '.'"},
    {"unexpected end of statement", "expected a predicate"},
    {"missing IRI scheme", "expected an absolute IRI"},
    {"bad IRI scheme", "expected an absolute IRI"},
    {"invalid IRI character (escape %0A)", "expected '>' before the end of the line"},
    {"invalid IRI character (escape %20)",
     "an IRI cannot hold a space: write %20, or close it with '>'"},
};

static Span text_of(const SerdNode *node)
{
    return node ? (Span){(const char *)node->buf, node->n_bytes} : (Span){0};
}

/* serd has read one byte ahead. `culprit`, if it is not empty, stood somewhere before that. */
static bool fail_at(ParseState *state, Span culprit, char *message)
{
    if (state->parse_error->message) {
        g_free(message);
        return false;
    }
    size_t offset = state->position - (state->position > 0);
    for (size_t end = offset; culprit.length && end >= culprit.length; end--) {
        if (memcmp(state->text.data + end - culprit.length, culprit.data, culprit.length) == 0) {
            offset = end - culprit.length;
            break;
        }
    }
    *state->parse_error = (ParseError){offset, RHO_ERROR_INPUT, message};
    return false;
}

static bool fail(ParseState *state, const char *message)
{
    return fail_at(state, (Span){0}, g_strdup(message));
}

/* Takes the message. */
static char *reword(char *message)
{
    g_autofree char *raw = message;
    for (size_t i = 0; i < G_N_ELEMENTS(MESSAGES); i++)
        if (g_str_has_prefix(raw, MESSAGES[i][0]))
            return g_strdup(MESSAGES[i][1]);
    /* The caret shows what was found, and better than serd, which quotes a single byte. */
    char *found = strstr(raw, ", not `");
    if (found)
        *found = '\0';
    for (char *c = g_strchomp(raw); *c; c++)
        *c = (char)(*c == '`' ? '\'' : g_ascii_isprint(*c) ? *c : '?');
    return g_steal_pointer(&raw);
}

static SerdStatus on_error(void *handle, const SerdError *error)
{
    va_list args;
    va_copy(args, *error->args);
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
    char *message = reword(g_strdup_vprintf(error->fmt, args));
#pragma GCC diagnostic pop
    va_end(args);

    ParseState *state = handle;
    /* serd has already consumed the character when it reports this error. */
    bool consumed = g_str_has_prefix(error->fmt, "invalid IRI character") && state->position > 1 &&
                    state->position <= state->text.length;
    fail_at(state, consumed ? (Span){state->text.data + state->position - 2, 1} : (Span){0},
            message);
    return SERD_SUCCESS;
}

/* serd encodes an escaped surrogate as if it were a character. Returns the 10 payload bits of the
 * one at `at`, or -1 unless it is in the half (high or low) that starts at `first`. */
static int read_surrogate(const GString *text, size_t at, gunichar first)
{
    if (at + SURROGATE_BYTES > text->len || (guchar)text->str[at] != SURROGATE_LEAD)
        return -1;
    gunichar bits = g_utf8_get_char(text->str + at) - first;
    return bits < 1 << SURROGATE_BITS ? (int)bits : -1;
}

/* The text was UTF-8, but escapes may have named surrogates in what stands from `start` on. Dumps
 * written from Java have pairs of them, which can mean only one thing. */
static bool join_surrogates(ParseState *state, GString *text, size_t start)
{
    if (!memchr(text->str + start, SURROGATE_LEAD, text->len - start))
        return true;
    size_t kept = start;
    for (size_t at = start; at < text->len;) {
        int high = read_surrogate(text, at, 0xD800);
        int low = read_surrogate(text, at + SURROGATE_BYTES, 0xDC00);
        if (high < 0 || low < 0) {
            text->str[kept++] = text->str[at++];
            continue;
        }
        gunichar c = 0x10000 + (gunichar)(high << SURROGATE_BITS | low);
        kept += (size_t)g_unichar_to_utf8(c, text->str + kept);
        at += (size_t)2 * SURROGATE_BYTES;
    }
    g_string_truncate(text, kept);
    return text_valid_length(text->str + start, kept - start) == kept - start ||
           fail(state, "an escape names half of a surrogate pair, which is not a character");
}

static bool append_reference(ParseState *state, GString *out, Span reference)
{
    if (!iri_is_writable(reference))
        return fail(state, "an escape names a character that an IRI cannot hold");
    size_t start = out->len;
    iri_append_resolved(out, state->prologue ? prologue_base(state->prologue) : NULL, reference);
    return join_surrogates(state, out, start);
}

static Span without_escape(Span name)
{
    size_t marked = span_has_prefix(name, NAME_ESCAPE) ? strlen(NAME_ESCAPE) : 0;
    return (Span){name.data + marked, name.length - marked};
}

static bool append_expanded(ParseState *state, GString *out, Span written)
{
    Span name = without_escape(written);
    const char *colon = memchr(name.data, ':', name.length);
    if (!colon || !state->prologue)
        return fail_at(state, written,
                       g_strdup(state->prologue ? "expected an IRI or a prefixed name"
                                                : "expected an IRI in angle brackets"));
    Span prefix = {name.data, (size_t)(colon - name.data)};
    if (!state->namespace || !span_equal(prefix, (Span){state->prefix->str, state->prefix->len})) {
        span_append(g_string_truncate(state->prefix, 0), prefix);
        state->namespace = prologue_namespace(state->prologue, state->prefix->str);
    }
    if (!state->namespace)
        return fail_at(state, written,
                       g_strdup_printf("the prefix '%s:' is not declared", state->prefix->str));
    span_append(out, span_of(state->namespace));
    span_append(out, (Span){colon + 1, name.length - prefix.length - 1});
    return true;
}

static bool append_iri(ParseState *state, GString *out, const SerdNode *node)
{
    return (node->type == SERD_CURIE ? append_expanded : append_reference)(state, out,
                                                                           text_of(node));
}

static bool append_blank(ParseState *state, GString *out, Span written)
{
    Span label = state->prologue ? without_escape(written) : written;
    if (state->prologue && label.data == written.data)
        g_string_append_c(out, BATCH_ANONYMOUS);
    else if (name_is_label(label))
        span_append(out, span_of("_:"));
    else
        return fail_at(state, written, g_strdup("not a valid blank node label"));
    span_append(out, label);
    return true;
}

static bool append_literal(ParseState *state, GString *out, Span lexical, const SerdNode *datatype,
                           Span language)
{
    GString *iri = g_string_truncate(state->datatype, 0);
    if (name_language_length(language) != language.length)
        return fail_at(state, language, g_strdup("not a valid language tag"));
    if (datatype && !append_iri(state, iri, datatype))
        return false;
    term_append_literal(out, lexical, language, (Span){iri->str, iri->len});
    return join_surrogates(state, out, 0);
}

static Id intern(ParseState *state, const SerdNode *node, const SerdNode *datatype,
                 const SerdNode *language)
{
    GString *term = g_string_truncate(state->term, 0);
    bool valid;
    if (node->type == SERD_LITERAL) {
        valid = append_literal(state, term, text_of(node), datatype, text_of(language));
    } else if (node->type == SERD_BLANK) {
        valid = append_blank(state, term, text_of(node));
    } else {
        g_string_append_c(term, '<');
        valid = append_iri(state, term, node);
        g_string_append_c(term, '>');
    }
    return valid ? batch_intern_copy(state->batch, term) : NO_ID;
}

static Id intern_repeated(ParseState *state, const SerdNode *node, Previous *previous)
{
    GString *text = previous->text;
    if (node->type != previous->type || !span_equal(text_of(node), (Span){text->str, text->len})) {
        span_append(g_string_truncate(text, 0), text_of(node));
        *previous = (Previous){text, node->type, intern(state, node, NULL, NULL)};
    }
    return previous->id;
}

static SerdStatus status_of(const ParseState *state)
{
    return state->parse_error->message ? SERD_ERR_BAD_SYNTAX : SERD_SUCCESS;
}

static SerdStatus on_statement(void *handle, SerdStatementFlags flags, const SerdNode *graph,
                               const SerdNode *subject, const SerdNode *predicate,
                               const SerdNode *object, const SerdNode *datatype,
                               const SerdNode *language)
{
    ParseState *state = handle;
    if (state->n_statements++ && !state->prologue)
        fail_at(state, text_of(subject),
                g_strdup("expected the end of the line after a statement"));
    if (state->n_statements % POLL_STATEMENTS == 0 && !budget_ok(state->batch->quads.budget))
        fail(state, "stopped");
    if (graph && state->syntax == RDF_SYNTAX_NTRIPLES)
        fail_at(state, text_of(graph), g_strdup("expected '.': N-Triples has no graph names"));
    if (state->parse_error->message)
        return status_of(state);
    Id s = intern_repeated(state, subject, &state->subject);
    Id p = intern(state, predicate, NULL, NULL);
    Id o = intern(state, object, datatype, language);
    batch_add(state->batch, s, p, o, graph ? intern_repeated(state, graph, &state->graph) : NO_ID);
    return status_of(state);
}

/* Resolves the IRI of a directive into `term`. */
static bool start_directive(ParseState *state, const SerdNode *iri)
{
    /* After this, the same text may mean something else. */
    state->namespace = NULL;
    state->subject.type = state->graph.type = SERD_NOTHING;
    if (state->parse_error->message)
        return false;
    if (!state->document)
        return fail(state, "expected a statement, not a directive");
    return append_reference(state, g_string_truncate(state->term, 0), text_of(iri));
}

static SerdStatus on_base(void *handle, const SerdNode *iri)
{
    ParseState *state = handle;
    if (start_directive(state, iri))
        prologue_set_base(state->prologue, state->term->str);
    return status_of(state);
}

static SerdStatus on_prefix(void *handle, const SerdNode *name, const SerdNode *iri)
{
    ParseState *state = handle;
    if (!name_is_prefix(without_escape(text_of(name))))
        fail_at(state, text_of(name), g_strdup("not a valid prefix"));
    else if (start_directive(state, iri)) {
        const char *prefix = without_escape(text_of(name)).data;
        if (!prologue_set_prefix(state->prologue, prefix, state->term->str))
            fail(state, "stopped");
        document_declare(state->document, prefix, state->term->str);
    }
    return status_of(state);
}

/* The text ends early after an error. `position` passes its length when serd asks for more. */
static size_t read_page(void *page, size_t size, size_t count, void *stream)
{
    ParseState *state = stream;
    if (state->parse_error->message || state->position >= state->text.length) {
        state->position = state->text.length + 1;
        return 0;
    }
    count = MIN(count, state->text.length - state->position);
    memcpy(page, state->text.data + state->position, count);
    state->position += count;
    return count;
}

static int no_read_error(void *stream)
{
    return 0;
}

static bool run(ParseState *state, SerdSyntax syntax, size_t page_bytes)
{
    GString **buffers[] = {&state->term, &state->datatype, &state->prefix, &state->subject.text,
                           &state->graph.text};
    for (size_t i = 0; i < G_N_ELEMENTS(buffers); i++)
        *buffers[i] = g_string_new(NULL);
    *state->parse_error = (ParseError){0};
    SerdReader *reader =
        serd_reader_new(syntax, state, NULL, on_base, on_prefix, on_statement, NULL);
    serd_reader_set_strict(reader, true);
    serd_reader_set_error_sink(reader, on_error, state);
    SerdStatus status = serd_reader_read_source(reader, read_page, no_read_error, state,
                                                (const uint8_t *)"", page_bytes);
    serd_reader_free(reader);
    for (size_t i = 0; i < G_N_ELEMENTS(buffers); i++)
        g_string_free(*buffers[i], true);
    if (status != SERD_SUCCESS)
        fail(state, "expected a statement: a subject, a predicate, an object and '.'");
    return !state->parse_error->message;
}

bool parse_turtle_with_serd(Batch *batch, Span text, RdfSyntax syntax, Prologue *prologue,
                            const Document *document, bool locate, ParseError *parse_error)
{
    ParseState state = {.batch = batch,
                        .text = text,
                        .syntax = syntax,
                        .prologue = prologue,
                        .document = document,
                        .parse_error = parse_error};
    return run(&state, syntax == RDF_SYNTAX_TURTLE ? SERD_TURTLE : SERD_TRIG,
               locate ? 1 : PAGE_BYTES);
}

/* serd's reader of N-Quads serves both, since that of N-Triples accepts some Turtle. Even so it
 * would take brackets for a subject. */
bool parse_line_with_serd(Batch *batch, Span line, RdfSyntax syntax, ParseError *parse_error)
{
    size_t start = 0;
    while (start < line.length && (line.data[start] == ' ' || line.data[start] == '\t'))
        start++;
    if (start == line.length || line.data[start] == '#')
        return true;
    if (line.data[start] != '<' && line.data[start] != '_') {
        *parse_error = (ParseError){start, RHO_ERROR_INPUT,
                                    g_strdup("expected a subject: an IRI or a blank node")};
        return false;
    }
    size_t before = batch->quads.count;
    ParseState state = {.batch = batch, .text = line, .syntax = syntax, .parse_error = parse_error};
    bool read = run(&state, SERD_NQUADS, 1);
    if (!read)
        batch->quads.count = before;
    return read;
}
