/* The one path algebra, for SPARQL's property paths, the path dialects and the rewriter.
 *
 * A path stands for a set of pairs of terms. Nodes are immutable, live in an arena, and may be
 * shared. The axes are those of Pérez, Arenas and Gutierrez, "nSPARQL: A navigational language for
 * RDF", and one more, `jump`. */
#pragma once

#include "engine/base/arena.h"
#include "engine/rdf/term.h"

#include <stdint.h>

/* A variable's number in its query. */
typedef uint32_t Var;

typedef struct Op Op;
typedef struct Path Path;
typedef struct PathAggregates PathAggregates;
typedef struct Test Test;

typedef enum {
    AXIS_SELF, /* Zero-length; tests the term itself. */
    AXIS_NEXT, /* From subject to object; tests the predicate. */
    AXIS_EDGE, /* From subject to predicate; tests the object. */
    AXIS_NODE, /* From predicate to object; tests the subject. */
    /* From any term to each term that passes the test. The test must be TEST_TERMS, or TEST_ANY for
     * every term of the graph. It has no inverse of its own. */
    AXIS_JUMP,
    AXIS_CALL, /* Along the test's `relation`. No dialect has it; only rewriting makes it. */
    /* From a term to its representative in the graph's Equality, with TEST_ANY. The inverse leads
     * from a representative to each name. Only the matcher makes it. */
    AXIS_ALIAS,
} Axis;

/* A relation that rewriting has given a name, which is printed as `label(term term)`. */
typedef struct {
    const char *label;
    const char *terms[2]; /* Either may be NULL. */
    const char *key;      /* Identifies it among the relations of one graph. */
} NamedRelation;

const char *axis_name(Axis axis);

typedef enum {
    TEST_ANY,
    TEST_TERMS,    /* Is one of `terms`. */
    TEST_KINDS,    /* Has one of `kinds`. */
    TEST_PATH,     /* Starts some pair of `path`. */
    TEST_NOT,      /* Fails tests[0]. */
    TEST_ALL,      /* Passes all of `tests`. */
    TEST_VARIABLE, /* Is the value of `var`, which has one value along the whole path. */
    TEST_PATTERN,  /* Is the value of `var` in some solution of `pattern`. */
    TEST_REGEX,    /* Has a label in which `regex` finds a match. */
} TestKind;

struct Test {
    TestKind kind;
    size_t count; /* Of `terms` or `tests`. */
    const char *const *terms;
    const Test *const *tests;
    unsigned kinds; /* TermKind bits. */
    const Path *path;
    Var var;
    Op *pattern;
    const PathAggregates *aggregates; /* Over the solutions of `pattern` along a path, or NULL. */
    const char *regex;
    /* What a step along AXIS_CALL follows. For TEST_PATH, the name of the path, or NULL. */
    const NamedRelation *relation;
    size_t point; /* In a stateful path: the step's offset in the query text. Copies keep it. */
};

typedef enum {
    PATH_STEP,
    PATH_SEQUENCE,    /* With no parts: the identity relation. */
    PATH_ALTERNATIVE, /* With no parts: the empty relation. */
    PATH_STAR,
    PATH_PLUS,
    PATH_OPTIONAL,
} PathKind;

struct Path {
    PathKind kind;
    Axis axis;        /* PATH_STEP only. */
    bool inverse;     /* PATH_STEP only. */
    const Test *test; /* PATH_STEP only. */
    size_t n_parts;   /* 1 for a repetition. */
    const Path *const *parts;
};

/* Constructors copy the arrays that they get, but not the strings. */

const Test *test_any(void);
const Test *test_term(Arena *arena, const char *term);
const Test *test_terms(Arena *arena, const char *const *terms, size_t count);
const Test *test_kinds(Arena *arena, unsigned kinds);
const Test *test_variable(Arena *arena, Var var);
const Test *test_at_point(Arena *arena, const Test *test, size_t point);
const Test *test_path(Arena *arena, const Path *path);
const Test *test_not(Arena *arena, const Test *test);
const Test *test_all(Arena *arena, const Test *const *tests, size_t count);

const Path *path_step(Arena *arena, Axis axis, bool inverse, const Test *test);

/* next::predicate, the path of a plain triple pattern. */
const Path *path_link(Arena *arena, const char *predicate);

const Path *path_call(Arena *arena, const NamedRelation *relation);

/* These flatten parts of their own kind, and return a single part as it is. */
const Path *path_sequence(Arena *arena, const Path *const *parts, size_t count);
const Path *path_alternative(Arena *arena, const Path *const *parts, size_t count);

/* `kind` is PATH_STAR, PATH_PLUS or PATH_OPTIONAL. */
const Path *path_repeat(Arena *arena, PathKind kind, const Path *part);

/* The inverse relation: (o, s) for each pair (s, o). */
const Path *path_inverse(Arena *arena, const Path *path);

const Path *path_identity(void);
const Path *path_nothing(void);
bool path_is_identity(const Path *path);
bool path_is_nothing(const Path *path);

#define PATH_LIST(...)                                                                             \
    (const Path *[]){__VA_ARGS__}, sizeof((const Path *[]){__VA_ARGS__}) / sizeof(const Path *)
#define SEQUENCE(arena, ...) path_sequence((arena), PATH_LIST(__VA_ARGS__))
#define ALTERNATIVE(arena, ...) path_alternative((arena), PATH_LIST(__VA_ARGS__))
