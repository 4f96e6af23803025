/* Passes that split filters and push them down. */
#include "engine/exec/passes/passes.h"

static LogicalOp *with_conjuncts(Execution *exec, const LogicalOp *node, Conjuncts conjuncts)
{
    LogicalOp model = *node;
    model.exprs = conjuncts.items;
    model.n_exprs = conjuncts.count;
    return logical_new(exec, &model);
}

void list_operands(const Expr *expr, Function function, GPtrArray *operands)
{
    if (!expr_is_call(expr, function)) {
        g_ptr_array_add(operands, (void *)expr);
        return;
    }
    for (size_t i = 0; i < expr->n_args; i++)
        list_operands(expr->args[i], function, operands);
}

/* Each operand of a condition's && becomes a conjunct, which can move by itself. */
LogicalOp *split_conditions(const Optimiser *optimiser, LogicalOp *node)
{
    Execution *exec = optimiser->exec;
    if ((node->kind != OP_FILTER && node->kind != OP_LEFT_JOIN) || node->n_exprs != 1 ||
        !expr_is_call(node->exprs[0].expr, FN_AND))
        return node;
    g_autoptr(GPtrArray) operands = g_ptr_array_new();
    list_operands(node->exprs[0].expr, FN_AND, operands);
    Conjuncts conjuncts = conjuncts_new(exec, operands->len);
    for (size_t i = 0; i < operands->len; i++)
        conjuncts.items[conjuncts.count++] = logical_expr_new(exec, operands->pdata[i]);
    return with_conjuncts(exec, node, conjuncts);
}

/* Whether `var` has the same value in a solution of `node` as in the one of `input` that it came
 * from. */
static bool keeps_value(const LogicalOp *node, const LogicalOp *input, Var var)
{
    if (!varset_has(&node->possible, var))
        return !varset_has(&input->possible, var);
    if (varset_has(&input->certain, var))
        return true;
    switch (node->kind) {
    case OP_JOIN:
        return false;
    case OP_LEFT_JOIN:
        return !varset_has(&node->inputs[input == node->inputs[0]]->possible, var);
    case OP_EXTEND:
        return var != node->op->var;
    case OP_GRAPH:
        return node->op->name.term || var != node->op->name.var;
    case OP_GROUP:
        return varset_has(&input->possible, var);
    default:
        return true;
    }
}

static bool keeps_values(const LogicalOp *node, const LogicalOp *input, const LogicalExpr *conjunct)
{
    for (size_t i = 0; i < conjunct->vars.count; i++)
        if (!keeps_value(node, input, conjunct->vars.vars[i]))
            return false;
    return !conjunct->is_volatile;
}

/* Whether a filter on `node` may, and should, move to its input `i`. Those on the patterns of a
 * join stay, for the planner places them once it has an order. */
static bool may_descend(const LogicalOp *node, size_t i, const LogicalExpr *conjunct)
{
    const LogicalOp *input = node->inputs[i];
    bool fits = true;
    if (node->kind == OP_JOIN)
        fits = !conjunct->subpatterns && input->n_inputs && conjunct->vars.count;
    else if (node->kind == OP_UNION || node->kind == OP_GRAPH)
        fits = !conjunct->subpatterns;
    else if (node->kind == OP_GROUP)
        fits = node->op->n_vars > 0;
    else if (node->kind == OP_EXTEND)
        fits = !node->is_volatile; /* BNODE(label) needs a chain of them to see the same rows. */
    else
        fits = i == 0 && node->kind != OP_SLICE && node->kind != OP_FILTER;
    return fits && keeps_values(node, input, conjunct);
}

static LogicalOp *push_into_filter(Execution *exec, const LogicalOp *filter, Conjuncts conjuncts)
{
    Conjuncts all = conjuncts_new(exec, filter->n_exprs + conjuncts.count);
    conjuncts_add(&all, filter->exprs, filter->n_exprs);
    conjuncts_add(&all, conjuncts.items, conjuncts.count);
    return push_down(exec, filter->inputs[0], all);
}

/* Removes from `conjuncts` those that can go to input `i`, and returns them. */
static Conjuncts take_descending(Execution *exec, const LogicalOp *node, size_t i,
                                 Conjuncts *conjuncts)
{
    Conjuncts taken = {0};
    size_t n_left = 0;
    for (size_t c = 0; c < conjuncts->count; c++) {
        if (!may_descend(node, i, &conjuncts->items[c])) {
            conjuncts->items[n_left++] = conjuncts->items[c];
            continue;
        }
        if (!taken.items)
            taken = conjuncts_new(exec, conjuncts->count - c);
        conjuncts_add(&taken, &conjuncts->items[c], 1);
    }
    execution_work(exec, conjuncts->count);
    conjuncts->count = n_left;
    return taken;
}

LogicalOp *push_down(Execution *exec, LogicalOp *node, Conjuncts conjuncts)
{
    if (!conjuncts.count || exec->failed)
        return node;
    if (node->kind == OP_FILTER)
        return push_into_filter(exec, node, conjuncts);
    Conjuncts left = conjuncts_new(exec, conjuncts.count);
    conjuncts_add(&left, conjuncts.items, conjuncts.count);
    execution_charge(exec, 2 * conjuncts.count * sizeof(LogicalExpr));
    LogicalOp **inputs = logical_copy_inputs(exec, node);
    Conjuncts taken = {0};
    for (size_t i = 0; i < node->n_inputs; i++) {
        if (i == 0 || node->kind != OP_UNION)
            taken = take_descending(exec, node, i, &left);
        inputs[i] = push_down(exec, inputs[i], taken);
    }
    if (left.count < conjuncts.count)
        node = logical_with_inputs(exec, node, inputs);
    return logical_filter(exec, node, left.items, left.count);
}

/* A condition of a left join that reads only what the right side decides filters that side. */
static LogicalOp *push_into_optional(Execution *exec, LogicalOp *node)
{
    Conjuncts left = conjuncts_new(exec, node->n_exprs);
    Conjuncts taken = conjuncts_new(exec, node->n_exprs);
    for (size_t i = 0; i < node->n_exprs; i++) {
        const LogicalExpr *conjunct = &node->exprs[i];
        conjuncts_add(keeps_values(node, node->inputs[1], conjunct) ? &taken : &left, conjunct, 1);
    }
    if (!taken.count)
        return node;
    LogicalOp model = *node;
    model.inputs = logical_copy_inputs(exec, node);
    model.inputs[1] = push_down(exec, model.inputs[1], taken);
    return with_conjuncts(exec, &model, left);
}

/* Filter pushdown. A conjunct moves below an operator where
 *   1. it gives the same value each time,
 *   2. each of its variables is the same above and below (keeps_value), and
 *   3. if it has an EXISTS, the active graph is the same.
 *
 *     Filter(?a > 1, LeftJoin({?x :a ?a}, B))  =>  LeftJoin(Filter(?a > 1, {?x :a ?a}), B) */
LogicalOp *push_filters(const Optimiser *optimiser, LogicalOp *node)
{
    Execution *exec = optimiser->exec;
    if (node->kind == OP_LEFT_JOIN && node->n_exprs)
        return push_into_optional(exec, node);
    return node->kind == OP_FILTER ? push_into_filter(exec, node, (Conjuncts){0}) : node;
}
