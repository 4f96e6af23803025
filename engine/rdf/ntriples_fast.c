/* Each function takes the start of a token and returns its end, or NULL to fall back on serd. */
#include "engine/rdf/ntriples_fast.h"

#include "engine/rdf/fast_tokens.h"
#include "engine/rdf/vocab.h"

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

static inline const char *skip_iri(const TokenReader *reader, const char *start, bool *escaped)
{
    const char *end = token_skip_iri(reader, start, escaped);
    return end && token_has_scheme(start + 1, end - 1) ? end : NULL;
}

static inline const char *read_iri(const TokenReader *reader, const char *start, Id *id)
{
    bool escaped = false;
    const char *end = *start == '<' ? skip_iri(reader, start, &escaped) : NULL;
    if (!end)
        return NULL;
    if (G_UNLIKELY(escaped)) {
        token_decode(reader, start, end);
        *id = batch_intern_copy(reader->batch, reader->decoded);
    } else {
        *id = batch_intern(reader->batch, (Span){start, (size_t)(end - start)});
    }
    return end;
}

static const char *read_datatype(const TokenReader *reader, const char *at, Span *iri)
{
    bool escaped = false;
    const char *end = at[1] == '^' && at[2] == '<' ? skip_iri(reader, at + 2, &escaped) : NULL;
    if (!end || escaped)
        return NULL;
    *iri = (Span){at + 3, (size_t)(end - at) - 4};
    return end;
}

static const char *read_literal(const TokenReader *reader, const char *start, Id *id)
{
    bool canonical = true;
    Span language = {0};
    Span datatype = {0};
    const char *string_end = token_skip_string(reader, start, &canonical);
    const char *end = string_end;
    if (end && *end == '@')
        end = token_read_language(reader, end, &language, &canonical);
    else if (end && *end == '^')
        end = read_datatype(reader, end, &datatype);
    if (!end)
        return NULL;
    if (canonical) {
        const char *stop = span_equal(datatype, span_of(XSD_NS "string")) ? string_end : end;
        *id = batch_intern(reader->batch, (Span){start, (size_t)(stop - start)});
    } else {
        term_append_literal(g_string_truncate(reader->term, 0),
                            token_decode(reader, start + 1, string_end - 1), language, datatype);
        *id = batch_intern_copy(reader->batch, reader->term);
    }
    return end;
}

static inline const char *read_node(const TokenReader *reader, const char *at, Id *id)
{
    return *at == '_' ? token_read_blank(reader, at, id) : read_iri(reader, at, id);
}

/* Subjects and graphs mostly repeat from line to line, and then one memcmp() is enough. */
static inline const char *read_repeated(const TokenReader *reader, const char *at,
                                        Previous *previous)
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
    if (*at == '#' && !(at = token_skip_comment(at)))
        return NULL;
    return *at == '\r' ? at + 1 + (at[1] == '\n') : *at == '\n' ? at + 1 : NULL;
}

static inline const char *read_line(const TokenReader *reader, const char *at, bool graphs,
                                    Previous *subject, Previous *graph)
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
    if (named &&
        !(graphs && (at = read_repeated(reader, at, graph)) && *(at = skip_blanks(at)) == '.'))
        return NULL;
    if ((at = skip_line_end(at + 1)))
        batch_add(reader->batch, subject->id, predicate, object, named ? graph->id : NO_ID);
    return at;
}

const char *ntriples_fast_read(Batch *batch, const char *at, const char *end, bool graphs,
                               const Scanner *scanner, size_t *n_lines)
{
    g_auto(TokenReader) reader = token_reader_start(batch, scanner, end);
    Previous subject = {0};
    Previous graph = {0};
    for (const char *next; at < end && (next = read_line(&reader, at, graphs, &subject, &graph));
         at = next)
        ++*n_lines;
    return MIN(at, end);
}
