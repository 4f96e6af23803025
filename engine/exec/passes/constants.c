/* Passes for the conditions that compare with constants. */
#include "engine/base/text.h"
#include "engine/exec/equal_terms.h"
#include "engine/exec/passes/passes.h"

enum {
    FOLDED_TESTS_MIN = 8
};

/* If `test` is `e function c` or `c function e` for a constant c, gives e and sets `constant`. */
static Expr *tested_operand(const Expr *test, Function function, Expr **constant)
{
    if (!expr_is_call(test, function))
        return NULL;
    bool constant_is_last = test->args[1]->kind == EXPR_TERM;
    *constant = test->args[constant_is_last];
    return (*constant)->kind == EXPR_TERM ? test->args[!constant_is_last] : NULL;
}

/* The IN or NOT IN that stands for the first `*count` operands of a connective, of which there are
 * `*count` at first. NULL if those that test one expression are too few. */
static Expr *fold_run(Arena *arena, Function connective, Expr *const *operands, size_t *count)
{
    Function function = connective == FN_OR ? FN_EQUAL : FN_NOT_EQUAL;
    g_autoptr(GPtrArray) args = g_ptr_array_new();
    for (size_t i = 0; i < *count; i++) {
        Expr *constant = NULL;
        Expr *tested = tested_operand(operands[i], function, &constant);
        if (!tested || (i ? !expr_equal(tested, args->pdata[0]) : expr_is_volatile(tested)))
            break;
        if (!i)
            g_ptr_array_add(args, tested);
        g_ptr_array_add(args, constant);
    }
    bool folds = args->len > FOLDED_TESTS_MIN;
    *count = folds ? args->len - 1 : 1;
    return folds ? expr_call(arena, connective == FN_OR ? FN_IN : FN_NOT_IN, (Expr **)args->pdata,
                             args->len)
                 : NULL;
}

/* The expression itself if it has nothing to fold. */
static Expr *fold_expr(Arena *arena, const Expr *expr)
{
    bool is_connective = expr_is_call(expr, FN_OR) || expr_is_call(expr, FN_AND);
    if (!is_connective && !expr_is_call(expr, FN_NOT))
        return (Expr *)expr;
    g_autoptr(GPtrArray) args = g_ptr_array_new();
    bool changed = false;
    for (size_t i = 0, count; i < expr->n_args; i += count) {
        count = expr->n_args - i;
        Expr *list = is_connective ? fold_run(arena, expr->function, expr->args + i, &count) : NULL;
        Expr *arg = list ? list : fold_expr(arena, expr->args[i]);
        changed |= arg != expr->args[i];
        g_ptr_array_add(args, arg);
    }
    if (is_connective && args->len == 1)
        return args->pdata[0];
    return changed ? expr_call(arena, expr->function, (Expr **)args->pdata, args->len)
                   : (Expr *)expr;
}

/* A long run of tests of one expression against constants becomes the list that SPARQL defines by
 * them, which is tested by hashing. The expression must give the same value each time.
 *
 *     ?a = 1 || ?a = 2 || ...  =>  ?a IN (1, 2, ...)
 *     ?a != 1 && ?a != 2 && ...  =>  ?a NOT IN (1, 2, ...) */
LogicalOp *fold_lists(const Optimiser *optimiser, LogicalOp *node)
{
    Execution *exec = optimiser->exec;
    if ((node->kind != OP_FILTER && node->kind != OP_LEFT_JOIN) || node->n_exprs != 1)
        return node;
    const Expr *folded = fold_expr(exec->arena, node->exprs[0].expr);
    if (folded == node->exprs[0].expr)
        return node;
    LogicalExpr condition = logical_expr_new(exec, folded);
    LogicalOp model = *node;
    model.exprs = arena_copy(exec->arena, &condition, sizeof condition);
    return logical_new(exec, &model);
}

/* If `expr` holds just when one variable is one of some terms, gives it and appends those. */
static const Expr *list_allowed(Execution *exec, const Expr *expr, const LogicalOp *input,
                                GPtrArray *terms)
{
    bool same_term = expr_is_call(expr, FN_SAME_TERM);
    if (!same_term && !expr_is_call(expr, FN_EQUAL) && !expr_is_call(expr, FN_IN))
        return NULL;
    size_t tested = !expr_is_call(expr, FN_IN) && expr->args[0]->kind != EXPR_VARIABLE;
    for (size_t i = 0; i < expr->n_args; i++) {
        const Expr *arg = expr->args[i];
        if (i == tested)
            continue;
        if (arg->kind != EXPR_TERM)
            return NULL;
        if (same_term)
            g_ptr_array_add(terms, (void *)arg->term);
        else if (!list_equal_terms(exec, arg->term, input, expr->args[tested]->var, terms))
            return NULL;
    }
    return expr->args[tested]->kind == EXPR_VARIABLE ? expr->args[tested] : NULL;
}

/* The VALUES that says the same as a conjunct on `input`, or NULL. */
static LogicalOp *as_values(Execution *exec, const LogicalExpr *conjunct, const LogicalOp *input)
{
    if (conjunct->vars.count != 1 || !varset_is_subset(conjunct->vars, input->certain))
        return NULL;
    g_autoptr(GPtrArray) operands = g_ptr_array_new();
    g_autoptr(GPtrArray) terms = g_ptr_array_new();
    list_operands(conjunct->expr, FN_OR, operands);
    for (size_t i = 0; i < operands->len; i++)
        if (!list_allowed(exec, operands->pdata[i], input, terms))
            return NULL;
    g_ptr_array_sort(terms, text_order);
    Op *values = op_new(exec->arena, OP_VALUES, NULL, 0);
    values->n_vars = 1;
    values->vars = arena_copy(exec->arena, conjunct->vars.vars, sizeof(Var));
    values->cells = ARENA_NEW(exec->arena, const char *, terms->len);
    for (size_t i = 0; i < terms->len; i++)
        if (!i || strcmp(terms->pdata[i - 1], terms->pdata[i]) != 0)
            values->cells[values->n_rows++] = terms->pdata[i];
    return logical_from_algebra(exec, values);
}

/* A conjunct that names the values of a variable becomes a table to start a join from, where
 *   1. every solution binds the variable, and
 *   2. the terms that it accepts can be listed: 1 = 01, but they match different triples.
 *
 *     Filter(?p IN (:a, :b), {?s ?p ?o})  =>  Join(VALUES ?p {:a :b}, {?s ?p ?o}) */
LogicalOp *bind_constants(const Optimiser *optimiser, LogicalOp *node)
{
    Execution *exec = optimiser->exec;
    if (node->kind != OP_FILTER)
        return node;
    LogicalOp join = {.kind = OP_JOIN,
                      .inputs = ARENA_NEW(exec->arena, LogicalOp *, node->n_exprs + 1)};
    Conjuncts left = conjuncts_new(exec, node->n_exprs);
    for (size_t i = 0; i < node->n_exprs; i++) {
        LogicalOp *values = as_values(exec, &node->exprs[i], node->inputs[0]);
        if (values)
            join.inputs[join.n_inputs++] = values;
        else
            conjuncts_add(&left, &node->exprs[i], 1);
    }
    if (!join.n_inputs)
        return node;
    join.inputs[join.n_inputs++] = node->inputs[0];
    return logical_filter(exec, flatten(optimiser, logical_new(exec, &join)), left.items,
                          left.count);
}
