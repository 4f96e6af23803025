/* Random graphs over eight terms, and relations on those terms, for evaluators that follow the
 * definitions with no thought for speed. */
#pragma once

#include "tests/syntax/fixture.h"

#include <stdint.h>

enum {
    TERM_A,
    TERM_B,
    TERM_C,
    TERM_D,
    TERM_P,
    TERM_Q,
    TERM_SUB_PROPERTY,
    TERM_ABSENT, /* In no graph. */
    N_TERMS,
};

extern const char *const TERM_NAMES[N_TERMS];

typedef uint8_t TermSet;

#define EVERY_TERM ((TermSet)0xFF)
#define HAS(set, term) (((set) >> (term)) & 1)

typedef struct {
    TermSet from[N_TERMS];
} Pairs;

typedef struct {
    GRand *rand;
    Fixture *fixture;
    Pairs by_predicate[N_TERMS]; /* The closure under rhodf. */
    TermSet nodes, terms;
    GString *text; /* The expression that is being made. */
} SmallGraph;

SmallGraph small_graph_new(guint32 seed);
void small_graph_clear(SmallGraph *graph);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SmallGraph, small_graph_clear)

/* A number below `count`. */
int pick(SmallGraph *graph, int count);
void say(SmallGraph *graph, const char *text);

Pairs pairs_identity(TermSet terms);
Pairs pairs_union(Pairs a, Pairs b);
Pairs pairs_then(Pairs a, Pairs b);
Pairs pairs_inverse(Pairs a);
Pairs pairs_plus(Pairs a);
TermSet pairs_starts(Pairs a);

/* The subjects and objects of the triples with one of these predicates. */
Pairs pairs_along(const SmallGraph *graph, TermSet predicates);

/* A pattern's ends: each is a term, or else ?x and ?y, or ?x twice. */
typedef struct {
    int subject, object; /* -1 for a variable. */
    bool same;
} Ends;

Ends random_ends(SmallGraph *graph);
const char *subject_text(Ends ends);
const char *object_text(Ends ends);

/* The values of ?x and ?y, as in a row, if the pair fits the ends; else NULL. */
char *row_for(Ends ends, int subject, int object);

/* Takes an array of strings, and gives them as results_text() would. */
char *join_rows(GPtrArray *rows);
