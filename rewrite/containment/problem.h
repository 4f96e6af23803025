/* What the parts of one containment test share. */
#pragma once

#include "engine/algebra/query.h"
#include "rewrite/containment/result.h"
#include "rewrite/containment/theory.h"

/* A term, or a labelled null "?N". Symbols are interned, so they are compared as pointers. */
typedef const char *Symbol;

typedef struct {
    const Theory *theory;
    const Query *left, *right;
    Arena *arena;
    GStringChunk *values;
    char *nonce; /* Makes the frozen nulls differ from all other terms. */

    GPtrArray *excluded;  /* Of Symbol: the predicates that some step of a query excludes. */
    GPtrArray *chains;    /* Of Path: the regular paths that a match may send through a word. */
    GHashTable *interior; /* From a Disjunct to its interior variables (chains.h). */
    GHashTable *words;    /* From a Path to its representative words (words.h). */
    GHashTable *super_properties; /* From a predicate to its super-properties. */

    size_t n_cases;
    size_t n_attempts;       /* Guessed graphs tried as counterexamples. */
    const char *unsupported; /* The construct or limit that rules out a proof, or NULL. */
    Containment *result;
} ContainmentProblem;

static inline Symbol problem_symbol(const ContainmentProblem *problem, const char *text)
{
    return g_string_chunk_insert_const(problem->values, text);
}

static inline bool is_labelled_null(Symbol value)
{
    return value[0] == '?';
}
