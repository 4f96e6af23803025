#include "engine/exec/plan_leaf.h"

#include "engine/exec/estimate.h"
#include "engine/exec/operators.h"

double plan_estimate(const Pipeline *pipeline, LogicalOp *node)
{
    const Estimate *estimate =
        estimate_node(pipeline->context->exec, node, pipeline->context->graph);
    double rows = pipeline->last->estimate * estimate->rows;
    for (size_t v = 0; v < node->possible.count; v++) {
        Var var = node->possible.vars[v];
        if (pipeline_binds(pipeline, var))
            rows /= MAX(pipeline->context->exec->ndv[var], estimate->ndv[v]);
    }
    return estimate_clamp(rows);
}

double plan_record_join(const Pipeline *pipeline, LogicalOp *node)
{
    double rows = plan_estimate(pipeline, node);
    for (size_t v = 0; v < node->possible.count; v++) {
        Var var = node->possible.vars[v];
        double *ndv = &pipeline->context->exec->ndv[var];
        if (!pipeline_binds(pipeline, var) || node->estimate->ndv[v] < *ndv)
            *ndv = node->estimate->ndv[v];
    }
    return rows;
}

void plan_leaf(Pipeline *pipeline, LogicalOp *node, VarSet needed)
{
    double rows = plan_record_join(pipeline, node);
    if (node->kind == OP_VALUES)
        values_operator(pipeline, node, needed);
    else if (node->kind == OP_SERVICE)
        service_operator(pipeline, node, needed);
    else
        index_join_operator(pipeline, node, needed);
    pipeline->last->estimate = rows;
}
