/* Cardinality estimation in the manner of System R, from the matchers' statistics, once for each
 * logical operator. It assumes independence between variables, and containment: of two sets of
 * values for one variable, the smaller lies within the larger. GRAPH ?g is estimated from a
 * sample of the graphs that may match.
 *
 * Example: 1,000 rows with 100 distinct ?x, joined to 500 rows with 250 distinct ?x, are
 * estimated at 1,000 * 500 / max(100, 250) = 2,000 rows. */
#pragma once

#include "engine/exec/logical_op.h"

#define FILTER_SELECTIVITY 0.4

struct Estimate {
    double rows;
    double *ndv; /* The number of distinct values, at least 1, of each possible variable. */
    const Graph *inner_graph; /* For an OP_GRAPH: a graph to plan its input on. */
};

/* `graph` is the active graph, or one that is like it. */
const Estimate *estimate_node(Execution *exec, LogicalOp *node, const Graph *graph);

/* Keeps a product of estimates finite, and at least 1 unless it is 0. */
static inline double estimate_clamp(double rows)
{
    return rows <= 0 ? 0 : CLAMP(rows, 1.0, 1e30);
}
