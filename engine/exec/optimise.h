/* Rule-based rewriting of the logical plan: join flattening, filter pushdown, constant binding,
 * top-k and anti-join detection. Each pass is one bottom-up traversal, and has its preconditions
 * and an example in passes/. None needs statistics; join_order.h has the cost-based part. */
#pragma once

#include "engine/exec/logical_op.h"

/* With the `unoptimised` option, the result is `node`. */
LogicalOp *optimise(Execution *exec, LogicalOp *node);

/* The same for the pattern of an EXISTS, which may replace the variables `substituted` by terms. */
LogicalOp *optimise_correlated(Execution *exec, LogicalOp *node, VarSet substituted);
