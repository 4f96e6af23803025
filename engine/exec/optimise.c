#include "engine/exec/optimise.h"

#include "engine/exec/passes/passes.h"
#include "engine/exec/plan_aggregate.h"
#include "engine/exec/value_access.h"

static Pass *const PASSES[] = {
    flatten,
    fold_lists,
    split_conditions,
    push_filters,
    mark_anti_joins,
    anti_joins_to_not_exists,
    limit_sorts,
    count_rows,
    inline_binds,
    expose_join_conditions,
    bind_constants,
    flatten,
    mark_value_accesses,
};

/* Runs a pass on each node, inputs first. */
static LogicalOp *apply(const Optimiser *optimiser, LogicalOp *node, Pass *pass)
{
    Execution *exec = optimiser->exec;
    LogicalOp **inputs = NULL;
    for (size_t i = 0; i < node->n_inputs; i++) {
        LogicalOp *input = apply(optimiser, node->inputs[i], pass);
        if (input == node->inputs[i])
            continue;
        if (!inputs)
            inputs = logical_copy_inputs(exec, node);
        inputs[i] = input;
    }
    if (exec->failed)
        return node;
    return pass(optimiser, inputs ? logical_with_inputs(exec, node, inputs) : node);
}

LogicalOp *optimise_correlated(Execution *exec, LogicalOp *node, VarSet substituted)
{
    Optimiser optimiser = {exec, substituted};
    for (size_t i = 0; i < G_N_ELEMENTS(PASSES) && !exec->options.unoptimised; i++)
        node = apply(&optimiser, node, PASSES[i]);
    return node;
}

LogicalOp *optimise(Execution *exec, LogicalOp *node)
{
    return optimise_correlated(exec, node, NO_VARS);
}
