/* The abstract syntax of a SWRL rule, and its parser from RDF. */
#pragma once

#include "engine/base/arena.h"
#include "engine/rdf/prefixes.h"
#include "engine/store/graph.h"

typedef enum {
    SWRL_CLASS,
    SWRL_PROPERTY,
    SWRL_SAME,
    SWRL_DIFFERENT,
    SWRL_DATATYPE,
    SWRL_ONE_OF, /* A data range that lists its values, which follow the first argument. */
    SWRL_BUILTIN,
} SwrlAtomKind;

typedef struct {
    SwrlAtomKind kind;
    const char *predicate; /* The IRI of its class, property, datatype or built-in; or NULL. */
    size_t n_arguments;
    const char **arguments; /* Each is an IRI, a literal, or a SPARQL variable with its `?`. */
} SwrlAtom;

typedef struct {
    size_t count;
    SwrlAtom *items;
} SwrlAtoms;

typedef struct {
    const char *name; /* Its label, its IRI, or else `swrl/` and the first predicate of its head. */
    SwrlAtoms body, head;
} SwrlRule;

/* A graph to read rules from. */
typedef struct {
    const Graph *graph;
    const Dict *terms;
    const Prefixes *prefixes; /* For names and messages. */
} SwrlSource;

/* Appends each swrl:Imp of the graph that is not marked as disabled, in order and once. */
void swrl_find_rules(const SwrlSource *source, IdVec *rules);

/* The arena owns what the rule points to. Its name is set even on a failure. */
bool swrl_parse_rule(const SwrlSource *source, Id node, Arena *arena, SwrlRule *rule,
                     GError **error);
