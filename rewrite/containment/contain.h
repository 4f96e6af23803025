/* Query containment: whether, on every graph, each row of one query is a row of another.
 *
 * Each branch of the left query becomes a premise, with the right query as a thing that must not
 * match, and the search looks for a contradiction by running the right query on the premise's
 * canonical graph (Chandra and Merlin's test). It splits a premise into cases for paths and for
 * negation. A premise that survives is tried as a counterexample. */
#pragma once

#include "engine/algebra/query.h"
#include "engine/store/graph.h"
#include "rewrite/regime.h"

typedef enum {
    RULES_ALL,
    /* Those that also hold after any renaming or merging of terms: a FILTER may not. */
    RULES_SURE,
} RuleChoice;

/* What every graph has in common. */
typedef struct {
    Dict *terms; /* Has the terms of the schema and of the rules, and takes more. */
    const Graph *schema;
    const Regime *regime; /* NULL if the rules cannot be rewritten. */
    /* The RDF triples that follow from a graph, beyond its own; NULL for none, and on a failure,
     * which fails the budget. */
    Layer *(*infer)(void *data, const Graph *graph, RuleChoice rules);
    void *data;
    Budget *budget;
} Theory;

typedef enum {
    CONTAINED,
    NOT_CONTAINED,
    CONTAINMENT_UNKNOWN,
} ContainmentAnswer;

/* Where the IRIs that a counterexample makes up lie. */
#define COUNTEREXAMPLE_NS "urn:example:"

/* Its strings live in the arena. */
typedef struct {
    ContainmentAnswer answer;
    const char *reason; /* For CONTAINMENT_UNKNOWN. */
    /* For NOT_CONTAINED: a graph, three terms for each triple, and a row that the left query has on
     * it and the right one lacks, with a term or NULL for each column of the left query. */
    size_t n_triples;
    const char **triples;
    const char **row;
} Containment;

bool containment_decide(const Query *left, const Query *right, const Theory *theory, Arena *arena,
                        Containment *result, GError **error);
