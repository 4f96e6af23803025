/* The closure of a graph under a rule set. */
#pragma once

#include "engine/store/graph.h"
#include "rules/language/ruleset.h"

/* A rule set compiled for one dictionary. It serves any number of graphs, from many threads. */
typedef struct ClosurePlan ClosurePlan;

/* Adds the set's terms to `terms`, which must also hold the terms of each graph to be closed and
 * may not grow during a closure. The set and the dictionary must outlive the plan. */
ClosurePlan *closure_plan_new(const RuleSet *rules, Dict *terms, Budget *budget, GError **error);
void closure_plan_free(ClosurePlan *plan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ClosurePlan, closure_plan_free)

enum {
    CLOSURE_MAX_CONTRADICTIONS = 100
};

/* One match of a rule whose `then` is false. */
typedef struct {
    const char *rule; /* Belongs to the rule set. */
    char **facts;     /* A line for people for each pattern of the rule, then NULL. */
} Contradiction;

typedef struct {
    /* The RDF triples that follow and that the graph lacks, axioms included; NULL if there are
     * none. It may be taken with g_steal_pointer(). */
    Layer *inferred;
    size_t n_rounds;
    size_t n_contradictions;
    Contradiction *contradictions;
    bool more_contradictions; /* There are over CLOSURE_MAX_CONTRADICTIONS. */

    /* For a base: how many layers its graph has, and by table, its other facts or NULL. */
    size_t n_layers, n_tables;
    Layer **tables;
} Closure;

typedef struct {
    /* Called on the caller's thread after each round, with the triples found so far, or NULL. */
    void (*progress)(void *data, size_t round, size_t n_inferred);
    void *data;
    const Prefixes *prefixes; /* To shorten the facts of contradictions, or NULL. */
    bool makes_base;
    /* Or NULL. A base for the first layers of the graph, with no contradiction. The result then has
     * only what that lacks, and the work does not grow with it. */
    const Closure *base;
} ClosureOptions;

/* `options` may be NULL. A contradiction is no error. Past the budget's memory limit, the error
 * names the rule that was producing most. */
Closure *closure_new(const ClosurePlan *plan, const Graph *graph, const ClosureOptions *options,
                     Budget *budget, GError **error);
void closure_free(Closure *closure);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Closure, closure_free)
