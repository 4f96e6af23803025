/* The types that closure.h shares with the modules that implement it. */
#pragma once

#include "engine/store/graph.h"

/* A rule set compiled for one dictionary. It serves any number of graphs, from many threads. */
typedef struct ClosurePlan ClosurePlan;

enum {
    CLOSURE_MAX_CONTRADICTIONS = 100
};

/* One match of a rule whose `then` is false. */
typedef struct {
    const char *rule; /* Belongs to the rule set. */
    char **facts;     /* The matched facts and then the steps, as text; NULL-terminated. */
} Contradiction;

typedef struct {
    /* The RDF triples that follow and that the graph lacks, axioms included; NULL if there are
     * none. It may be taken with g_steal_pointer(). */
    Layer *inferred;
    /* Only with ClosureOptions.merges_terms: the classes, by which the graph and `inferred` stand
     * for the whole closure. NULL if there are none, or if they are the base's. It may be taken
     * too. */
    Equality *equality;
    size_t n_rounds;
    size_t n_contradictions;
    Contradiction *contradictions;
    bool more_contradictions; /* Some matches were not looked at. */

    /* Set only with ClosureOptions.makes_base. */
    size_t n_layers; /* Layers of the graph that was closed. */
    size_t n_tables;
    Layer **tables; /* For each table, its derived facts that are not in `inferred`, or NULL. */
} Closure;
