/* The query dialects, and which paths each can express. */
#pragma once

#include "engine/algebra/query.h"

typedef enum {
    DIALECT_SPARQL,
    DIALECT_PSPARQL,
    DIALECT_NSPARQL,
    DIALECT_RPL,
} Dialect;

/* As the command line spells it. */
const char *dialect_name(Dialect dialect);

/* Sets RHO_ERROR_UNSUPPORTED: "DIALECT cannot express WHAT". Returns false. */
bool dialect_refuse(Dialect dialect, const char *what, GError **error);

/* Shows a pattern in an error message. The caller frees the text. */
typedef char *PatternPrinter(const Query *query, const Op *pattern);

/* What a zero-length path matches. */
typedef enum {
    ZERO_LENGTH_AS_SPARQL, /* A constant end; between two variables, each node. */
    ZERO_LENGTH_ON_TERMS,  /* Each term of the graph, predicates too. */
    ZERO_LENGTH_ON_NODES,  /* Each subject and object of the graph. */
    ZERO_LENGTH_ANY,       /* Whatever the pattern needs. */
} ZeroLength;

/* The fragment of the path algebra that a dialect has syntax for. */
typedef struct {
    Dialect dialect;
    ZeroLength zero_length;
    bool has_identity; /* It can write the empty sequence. */
    bool (*has_step)(const Path *step);
    const char *limits; /* Ends the sentence "A repetition in this dialect can hold only...". */
} PathLanguage;

extern const PathLanguage SPARQL_PATHS, PSPARQL_PATHS, NSPARQL_PATHS, RPL_PATHS;

/* The whole algebra, for text that only people read. Nothing is refused in it. */
extern const PathLanguage ALL_PATHS;

bool language_has_path(const PathLanguage *language, const Path *path);

/* Whether the test lists IRIs, at least one, and nothing else. */
bool test_lists_iris(const Test *test);

/* Whether the test is an Atom of RPL's grammar: a term, a wildcard or a regular expression. */
bool test_is_rpl_atom(const Test *test);

/* Whether every dialect needs a SELECT to write this operator. */
bool needs_select(const Op *op);
