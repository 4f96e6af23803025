/* Cost-based join ordering over left-deep plans.
 *
 * A greedy search comes first: from each of several starts it adds the input that multiplies the
 * rows least, avoiding cross products, in about O(n log n) a start for n inputs. If its best
 * plan costs more than an exhaustive search would, dynamic programming over the subsets of the
 * inputs finds the cheapest order in O(n 2^n) steps (Selinger and others, "Access path selection
 * in a relational database management system").
 *
 * Example: for `?x a :Person . ?x :worksAt ?c . ?c :name "Acme"` it starts from the one ?c,
 * looks up its employees, and checks their type last. */
#pragma once

#include "engine/exec/estimate.h"

typedef struct {
    const LogicalOp *join;
    const LogicalOp *filter; /* The filter on the join, or NULL. */
    size_t n_pairs;
    const VarSet *pairs; /* Pairs of variables that the filter equates. */
    const Graph *graph;
    VarSet bound; /* Variables bound beforehand; Execution.ndv has their distinct counts. */
    double rows;  /* The estimated number of input rows. */
} JoinProblem;

/* The inputs, in the arena. Those that need a SERVICE endpoint come last, as they were written. */
LogicalOp **join_order(Execution *exec, const JoinProblem *problem);
