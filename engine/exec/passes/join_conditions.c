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

/* A BIND or an OPTIONAL under such a conjunct moves to one input of the join, where
 *   1. it gives the same result each time, and
 *   2. that input always binds each of its variables that the join mentions.
 *
 *     Filter(?k = ?b, Extend(Join({?x :v ?a}, B), ?k, STR(?a)))
 *         =>  Filter(?k = ?b, Join(Extend({?x :v ?a}, ?k, STR(?a)), B)) */
LogicalOp *expose_join_conditions(const Optimiser *optimiser, LogicalOp *node)
{
    if (node->kind != OP_FILTER || !is_extension(node->inputs[0]))
        return node;
    for (size_t i = 0; i < node->n_exprs; i++)
        if (may_link_inputs(&node->exprs[i]))
            return push_filters(optimiser, lower_extensions(optimiser->exec, node));
    return node;
}
