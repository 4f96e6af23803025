/* The schema and the rules under which containment is decided. */
#pragma once

#include "rewrite/virtual_closure.h"

typedef enum {
    RULES_ALL,
    /* Only rules that are preserved under homomorphisms, which a rule with a FILTER may not be. */
    RULES_POSITIVE,
} RuleChoice;

/* What holds in every graph that the test ranges over. */
typedef struct {
    Dict *terms; /* Has the terms of the schema and of the rules, and takes more. */
    const Graph *schema;
    /* The schema's closure, for rewriting. NULL on a failure, which fails the budget. */
    VirtualClosure *(*closure)(void *data, RuleChoice rules);
    /* The chase: the RDF triples that follow from a graph and are not in it. NULL if there are
     * none, or on a failure, which fails the budget. */
    Layer *(*infer)(void *data, const Graph *graph, RuleChoice rules);
    void *data;
    Budget *budget;
} Theory;
