#include "engine/exec/optimise.h"

#include "engine/base/text.h"
#include "engine/exec/equal_terms.h"
#include "engine/exec/plan_aggregate.h"
#include "engine/exec/value_access.h"

/* Returns the node, or one to stand in its place. */
typedef LogicalOp *(*Pass)(Execution *exec, LogicalOp *node);

typedef struct {
    LogicalExpr *items;
    size_t count;
} Conjuncts;

static Conjuncts conjuncts_new(Execution *exec, size_t capacity)
{
    return (Conjuncts){ARENA_NEW(exec->arena, LogicalExpr, capacity), 0};
}

static void conjuncts_add(Conjuncts *conjuncts, const LogicalExpr *items, size_t count)
{
    for (size_t i = 0; i < count; i++)
        conjuncts->items[conjuncts->count++] = items[i];
}

static LogicalOp **copy_inputs(Execution *exec, const LogicalOp *node)
{
    return arena_copy(exec->arena, node->inputs, node->n_inputs * sizeof(LogicalOp *));
}

/* Not inlined, to keep the stack frames of the recursions that call it small. */
G_NO_INLINE static LogicalOp *with_inputs(Execution *exec, const LogicalOp *node,
                                          LogicalOp **inputs)
{
    LogicalOp model = *node;
    model.inputs = inputs;
    return logical_new(exec, &model);
}

static LogicalOp *with_input(Execution *exec, const LogicalOp *node, LogicalOp *input)
{
    return with_inputs(exec, node, arena_copy(exec->arena, &input, sizeof(LogicalOp *)));
}

static LogicalOp *with_conjuncts(Execution *exec, const LogicalOp *node, Conjuncts conjuncts)
{
    LogicalOp model = *node;
    model.exprs = conjuncts.items;
    model.n_exprs = conjuncts.count;
    return logical_new(exec, &model);
}

static bool is_call(const Expr *expr, Function function)
{
    return expr->kind == EXPR_CALL && expr->function == function;
}

/* A join within a join, or a union within a union, gives its inputs to the outer one; either with
 * one input is that input.
 *
 *     Join(A, Join(B, C), Join())  =>  Join(A, B, C) */
static LogicalOp *flatten(Execution *exec, LogicalOp *node)
{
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

/* Appends the operands of nested calls of `function`, or else the expression itself. */
static void list_operands(const Expr *expr, Function function, GPtrArray *operands)
{
    if (!is_call(expr, function)) {
        g_ptr_array_add(operands, (void *)expr);
        return;
    }
    for (size_t i = 0; i < expr->n_args; i++)
        list_operands(expr->args[i], function, operands);
}

/* Each operand of a condition's && becomes a conjunct, which can move by itself. */
static LogicalOp *split_conditions(Execution *exec, LogicalOp *node)
{
    if ((node->kind != OP_FILTER && node->kind != OP_LEFT_JOIN) || node->n_exprs != 1 ||
        !is_call(node->exprs[0].expr, FN_AND))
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

static LogicalOp *push_down(Execution *exec, LogicalOp *node, Conjuncts conjuncts);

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

/* Filters `node` by `conjuncts`, each as far down as it can go. */
static LogicalOp *push_down(Execution *exec, LogicalOp *node, Conjuncts conjuncts)
{
    if (!conjuncts.count || exec->failed)
        return node;
    if (node->kind == OP_FILTER)
        return push_into_filter(exec, node, conjuncts);
    Conjuncts left = conjuncts_new(exec, conjuncts.count);
    conjuncts_add(&left, conjuncts.items, conjuncts.count);
    execution_charge(exec, 2 * conjuncts.count * sizeof(LogicalExpr));
    LogicalOp **inputs = copy_inputs(exec, node);
    Conjuncts taken = {0};
    for (size_t i = 0; i < node->n_inputs; i++) {
        if (i == 0 || node->kind != OP_UNION)
            taken = take_descending(exec, node, i, &left);
        inputs[i] = push_down(exec, inputs[i], taken);
    }
    if (left.count < conjuncts.count)
        node = with_inputs(exec, node, inputs);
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
    model.inputs = copy_inputs(exec, node);
    model.inputs[1] = push_down(exec, model.inputs[1], taken);
    return with_conjuncts(exec, &model, left);
}

/* Filter pushdown. A conjunct moves below an operator where
 *   1. it gives the same value each time,
 *   2. each of its variables is the same above and below (keeps_value), and
 *   3. if it has an EXISTS, the active graph is the same.
 *
 *     Filter(?a > 1, LeftJoin({?x :a ?a}, B))  =>  LeftJoin(Filter(?a > 1, {?x :a ?a}), B) */
static LogicalOp *push_filters(Execution *exec, LogicalOp *node)
{
    if (node->kind == OP_LEFT_JOIN && node->n_exprs)
        return push_into_optional(exec, node);
    return node->kind == OP_FILTER ? push_into_filter(exec, node, (Conjuncts){0}) : node;
}

/* The node, with the extensions at its top moved into the inputs of the join below them. */
static LogicalOp *lower_extensions(Execution *exec, LogicalOp *node)
{
    if ((node->kind != OP_EXTEND && node->kind != OP_FILTER) || node->is_volatile)
        return node;
    LogicalOp *input = lower_extensions(exec, node->inputs[0]);
    LogicalOp *filter = input->kind == OP_FILTER ? input : NULL;
    LogicalOp *join = filter ? filter->inputs[0] : input;
    bool may_move = node->kind == OP_EXTEND && join->kind == OP_JOIN && !exec->failed &&
                    !node->exprs->subpatterns && !varset_has(&input->mentioned, node->op->var);
    for (size_t i = 0; may_move && i < join->n_inputs; i++) {
        if (!varset_is_subset(node->exprs->vars, join->inputs[i]->certain))
            continue;
        LogicalOp **inputs = copy_inputs(exec, join);
        inputs[i] = with_input(exec, node, inputs[i]);
        join = with_inputs(exec, join, inputs);
        return filter ? with_input(exec, filter, join) : join;
    }
    return input == node->inputs[0] ? node : with_input(exec, node, input);
}

/* So that an equality over its variable can join by it, a BIND moves to one input of a join, where
 *   1. it gives the same value each time, and has no EXISTS,
 *   2. that input always binds all that it reads, and
 *   3. nothing below it mentions its variable.
 *
 *     Filter(?k = ?b, Extend(Join({?x :v ?a}, B), ?k, STR(?a)))
 *         =>  Filter(?k = ?b, Join(Extend({?x :v ?a}, ?k, STR(?a)), B)) */
static LogicalOp *expose_equijoins(Execution *exec, LogicalOp *node)
{
    if (node->kind != OP_FILTER || node->inputs[0]->kind != OP_EXTEND)
        return node;
    Equation equality;
    for (size_t i = 0; i < node->n_exprs; i++)
        if (conjunct_as_equality(exec, &node->exprs[i], &equality))
            return push_filters(exec, lower_extensions(exec, node));
    return node;
}

static bool asks_for_no_match(const LogicalExpr *conjunct, const LogicalOp *left_join)
{
    const Expr *expr = conjunct->expr;
    return is_call(expr, FN_NOT) && is_call(expr->args[0], FN_BOUND) &&
           varset_is_subset(conjunct->vars, left_join->inputs[1]->certain);
}

/* A left join is an anti-join if a filter drops every row that it has matched.
 *
 *     ?x a :C OPTIONAL { ?x :p ?y } FILTER(!BOUND(?y)) */
static LogicalOp *mark_anti_joins(Execution *exec, LogicalOp *node)
{
    if (node->kind != OP_FILTER || node->inputs[0]->kind != OP_LEFT_JOIN || node->is_volatile)
        return node;
    LogicalOp optional = *node->inputs[0];
    for (size_t i = 0; i < node->n_exprs; i++)
        optional.is_anti_join |= asks_for_no_match(&node->exprs[i], &optional);
    return optional.is_anti_join ? with_input(exec, node, logical_new(exec, &optional)) : node;
}

/* If `expr` holds just when one variable is one of some terms, gives it and appends those. */
static const Expr *list_allowed(Execution *exec, const Expr *expr, const LogicalOp *input,
                                GPtrArray *terms)
{
    bool same_term = is_call(expr, FN_SAME_TERM);
    if (!same_term && !is_call(expr, FN_EQUAL) && !is_call(expr, FN_IN))
        return NULL;
    size_t tested = !is_call(expr, FN_IN) && expr->args[0]->kind != EXPR_VARIABLE;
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
static LogicalOp *bind_constants(Execution *exec, LogicalOp *node)
{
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
    return logical_filter(exec, flatten(exec, logical_new(exec, &join)), left.items, left.count);
}

/* Top-k: a sort under a LIMIT, with no DISTINCT between them, keeps only the rows that will be
 * read. */
static LogicalOp *limit_sorts(Execution *exec, LogicalOp *node)
{
    if (node->kind != OP_SLICE || node->op->limit >= NO_LIMIT - node->op->offset)
        return node;
    LogicalOp *project = node->inputs[0]->kind == OP_PROJECT ? node->inputs[0] : NULL;
    LogicalOp order = *(project ? project : node)->inputs[0];
    if (order.kind != OP_ORDER)
        return node;
    order.top = node->op->offset + node->op->limit;
    LogicalOp *input = logical_new(exec, &order);
    return with_input(exec, node, project ? with_input(exec, project, input) : input);
}

/* Runs a pass on each node, inputs first. */
static LogicalOp *apply(Execution *exec, LogicalOp *node, Pass pass)
{
    LogicalOp **inputs = NULL;
    for (size_t i = 0; i < node->n_inputs; i++) {
        LogicalOp *input = apply(exec, node->inputs[i], pass);
        if (input == node->inputs[i])
            continue;
        if (!inputs)
            inputs = copy_inputs(exec, node);
        inputs[i] = input;
    }
    return exec->failed ? node : pass(exec, inputs ? with_inputs(exec, node, inputs) : node);
}

LogicalOp *optimise(Execution *exec, LogicalOp *node)
{
    static const Pass PASSES[] = {
        flatten, split_conditions, push_filters,    expose_equijoins, bind_constants,
        flatten, limit_sorts,      mark_anti_joins, count_rows,       mark_value_accesses};
    for (size_t i = 0; i < G_N_ELEMENTS(PASSES) && !exec->options.unoptimised; i++)
        node = apply(exec, node, PASSES[i]);
    return node;
}
