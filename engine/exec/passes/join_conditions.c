/* Brings a conjunct down to the join whose inputs it compares, past the BINDs and OPTIONALs that
 * bind its variables. There the planner can join by it (equijoin.h, theta_join.h). */
#include "engine/exec/passes/passes.h"

/* Whether it only adds variables to the rows of its first input. */
static bool is_extension(const LogicalOp *node)
{
    return (node->kind == OP_EXTEND || node->kind == OP_LEFT_JOIN) && !node->is_volatile &&
           !node->needs_endpoint;
}

/* The variables that an extension reads or binds. */
static VarSet extension_vars(Execution *exec, const LogicalOp *node)
{
    VarSet read = logical_expr_vars(exec, node);
    return node->kind == OP_EXTEND ? varset_with(exec->arena, read, node->op->var)
                                   : varset_union(exec->arena, read, node->inputs[1]->mentioned);
}

static LogicalOp *with_first_input(Execution *exec, const LogicalOp *node, LogicalOp *input)
{
    LogicalOp **inputs = logical_copy_inputs(exec, node);
    inputs[0] = input;
    return logical_with_inputs(exec, node, inputs);
}

/* The node, with the extensions at its top moved into the inputs of the join below them. */
static LogicalOp *lower_extensions(Execution *exec, LogicalOp *node)
{
    if (!is_extension(node) && (node->kind != OP_FILTER || node->is_volatile))
        return node;
    LogicalOp *input = lower_extensions(exec, node->inputs[0]);
    LogicalOp *filter = input->kind == OP_FILTER ? input : NULL;
    LogicalOp *join = filter ? filter->inputs[0] : input;
    bool may_move = is_extension(node) && join->kind == OP_JOIN && !exec->failed;
    VarSet read =
        may_move ? varset_intersection(exec->arena, extension_vars(exec, node), input->mentioned)
                 : NO_VARS;
    for (size_t i = 0; may_move && i < join->n_inputs; i++) {
        if (!varset_is_subset(read, join->inputs[i]->certain))
            continue;
        LogicalOp **inputs = logical_copy_inputs(exec, join);
        inputs[i] = with_first_input(exec, node, inputs[i]);
        join = logical_with_inputs(exec, join, inputs);
        return filter ? logical_with_input(exec, filter, join) : join;
    }
    return input == node->inputs[0] ? node : with_first_input(exec, node, input);
}

static bool may_link_inputs(const LogicalExpr *conjunct)
{
    return conjunct->vars.count > 1 && !conjunct->subpatterns && !conjunct->is_volatile;
}

static bool is_difference(const Expr *expr)
{
    return expr_is_call(expr_is_call(expr, FN_ABS) ? expr->args[0] : expr, FN_SUBTRACT);
}

static bool is_variable(const Expr *expr, Var var)
{
    return expr->kind == EXPR_VARIABLE && expr->var == var;
}

/* A comparison of the variable of `bind`, or of its absolute value, with the BIND's expression in
 * its place. NULL for any other conjunct. */
static Expr *inline_operand(Arena *arena, const Expr *conjunct, const LogicalOp *bind)
{
    bool compares = conjunct->kind == EXPR_CALL && conjunct->function >= FN_EQUAL &&
                    conjunct->function <= FN_GREATER_OR_EQUAL && conjunct->function != FN_NOT_EQUAL;
    for (size_t i = 0; compares && i < 2; i++) {
        Expr *args[] = {conjunct->args[0], conjunct->args[1]};
        bool is_absolute = expr_is_call(args[i], FN_ABS);
        if (!is_variable(is_absolute ? args[i]->args[0] : args[i], bind->op->var))
            continue;
        args[i] = (Expr *)bind->exprs[0].expr;
        if (is_absolute)
            args[i] = expr_call(arena, FN_ABS, &args[i], 1);
        return expr_call(arena, conjunct->function, args, 2);
    }
    return NULL;
}

/* Puts the bounds on a difference below the BIND that computes it. */
static LogicalOp *inline_difference(const Optimiser *optimiser, LogicalOp *filter)
{
    Execution *exec = optimiser->exec;
    const LogicalOp *bind = filter->inputs[0];
    if (bind->kind != OP_EXTEND || bind->is_volatile || !may_link_inputs(&bind->exprs[0]) ||
        !is_difference(bind->exprs[0].expr) || varset_has(&optimiser->substituted, bind->op->var))
        return filter;
    Conjuncts kept = conjuncts_new(exec, filter->n_exprs);
    Conjuncts moved = conjuncts_new(exec, filter->n_exprs);
    for (size_t i = 0; i < filter->n_exprs; i++) {
        LogicalExpr inlined =
            logical_expr_new(exec, inline_operand(exec->arena, filter->exprs[i].expr, bind));
        bool moves = may_link_inputs(&inlined) && !varset_has(&inlined.vars, bind->op->var);
        conjuncts_add(moves ? &moved : &kept, moves ? &inlined : &filter->exprs[i], 1);
    }
    if (!moved.count)
        return filter;
    LogicalOp *below = push_down(exec, bind->inputs[0], moved);
    if (below->kind == OP_FILTER)
        below = expose_join_conditions(optimiser, below);
    return logical_filter(exec, logical_with_input(exec, bind, below), kept.items, kept.count);
}

/* A BIND or an OPTIONAL under such a conjunct moves to one input of the join, where
 *   1. it gives the same result each time, and
 *   2. that input always binds each of its variables that the join mentions.
 *
 *     Filter(?k = ?b, Extend(Join({?x :v ?a}, B), ?k, STR(?a)))
 *         =>  Filter(?k = ?b, Join(Extend({?x :v ?a}, ?k, STR(?a)), B))
 *
 * A difference reads two inputs, and so is copied into the conjunct, unless its variable may be
 * substituted.
 *
 *     Filter(?d < 5, Extend(A, ?d, ?t - ?s))  =>  Extend(Filter(?t - ?s < 5, A), ?d, ?t - ?s) */
LogicalOp *expose_join_conditions(const Optimiser *optimiser, LogicalOp *node)
{
    if (node->kind != OP_FILTER || !is_extension(node->inputs[0]))
        return node;
    for (size_t i = 0; i < node->n_exprs; i++) {
        if (!may_link_inputs(&node->exprs[i]))
            continue;
        node = push_filters(optimiser, lower_extensions(optimiser->exec, node));
        break;
    }
    return node->kind == OP_FILTER ? inline_difference(optimiser, node) : node;
}
