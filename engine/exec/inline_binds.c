#include "engine/exec/inline_binds.h"

enum {
    MAX_NODES = 96, /* Of an expression after inlining. */
    MAX_BINDS = 16  /* That one operator looks through. */
};

/* The size of `expr` with `var_size` nodes for each `var`; more than MAX_NODES if it cannot be
 * inlined there. */
static size_t count_nodes(const Expr *expr, Var var, size_t var_size)
{
    if (expr->kind == EXPR_VARIABLE && expr->var == var)
        return var_size;
    bool needs_variable = expr->kind == EXPR_CALL && expr->function == FN_BOUND;
    size_t count = expr->kind == EXPR_EXISTS ? MAX_NODES + 1 : 1;
    for (size_t i = 0; i < expr->n_args && count <= MAX_NODES; i++)
        count += count_nodes(expr->args[i], var, needs_variable ? MAX_NODES : var_size);
    return count;
}

static void replace(Expr *expr, Var var, const Expr *value)
{
    if (expr->kind == EXPR_VARIABLE && expr->var == var) {
        *expr = *value;
        return;
    }
    for (size_t i = 0; i < expr->n_args; i++)
        replace(expr->args[i], var, value);
}

/* Rewrites the expressions of `model` so that they do not read the variable of `bind`. False, with
 * the model unchanged, if it cannot. */
static bool substitute(Execution *exec, LogicalOp *model, const LogicalOp *bind)
{
    Var var = bind->op->var;
    const LogicalExpr *value = bind->exprs;
    if (!varset_is_subset(value->vars, bind->inputs[0]->possible) ||
        varset_has(&bind->inputs[0]->possible, var))
        return false;
    bool is_cheap = value->expr->n_args && expr_has_kernels(value->expr);
    size_t size = is_cheap ? count_nodes(value->expr, var, 1) : MAX_NODES + 1;
    bool is_read = false;
    for (size_t i = 0; i < model->n_exprs; i++) {
        if (!varset_has(&model->exprs[i].vars, var))
            continue;
        if (count_nodes(model->exprs[i].expr, var, size) > MAX_NODES)
            return false;
        is_read = true;
    }
    if (!is_read)
        return true;
    execution_charge(exec, model->n_exprs * sizeof(LogicalExpr));
    LogicalExpr *exprs = arena_copy(exec->arena, model->exprs, model->n_exprs * sizeof *exprs);
    for (size_t i = 0; i < model->n_exprs; i++) {
        if (!varset_has(&exprs[i].vars, var))
            continue;
        Expr *expr = expr_copy(exec->arena, exprs[i].expr);
        replace(expr, var, value->expr);
        exprs[i] = logical_expr_new(exec, expr);
    }
    model->exprs = exprs;
    return true;
}

static LogicalOp *on_input(Execution *exec, LogicalOp model, LogicalOp *input)
{
    model.inputs = arena_copy(exec->arena, &input, sizeof(LogicalOp *));
    return logical_new(exec, &model);
}

/* A filter or a top-k sort moves below each BIND that it no longer reads. Not inlined, to keep the
 * stack frames of the recursion below small. */
G_NO_INLINE static LogicalOp *inline_into(Execution *exec, LogicalOp *node)
{
    LogicalOp model = *node;
    const LogicalOp *binds[MAX_BINDS];
    size_t count = 0;
    LogicalOp *input = node->inputs[0];
    for (; input->kind == OP_EXTEND && count < MAX_BINDS && substitute(exec, &model, input);
         input = input->inputs[0])
        binds[count++] = input;
    if (!count)
        return node;
    if (node->kind == OP_GROUP)
        return logical_new(exec, &model);
    for (node = on_input(exec, model, input); count; count--)
        node = on_input(exec, *binds[count - 1], node);
    return node;
}

G_NO_INLINE static LogicalOp *with_inputs(Execution *exec, const LogicalOp *node,
                                          LogicalOp **inputs)
{
    LogicalOp model = *node;
    model.inputs = inputs;
    return logical_new(exec, &model);
}

LogicalOp *inline_binds(Execution *exec, LogicalOp *node)
{
    if (exec->options.unoptimised || exec->failed)
        return node;
    LogicalOp **inputs = node->inputs;
    for (size_t i = 0; i < node->n_inputs; i++) {
        LogicalOp *input = inline_binds(exec, node->inputs[i]);
        if (input == inputs[i])
            continue;
        if (inputs == node->inputs)
            inputs = arena_copy(exec->arena, inputs, node->n_inputs * sizeof(LogicalOp *));
        inputs[i] = input;
    }
    if (inputs != node->inputs)
        node = with_inputs(exec, node, inputs);
    bool reads_columns =
        node->kind == OP_FILTER || node->kind == OP_GROUP || (node->kind == OP_ORDER && node->top);
    return reads_columns && !node->is_volatile && !exec->failed ? inline_into(exec, node) : node;
}
