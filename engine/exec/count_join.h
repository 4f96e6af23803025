/* The physical operator behind eager aggregation (plan_aggregate.h). */
#pragma once

#include "engine/exec/pipeline.h"

/* Weights each row by its number of matches in `pattern`, with which it shares `key`: one variable
 * that is always bound, or none. With a key, the caller plans the operator's child, which starts on
 * the key, to give `tag` once for each match, or with weights. `is_leaf` says that the child is
 * only the pattern, and must hold if there is no key. */
Operator *count_join_operator(Pipeline *pipeline, LogicalOp *pattern, VarSet key, bool is_leaf,
                              VarSet needed, Var *tag);

/* For a count join, the weight of each row of its current batch. NULL for any other operator. */
const int64_t *operator_weights(const Operator *oper);
