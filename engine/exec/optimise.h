/* Rule-based rewriting of the logical plan: join flattening, filter pushdown, constant binding,
 * top-k and anti-join detection. Each pass is one bottom-up traversal, and has its preconditions
 * and an example in optimise.c. None needs statistics; join_order.h has the cost-based part. */
#pragma once

#include "engine/exec/logical_op.h"

/* With the `unoptimised` option, the result is `node`. */
LogicalOp *optimise(Execution *exec, LogicalOp *node);
