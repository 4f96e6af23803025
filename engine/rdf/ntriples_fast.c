/* Each function takes the start of a token and returns its end, or NULL to fall back on serd. */
#include "engine/rdf/ntriples_fast.h"

#include "engine/base/text.h"
#include "engine/rdf/iri.h"
#include "engine/rdf/names.h"
#include "engine/rdf/vocab.h"

typedef struct {
    Batch *batch;
    Scanner scanner;
    const char *end;
    bool graphs;
    GString *decoded, *term;
} Reader;

/* The term in the same position on the previous line, as it was written. */
typedef struct {
    Span text;
    Id id;
} Previous;

static inline const char *skip_blanks(const char *at)
{
    while (*at == ' ' || *at == '\t')
        at++;
    return at;
}

static const char *skip_non_ascii(const char *at)
{
    size_t length = 0;
    while (at[length] & 0x80)
        length++;
    return length && text_valid_length(at, length) == length ? at + length : NULL;
}

/* UCHAR. */
static const char *read_code_point(const char *at, gunichar *c)
{
    const char *end = at + (at[1] == 'u' ? 6 : 10);
    if (at[1] != 'u' && at[1] != 'U')
        return NULL;
    *c = 0;
    for (at += 2; at < end; at++) {
        if (!g_ascii_isxdigit(*at))
            return NULL;
        *c = *c * 16 + (gunichar)(*at <= '9' ? *at - '0' : (*at | 0x20) - 'a' + 10);
    }
    return g_unichar_validate(*c) ? end : NULL;
}

/* The character of an ECHAR, or 0. */
static char escaped_character(char letter)
{
    static const char CHARACTERS[256] = {
        ['t'] = '\t', ['b'] = '\b', ['n'] = '\n',  ['r'] = '\r',
        ['f'] = '\f', ['"'] = '"',  ['\''] = '\'', ['\\'] = '\\',
    };
    return CHARACTERS[(unsigned char)letter];
}

/* The escapes in the text have been checked. */
static Span decode(const Reader *reader, const char *at, const char *end)
{
    GString *out = g_string_truncate(reader->decoded, 0);
    for (const char *escape; (escape = memchr(at, '\\', (size_t)(end - at)));) {
        span_append(out, (Span){at, (size_t)(escape - at)});
        gunichar c = (gunichar)escaped_character(escape[1]);
        at = c ? escape + 2 : read_code_point(escape, &c);
        char bytes[6];
        span_append(out, (Span){bytes, (size_t)g_unichar_to_utf8(c, bytes)});
    }
    span_append(out, (Span){at, (size_t)(end - at)});
    return (Span){out->str, out->len};
}

static inline bool has_scheme(const char *iri, const char *end)
{
    return memcmp(iri, "http:", 5) == 0 || iri_is_absolute((Span){iri, (size_t)(end - iri)});
}

/* IRIREF. */
static inline const char *skip_iri(const Reader *reader, const char *start, bool *escaped)
{
    const char *at = start + 1;
    while (G_UNLIKELY(*(at = reader->scanner.iri(at)) != '>')) {
        gunichar c = 0x80;
        *escaped |= *at == '\\';
        at = *at == '\\' ? read_code_point(at, &c) : skip_non_ascii(at);
        if (!at || (c < 0x80 && !iri_is_writable((Span){&(char){(char)c}, 1})))
            return NULL;
    }
    return has_scheme(start + 1, at) ? at + 1 : NULL;
}

static inline const char *read_iri(const Reader *reader, const char *start, Id *id)
{
    bool escaped = false;
    const char *end = *start == '<' ? skip_iri(reader, start, &escaped) : NULL;
    if (!end)
        return NULL;
    if (G_UNLIKELY(escaped)) {
        decode(reader, start, end);
        *id = batch_intern_copy(reader->batch, reader->decoded);
    } else {
        *id = batch_intern(reader->batch, (Span){start, (size_t)(end - start)});
    }
    return end;
}

/* BLANK_NODE_LABEL. */
static const char *read_blank(const Reader *reader, const char *start, Id *id)
{
    const char *end = start + 2;
    while (g_ascii_isalnum(*end))
        end++;
    const char *simple = end;
    while (g_ascii_isalnum(*end) || *end == '_' || *end == '-' || *end == '.' || *end & 0x80)
        end++;
    while (end > simple && end[-1] == '.')
        end--;
    Span label = {start + 2, (size_t)(end - start) - 2};
    if (start[1] != ':' || !label.length)
        return NULL;
    if (end > simple &&
        (text_valid_length(label.data, label.length) < label.length || !name_is_label(label)))
        return NULL;
    *id = batch_intern(reader->batch, (Span){start, label.length + 2});
    return end;
}

/* STRING_LITERAL_QUOTE. */
static const char *skip_string(const Reader *reader, const char *at, bool *canonical)
{
    for (at++; *(at = reader->scanner.string(at)) != '"';) {
        gunichar c;
        if (*at & 0x80) {
            at = skip_non_ascii(at);
        } else if (*at == '\\' && escaped_character(at[1])) {
            *canonical &= at[1] != '\'';
            at += 2;
        } else {
            *canonical = false;
            at = *at == '\\' ? read_code_point(at, &c) : *at == '\n' || *at == '\r' ? NULL : at + 1;
        }
        if (!at)
            return NULL;
    }
    return at + 1;
}

/* LANGTAG. One with several subtags may need its letter case changed. */
static const char *read_language(const Reader *reader, const char *at, Span *tag, bool *canonical)
{
    *tag = (Span){at + 1, name_language_length((Span){at + 1, (size_t)(reader->end - at) - 1})};
    for (size_t i = 0; i < tag->length; i++)
        *canonical &= g_ascii_islower(tag->data[i]);
    return tag->length ? tag->data + tag->length : NULL;
}

static const char *read_datatype(const Reader *reader, const char *at, Span *iri)
{
    bool escaped = false;
    const char *end = at[1] == '^' && at[2] == '<' ? skip_iri(reader, at + 2, &escaped) : NULL;
    if (!end || escaped)
        return NULL;
    *iri = (Span){at + 3, (size_t)(end - at) - 4};
    return end;
}

static const char *read_literal(const Reader *reader, const char *start, Id *id)
{
    bool canonical = true;
    Span language = {0};
    Span datatype = {0};
    const char *string_end = skip_string(reader, start, &canonical);
    const char *end = string_end;
    if (end && *end == '@')
        end = read_language(reader, end, &language, &canonical);
    else if (end && *end == '^')
        end = read_datatype(reader, end, &datatype);
    if (!end)
        return NULL;
    if (canonical) {
        const char *stop = span_equal(datatype, span_of(XSD_NS "string")) ? string_end : end;
        *id = batch_intern(reader->batch, (Span){start, (size_t)(stop - start)});
    } else {
        term_append_literal(g_string_truncate(reader->term, 0),
                            decode(reader, start + 1, string_end - 1), language, datatype);
        *id = batch_intern_copy(reader->batch, reader->term);
    }
    return end;
}

static inline const char *read_node(const Reader *reader, const char *at, Id *id)
{
    return *at == '_' ? read_blank(reader, at, id) : read_iri(reader, at, id);
}

/* Subjects and graphs mostly repeat from line to line, and then one memcmp() is enough. */
static inline const char *read_repeated(const Reader *reader, const char *at, Previous *previous)
{
    Span text = previous->text;
    if (text.length < (size_t)(reader->end - at) && at[text.length] == ' ' && text.length &&
        memcmp(at, text.data, text.length) == 0)
        return at + text.length;
    const char *end = read_node(reader, at, &previous->id);
    previous->text = (Span){at, end ? (size_t)(end - at) : 0};
    return end;
}

/* Blanks, a comment and the end of the line. */
static inline const char *skip_line_end(const char *at)
{
    if (G_LIKELY(*at == '\n'))
        return at + 1;
    at = skip_blanks(at);
    if (*at == '#') {
        const char *comment = at;
        while (*at != '\n' && *at != '\r')
            at++;
        if (text_valid_length(comment, (size_t)(at - comment)) < (size_t)(at - comment))
            return NULL;
    }
    return *at == '\r' ? at + 1 + (at[1] == '\n') : *at == '\n' ? at + 1 : NULL;
}

static inline const char *read_line(const Reader *reader, const char *at, Previous *subject,
                                    Previous *graph)
{
    Id predicate;
    Id object;
    at = skip_blanks(at);
    if (*at != '<' && *at != '_')
        return skip_line_end(at);
    if (!(at = read_repeated(reader, at, subject)) ||
        !(at = read_iri(reader, skip_blanks(at), &predicate)))
        return NULL;
    at = skip_blanks(at);
    if (!(at = *at == '"' ? read_literal(reader, at, &object) : read_node(reader, at, &object)))
        return NULL;
    bool named = *(at = skip_blanks(at)) != '.';
    if (named && !(reader->graphs && (at = read_repeated(reader, at, graph)) &&
                   *(at = skip_blanks(at)) == '.'))
        return NULL;
    if ((at = skip_line_end(at + 1)))
        batch_add(reader->batch, subject->id, predicate, object, named ? graph->id : NO_ID);
    return at;
}

const char *ntriples_fast_read(Batch *batch, const char *at, const char *end, bool graphs,
                               const Scanner *scanner, size_t *n_lines)
{
    g_autoptr(GString) decoded = g_string_new(NULL);
    g_autoptr(GString) term = g_string_new(NULL);
    Reader reader = {.batch = batch,
                     .scanner = *scanner,
                     .end = end,
                     .graphs = graphs,
                     .decoded = decoded,
                     .term = term};
    Previous subject = {0};
    Previous graph = {0};
    for (const char *next; at < end && (next = read_line(&reader, at, &subject, &graph)); at = next)
        ++*n_lines;
    return MIN(at, end);
}
