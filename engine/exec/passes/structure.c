/* Passes that simplify the shape of the plan. */
#include "engine/exec/passes/passes.h"

/* A join within a join, or a union within a union, gives its inputs to the outer one; either with
 * one input is that input.
 *
 *     Join(A, Join(B, C), Join())  =>  Join(A, B, C) */
LogicalOp *flatten(const Optimiser *optimiser, LogicalOp *node)
{
    Execution *exec = optimiser->exec;
    if (node->kind != OP_JOIN && node->kind != OP_UNION)
        return node;
    size_t count = 0;
    bool nested = false;
    for (size_t i = 0; i < node->n_inputs; i++) {
        nested |= node->inputs[i]->kind == node->kind;
        count += node->inputs[i]->kind == node->kind ? node->inputs[i]->n_inputs : 1;
    }
    if (!nested)
        return count == 1 ? node->inputs[0] : node;
    LogicalOp model = {.kind = node->kind, .inputs = ARENA_NEW(exec->arena, LogicalOp *, count)};
    for (size_t i = 0; i < node->n_inputs; i++) {
        LogicalOp *input = node->inputs[i];
        if (input->kind != node->kind)
            model.inputs[model.n_inputs++] = input;
        for (size_t j = 0; input->kind == node->kind && j < input->n_inputs; j++)
            model.inputs[model.n_inputs++] = input->inputs[j];
    }
    return count == 1 ? model.inputs[0] : logical_new(exec, &model);
}

/* Top-k: a sort under a LIMIT, with no DISTINCT between them, keeps only the rows that will be
 * read. */
LogicalOp *limit_sorts(const Optimiser *optimiser, LogicalOp *node)
{
    Execution *exec = optimiser->exec;
    if (node->kind != OP_SLICE || node->op->limit >= NO_LIMIT - node->op->offset)
        return node;
    LogicalOp *project = node->inputs[0]->kind == OP_PROJECT ? node->inputs[0] : NULL;
    LogicalOp order = *(project ? project : node)->inputs[0];
    if (order.kind != OP_ORDER)
        return node;
    order.top = node->op->offset + node->op->limit;
    LogicalOp *input = logical_new(exec, &order);
    return logical_with_input(exec, node,
                              project ? logical_with_input(exec, project, input) : input);
}
