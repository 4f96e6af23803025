/* The tokens that the fast readers of N-Triples and Turtle share. Each function takes the start of
 * a token and returns its end, or NULL if it is not certainly valid, and serd must judge. */
#pragma once

#include "engine/rdf/batch.h"
#include "engine/rdf/iri.h"
#include "engine/rdf/names.h"
#include "engine/rdf/simd_scan.h"

typedef struct {
    Batch *batch;
    Scanner scanner;
    const char *end;
    GString *decoded; /* The result of token_decode(). */
    GString *term;    /* For a term whose canonical text is not in the input. */
} TokenReader;

TokenReader token_reader_start(Batch *batch, const Scanner *scanner, const char *end);
void token_reader_clear(TokenReader *reader);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TokenReader, token_reader_clear)

/* A run of characters that are not ASCII. */
const char *token_skip_non_ascii(const char *at);

/* UCHAR. */
const char *token_read_code_point(const char *at, gunichar *c);

/* BLANK_NODE_LABEL. */
const char *token_read_blank(const TokenReader *reader, const char *start, Id *id);

/* From the "#" to the end of the line. */
const char *token_skip_comment(const char *at);

/* The text without its escapes, which have been checked. */
Span token_decode(const TokenReader *reader, const char *at, const char *end);

/* The character of an ECHAR, or 0. */
static inline char token_escaped_character(char letter)
{
    static const char CHARACTERS[256] = {
        ['t'] = '\t', ['b'] = '\b', ['n'] = '\n',  ['r'] = '\r',
        ['f'] = '\f', ['"'] = '"',  ['\''] = '\'', ['\\'] = '\\',
    };
    return CHARACTERS[(unsigned char)letter];
}

static inline bool token_has_scheme(const char *iri, const char *end)
{
    return memcmp(iri, "http:", 5) == 0 || iri_is_absolute((Span){iri, (size_t)(end - iri)});
}

/* IRIREF. */
static inline const char *token_skip_iri(const TokenReader *reader, const char *start,
                                         bool *escaped)
{
    const char *at = start + 1;
    while (G_UNLIKELY(*(at = reader->scanner.iri(at)) != '>')) {
        gunichar c = 0x80;
        *escaped |= *at == '\\';
        at = *at == '\\' ? token_read_code_point(at, &c) : token_skip_non_ascii(at);
        if (!at || (c < 0x80 && !iri_is_writable((Span){&(char){(char)c}, 1})))
            return NULL;
    }
    return at + 1;
}

/* One character or escape of a string, or a run of characters that are not ASCII. Clears
 * `canonical` unless a term's text would have the same, given that the scanner stopped here. */
static inline const char *token_skip_character(const char *at, bool *canonical)
{
    if (*at & 0x80)
        return token_skip_non_ascii(at);
    if (*at == '\\' && token_escaped_character(at[1])) {
        *canonical &= at[1] != '\'';
        return at + 2;
    }
    gunichar c;
    *canonical = false;
    return *at == '\\' ? token_read_code_point(at, &c) : at + 1;
}

/* STRING_LITERAL_QUOTE. */
static inline const char *token_skip_string(const TokenReader *reader, const char *at,
                                            bool *canonical)
{
    for (at++; *(at = reader->scanner.string(at)) != '"';)
        if (*at == '\n' || *at == '\r' || !(at = token_skip_character(at, canonical)))
            return NULL;
    return at + 1;
}

/* LANGTAG. One with several subtags may need its letter case changed. */
static inline const char *token_read_language(const TokenReader *reader, const char *at, Span *tag,
                                              bool *canonical)
{
    *tag = (Span){at + 1, name_language_length((Span){at + 1, (size_t)(reader->end - at) - 1})};
    for (size_t i = 0; i < tag->length; i++)
        *canonical &= g_ascii_islower(tag->data[i]);
    return tag->length ? tag->data + tag->length : NULL;
}
