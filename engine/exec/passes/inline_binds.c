/* Late materialisation of BINDs. A row carries ids, so the result of a BIND is interned. Where it
 * only feeds a filter, a top-k sort or an aggregate, that operator gets the expression itself, and
 * reads it as a typed column. The BIND then runs on the rows that are left, if at all.
 *
 *     Filter(?t > 9, Extend(P, ?t, ?a * ?b))     =>  Extend(Filter(?a * ?b > 9, P), ?t, ?a * ?b)
 *     Group(SUM(?t), Extend(P, ?t, ?a * ?b))     =>  Group(SUM(?a * ?b), Extend(P, ?t, ?a * ?b))
 *
 * An expression is inlined where
 *   1. it is small and has kernels, so that computing it twice is cheap,
 *   2. its input may bind all that it reads, so that no later BIND changes that, and
 *   3. the variable is not read by BOUND or within an EXISTS, and cannot be substituted. */
#include "engine/exec/passes/passes.h"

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
static bool substitute(const Optimiser *optimiser, LogicalOp *model, const LogicalOp *bind)
{
    Execution *exec = optimiser->exec;
    Var var = bind->op->var;
    const LogicalExpr *value = bind->exprs;
    if (!varset_is_subset(value->vars, bind->inputs[0]->possible) ||
        varset_has(&bind->inputs[0]->possible, var) || varset_has(&optimiser->substituted, var))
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

/* A filter or a top-k sort moves below each BIND that it no longer reads. */
LogicalOp *inline_binds(const Optimiser *optimiser, LogicalOp *node)
{
    Execution *exec = optimiser->exec;
    if (node->is_volatile || (node->kind != OP_FILTER && node->kind != OP_GROUP &&
                              (node->kind != OP_ORDER || !node->top)))
        return node;
    LogicalOp model = *node;
    const LogicalOp *binds[MAX_BINDS];
    size_t count = 0;
    LogicalOp *input = node->inputs[0];
    for (; input->kind == OP_EXTEND && count < MAX_BINDS && substitute(optimiser, &model, input);
         input = input->inputs[0])
        binds[count++] = input;
    if (!count)
        return node;
    if (node->kind == OP_GROUP)
        return logical_new(exec, &model);
    node = node->kind == OP_FILTER
               ? push_down(exec, input, (Conjuncts){(LogicalExpr *)model.exprs, model.n_exprs})
               : logical_with_input(exec, &model, input);
    for (; count; count--)
        node = logical_with_input(exec, binds[count - 1], node);
    return node;
}
