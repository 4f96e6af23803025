/* The terminals of SPARQL (SPARQL 1.1, section 19.8).
 *
 * Scanning has no state and cannot fail, so a dialect may scan the same place again by its own
 * rules. Text that is no token is a TOKEN_INVALID, which no rule of the grammar takes. */
#pragma once

#include "engine/rdf/term.h"

enum {
    PREFIX_BYTES_MAX = 256 /* Bounds the look-ahead that tells a word from a prefix. */
};

typedef enum {
    TOKEN_END,
    TOKEN_INVALID,
    TOKEN_SYMBOL,
    TOKEN_WORD, /* A keyword, or what is written like one. */
    TOKEN_IRI,
    TOKEN_PREFIXED_NAME,
    TOKEN_BLANK_LABEL,
    TOKEN_VARIABLE,
    TOKEN_STRING,
    TOKEN_LANGUAGE,
    TOKEN_INTEGER, /* Numbers may have a sign. */
    TOKEN_DECIMAL,
    TOKEN_DOUBLE,
} TokenKind;

typedef struct {
    TokenKind kind;
    size_t start, end;
    Span value;          /* Without quotes, brackets, `?`, `@` or `_:`, but with its escapes. */
    const char *problem; /* What is wrong at `start`, for TOKEN_INVALID. */
} Token;

/* The first token at or after `offset`. */
Token scan_token(Span text, size_t offset);

/* Whether the token is a TOKEN_WORD only because its colon lies beyond PREFIX_BYTES_MAX. The
 * look-ahead is unbounded, so call it only to report an error. */
bool starts_overlong_prefix(Span text, const Token *word);

/* Appends a token's value, or a part of it, with its escapes undone. */
void append_token_value(GString *out, Span value);
