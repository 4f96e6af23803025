/* Seeded random graphs, queries and paths over one small vocabulary. */
#pragma once

#include "engine/algebra/path.h"

#include <stdbool.h>

/* What the texts below need before them. */
#define RANDOM_PREFIXES "PREFIX : <http://example.org/>\n"

typedef enum {
    RANDOM_TIDY,   /* The five terms of RDFS occur only as predicates. */
    RANDOM_UNTIDY, /* Any term stands anywhere that RDF allows. */
    RANDOM_RDFS,   /* The same, with rdfs:Class, rdf:_1 and the like as well. */
    RANDOM_OWL,    /* For queries: mostly the properties :p, :q and :r, and some terms of OWL. */
} RandomStyle;

/* Appends `count` triples in Turtle. */
void random_triples(GRand *rand, RandomStyle style, int count, GString *out);

/* A query from the whole of SPARQL 1.1 whose result does not depend on the order of evaluation.
 * Named graphs are :g1 and :g2. Free it with g_free(). */
char *random_query(GRand *rand, RandomStyle style);

/* Appends `text` with its symbols expanded by the grammar of random_query(): $S is a subject, $P a
 * predicate, $O an object, $K a class, $I any IRI, $V a variable, $T a triple pattern. */
void random_query_part(GRand *rand, RandomStyle style, const char *text, GString *out);

/* A path over every axis, with nested tests, whose constants are from `terms`. */
const Path *random_path(GRand *rand, Arena *arena, const char *const *terms, size_t n_terms,
                        int depth);

/* How many cases a random test runs: `usual`, times $RHOPATH_RANDOM_SCALE if that is set. */
int random_cases(int usual);
