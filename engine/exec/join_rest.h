/* What is left of a join that is being planned. */
#pragma once

#include "engine/exec/logical_op.h"

typedef struct {
    size_t n_inputs;
    LogicalOp *const *inputs; /* In join order. */
    size_t n_conjuncts;
    const LogicalExpr *conjuncts;
    VarSet fixed; /* The conjuncts' variables that have their final values in the rows so far. */
} JoinRest;
