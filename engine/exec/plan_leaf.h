/* The steps of planning that do not recurse: estimating a join, and joining with a leaf. */
#pragma once

#include "engine/exec/pipeline.h"

/* The estimated cardinality of the join of the pipeline's rows with `node`. */
double plan_estimate(const Pipeline *pipeline, LogicalOp *node);

/* plan_estimate() for a node that is about to be joined. It also updates Execution.ndv. */
double plan_record_join(const Pipeline *pipeline, LogicalOp *node);

/* Joins with a pattern, VALUES or SERVICE. A pattern gets an index join, whatever that costs. */
void plan_leaf(Pipeline *pipeline, LogicalOp *node, VarSet needed);
