/* Passes for the ways to say that a row has no match. */
#include "engine/exec/passes/passes.h"

static bool asks_for_no_match(const LogicalExpr *conjunct, const LogicalOp *left_join)
{
    const Expr *expr = conjunct->expr;
    return expr_is_call(expr, FN_NOT) && expr_is_call(expr->args[0], FN_BOUND) &&
           varset_is_subset(conjunct->vars, left_join->inputs[1]->certain);
}

/* A left join is an anti-join if a filter drops every row that it has matched.
 *
 *     ?x a :C OPTIONAL { ?x :p ?y } FILTER(!BOUND(?y)) */
LogicalOp *mark_anti_joins(const Optimiser *optimiser, LogicalOp *node)
{
    Execution *exec = optimiser->exec;
    if (node->kind != OP_FILTER || node->inputs[0]->kind != OP_LEFT_JOIN || node->is_volatile)
        return node;
    LogicalOp optional = *node->inputs[0];
    for (size_t i = 0; i < node->n_exprs; i++)
        optional.is_anti_join |= asks_for_no_match(&node->exprs[i], &optional);
    return optional.is_anti_join ? logical_with_input(exec, node, logical_new(exec, &optional))
                                 : node;
}

/* Whether a filter on it could reach the end of a repeated path (path_ends.h). */
static bool has_closure(const LogicalOp *node)
{
    bool found = logical_is_closure(node);
    for (size_t i = 0; i < node->n_inputs && !found && !node->blocks_sip; i++)
        found = has_closure(node->inputs[i]);
    return found;
}

static bool minus_is_not_exists(const Optimiser *optimiser, const LogicalOp *minus)
{
    const LogicalOp *right = minus->inputs[1];
    VarSet shared = varset_intersection(optimiser->exec->arena, minus->possible, right->possible);
    return shared.count && varset_is_subset(shared, minus->certain) &&
           varset_is_subset(shared, right->certain) &&
           !varset_intersects(shared, optimiser->substituted);
}

/* An anti-join becomes a NOT EXISTS, which stops at the first row that passes a condition and can
 * move like any filter, where
 *   1. it has a condition, or a repeated path on its left;
 *   2. its right side gives the same solutions each time, and substituting the left side's
 *      variables in it is the same as joining with them; and
 *   3. for MINUS, the sides share variables, both always bind those, and none is substituted.
 *
 *     ?x :at ?t OPTIONAL { ?y :at ?u FILTER(?u > ?t) } FILTER(!BOUND(?y))
 *         =>  ?x :at ?t FILTER NOT EXISTS { ?y :at ?u FILTER(?u > ?t) } FILTER(!BOUND(?y)) */
LogicalOp *anti_joins_to_not_exists(const Optimiser *optimiser, LogicalOp *node)
{
    Execution *exec = optimiser->exec;
    if (!node->is_anti_join && (node->kind != OP_MINUS || !minus_is_not_exists(optimiser, node)))
        return node;
    LogicalOp *left = node->inputs[0];
    const LogicalOp *right = node->inputs[1];
    if ((!node->n_exprs && !has_closure(left)) || node->is_volatile || right->needs_endpoint ||
        !logical_substitutes_as_join(right, left->possible))
        return node;
    const Op *op = node->op;
    Op *pattern = op->expr ? op_filter(exec->arena, op->inputs[1], op->expr) : op->inputs[1];
    Expr *exists = expr_exists(exec->arena, pattern);
    LogicalExpr conjunct = logical_expr_new(exec, expr_call(exec->arena, FN_NOT, &exists, 1));
    return push_down(exec, left, (Conjuncts){&conjunct, 1});
}
