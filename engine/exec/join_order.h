/* Chooses the order of a join's inputs, by the number of rows that each order makes. */
#pragma once

#include "engine/exec/estimate.h"

typedef struct {
    const Node *join;
    const Node *filter; /* The filter on the join, or NULL. */
    size_t n_pairs;
    const Vars *pairs; /* Two variables that its clauses equate. */
    const Graph *graph;
    Vars bound;  /* Variables that have values beforehand, as spread as Execution.spread says. */
    double rows; /* Rows that come in. */
} JoinProblem;

/* The inputs, in the arena. Those that need a SERVICE endpoint come last, as they were written. */
Node **join_order(Execution *exec, const JoinProblem *problem);
