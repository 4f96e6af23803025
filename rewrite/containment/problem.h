/* What the parts of one containment test share. */
#pragma once

#include "rewrite/containment/contain.h"

/* A term, or an unknown term "?N". Symbols are interned, so that pointers compare them. */
typedef const char *Symbol;

typedef struct {
    const Theory *theory;
    const Query *left, *right;
    Arena *arena;
    GStringChunk *values;
    char *nonce; /* Makes the terms that stand for unknowns differ from all others. */

    GPtrArray *excluded; /* Of Symbol: the predicates that some step of a query excludes. */
    GPtrArray *chains;   /* Of Path: the regular paths that a match may send through a word. */
    GHashTable *loose;   /* From a Branch to its variables that lie inside those paths. */
    GHashTable *words;   /* From a Path to the words that stand for all of its. */
    GHashTable *above;   /* From a predicate to those that its triples hold for. */

    size_t n_cases;
    size_t n_attempts;    /* At a counterexample. */
    const char *obstacle; /* Set where a proof is out of the question. */
    Containment *result;
} Problem;

static inline Symbol problem_value(const Problem *problem, const char *text)
{
    return g_string_chunk_insert_const(problem->values, text);
}

static inline bool is_unknown(Symbol value)
{
    return value[0] == '?';
}
