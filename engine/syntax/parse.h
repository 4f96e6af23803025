/* Text to algebra. */
#pragma once

#include "engine/syntax/deferred.h"
#include "engine/translate/dialect.h"

/* Past any of these, parsing stops with RHO_ERROR_LIMIT. */
enum {
    QUERY_MAX_BYTES = 128 << 20,
    QUERY_MAX_TERM_BYTES = 512 << 20, /* All its terms together, with prefixes spelled out. */
    QUERY_MAX_DEPTH = 2000, /* Brackets, and each link in a chain of `+`, OPTIONAL, BIND... */
    QUERY_MAX_PATTERNS = 100000,
    QUERY_MAX_VARIABLES = 100000, /* Blank nodes count. */
    QUERY_MAX_FROM_DEPTH = 16,    /* Of CONSTRUCT in FROM. */
    QUERY_MAX_PARTS = 2000000,    /* Operands, path steps and columns; not the rows of VALUES. */
};

typedef struct {
    Dialect dialect;
    const char *base;           /* An IRI, or NULL. */
    const Prefixes *prefixes;   /* Usable without a declaration, or NULL. */
    DeferredPrefixes *deferred; /* If not NULL, it takes each undeclared prefix, known or not. */
} ParseOptions;

/* `source` is UTF-8. No tree that it returns is too deep to walk by recursion. */
Query *parse_query(const Source *source, const ParseOptions *options, GError **error);

/* The inside of a group, without its braces, as a SELECT * query. */
Query *parse_pattern(const Source *source, const ParseOptions *options, GError **error);

/* The inside of a CONSTRUCT template, as a CONSTRUCT query with an empty pattern. */
Query *parse_template(const Source *source, const ParseOptions *options, GError **error);

/* The hidden variable that a blank node of a template stands for. After parse_template(), its name
 * is the label as it was written, with the `_:`, if it had one. */
Var template_blank_variable(const char *blank);
