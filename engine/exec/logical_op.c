#include "engine/exec/logical_op.h"

#include "engine/algebra/path_parts.h"

enum {
    MATCHER_BYTES = 5000 /* About what a matcher takes before it has found anything. */
};

/* Expressions. */

/* Each EXISTS is analysed once, however often a pass splits the expression around it. */
static LogicalOp *subpattern_node(Execution *exec, const Expr *exists)
{
    if (!exec->subpatterns)
        exec->subpatterns = g_hash_table_new(NULL, NULL);
    LogicalOp *node = g_hash_table_lookup(exec->subpatterns, exists);
    if (!node) {
        node = logical_from_algebra(exec, exists->pattern);
        g_hash_table_insert(exec->subpatterns, (void *)exists, node);
    }
    return node;
}

static void scan_expr(Execution *exec, const Expr *expr, LogicalExpr *logical, IdVec *vars)
{
    if (expr->kind == EXPR_VARIABLE)
        idvec_push(vars, expr->var);
    if (expr->kind == EXPR_EXISTS) {
        Subpattern *sub = ARENA_NEW(exec->arena, Subpattern, 1);
        *sub = (Subpattern){expr, subpattern_node(exec, expr), logical->subpatterns};
        logical->subpatterns = sub;
        logical->is_volatile |= sub->node->is_volatile;
        idvec_append(vars, sub->node->mentioned.vars, sub->node->mentioned.count);
    }
    for (size_t i = 0; i < expr->n_args; i++)
        scan_expr(exec, expr->args[i], logical, vars);
}

/* Sorts `vars` in place first, so that duplicates take no room in the arena. */
static VarSet distinct_vars(Execution *exec, IdVec *vars)
{
    return varset_of(exec->arena, vars->ids, ids_sort_unique(vars->ids, vars->count));
}

LogicalExpr logical_expr_new(Execution *exec, const Expr *expr)
{
    if (!expr)
        return (LogicalExpr){0};
    LogicalExpr logical = {.expr = expr, .is_volatile = expr_is_volatile(expr)};
    g_auto(IdVec) vars = {.budget = exec->budget};
    scan_expr(exec, expr, &logical, &vars);
    logical.vars = distinct_vars(exec, &vars);
    return logical;
}

bool conjunct_as_equality(Execution *exec, const LogicalExpr *conjunct, Equation *equality)
{
    const Expr *expr = conjunct->expr;
    if (conjunct->vars.count < 2 || conjunct->subpatterns || conjunct->is_volatile ||
        expr->kind != EXPR_CALL || (expr->function != FN_EQUAL && expr->function != FN_SAME_TERM))
        return false;
    *equality = (Equation){
        .conjunct = conjunct,
        .sides = {logical_expr_new(exec, expr->args[0]), logical_expr_new(exec, expr->args[1])},
        .is_var_pair = expr->args[0]->kind == EXPR_VARIABLE && expr->args[1]->kind == EXPR_VARIABLE,
    };
    VarSet left = equality->sides[0].vars;
    VarSet right = equality->sides[1].vars;
    return left.count && right.count && !varset_intersects(left, right);
}

VarSet logical_expr_vars(Execution *exec, const LogicalOp *node)
{
    if (node->n_exprs <= 1)
        return node->n_exprs ? node->exprs[0].vars : NO_VARS;
    g_auto(IdVec) vars = {.budget = exec->budget};
    for (size_t i = 0; i < node->n_exprs; i++)
        idvec_append(&vars, node->exprs[i].vars.vars, node->exprs[i].vars.count);
    return distinct_vars(exec, &vars);
}

/* What each kind of operator binds (SPARQL 1.1, section 18.2.1). Each function starts from a node
 * that has the sets of its first input. */

static VarSet possible_of(const LogicalOp *node)
{
    return node->possible;
}

static VarSet certain_of(const LogicalOp *node)
{
    return node->certain;
}

static VarSet mentioned_of(const LogicalOp *node)
{
    return node->mentioned;
}

static VarSet unite_inputs(Execution *exec, const LogicalOp *node,
                           VarSet (*set_of)(const LogicalOp *))
{
    if (node->n_inputs <= 1)
        return node->n_inputs ? set_of(node->inputs[0]) : NO_VARS;
    if (node->n_inputs == 2)
        return varset_union(exec->arena, set_of(node->inputs[0]), set_of(node->inputs[1]));
    g_auto(IdVec) vars = {.budget = exec->budget};
    for (size_t i = 0; i < node->n_inputs; i++)
        idvec_append(&vars, set_of(node->inputs[i]).vars, set_of(node->inputs[i]).count);
    return distinct_vars(exec, &vars);
}

/* Those of `vars` that some solutions of `node` bind and others do not. */
static VarSet uncertain(Execution *exec, VarSet vars, const LogicalOp *node)
{
    return varset_difference(exec->arena, varset_intersection(exec->arena, vars, node->possible),
                             node->certain);
}

static void free_matcher(void *matcher)
{
    matcher_free(matcher);
}

static Matcher *new_matcher(Execution *exec, const Op *pattern)
{
    execution_charge(exec, MATCHER_BYTES);
    return arena_defer(exec->arena, matcher_new(pattern, &exec->matching), free_matcher);
}

Matcher *logical_take_matcher(Execution *exec, LogicalOp *node)
{
    return node->matcher ? g_steal_pointer(&node->matcher) : new_matcher(exec, node->op);
}

static void analyse_pattern(Execution *exec, LogicalOp *node)
{
    node->matcher = new_matcher(exec, node->op);
    const Var *vars = NULL;
    size_t n_vars = matcher_variables(node->matcher, &vars);
    node->possible = node->certain = varset_of(exec->arena, vars, n_vars);
    if (node->kind == OP_TRIPLE)
        return;
    Var ends[2];
    size_t n_ends = 0;
    if (!node->op->s.term)
        ends[n_ends++] = node->op->s.var;
    if (!node->op->o.term)
        ends[n_ends++] = node->op->o.var;
    node->certain = varset_of(exec->arena, ends, n_ends);
}

static void analyse_join(Execution *exec, LogicalOp *node)
{
    node->possible = unite_inputs(exec, node, possible_of);
    node->certain = unite_inputs(exec, node, certain_of);
}

static void analyse_union(Execution *exec, LogicalOp *node)
{
    node->possible = unite_inputs(exec, node, possible_of);
    for (size_t i = 1; i < node->n_inputs; i++)
        node->certain = varset_intersection(exec->arena, node->certain, node->inputs[i]->certain);
}

static void analyse_filter(Execution *exec, LogicalOp *node)
{
    node->sip_unsafe = uncertain(exec, logical_expr_vars(exec, node), node->inputs[0]);
}

static void analyse_left_join(Execution *exec, LogicalOp *node)
{
    analyse_filter(exec, node);
    VarSet optional = varset_difference(exec->arena, node->inputs[1]->possible, node->certain);
    node->sip_unsafe = varset_union(exec->arena, node->sip_unsafe, optional);
    node->possible = varset_union(exec->arena, node->possible, optional);
}

static void analyse_minus(Execution *exec, LogicalOp *node)
{
    node->sip_unsafe = uncertain(exec, node->inputs[1]->possible, node->inputs[0]);
}

static void analyse_extend(Execution *exec, LogicalOp *node)
{
    analyse_filter(exec, node);
    const Expr *expr = node->exprs[0].expr;
    node->possible = varset_with(exec->arena, node->possible, node->op->var);
    if (expr->kind == EXPR_TERM ||
        (expr->kind == EXPR_VARIABLE && varset_has(&node->certain, expr->var)))
        node->certain = varset_with(exec->arena, node->certain, node->op->var);
}

static void analyse_values(Execution *exec, LogicalOp *node)
{
    const Op *op = node->op;
    g_auto(IdVec) certain = {.budget = exec->budget};
    for (size_t v = 0; v < op->n_vars; v++) {
        size_t row = 0;
        while (row < op->n_rows && op->cells[row * op->n_vars + v])
            row++;
        if (row == op->n_rows)
            idvec_push(&certain, op->vars[v]);
    }
    node->possible = varset_of(exec->arena, op->vars, op->n_vars);
    node->certain = distinct_vars(exec, &certain);
}

static void analyse_graph(Execution *exec, LogicalOp *node)
{
    /* Its pattern would run again for each batch that is passed in. */
    node->blocks_sip = node->is_volatile;
    if (node->op->name.term)
        return;
    node->possible = varset_with(exec->arena, node->possible, node->op->name.var);
    node->certain = varset_with(exec->arena, node->certain, node->op->name.var);
}

static void analyse_service(Execution *exec, LogicalOp *node)
{
    node->possible = varset_of(exec->arena, node->op->vars, node->op->n_vars);
    node->needs_endpoint = !node->op->name.term || node->op->source;
    if (!node->op->name.term)
        node->mentioned = varset_of(exec->arena, &node->op->name.var, 1);
}

static void analyse_project(Execution *exec, LogicalOp *node)
{
    VarSet kept = varset_of(exec->arena, node->op->vars, node->op->n_vars);
    node->sip_unsafe = varset_difference(exec->arena, node->possible, kept);
    node->possible = varset_intersection(exec->arena, node->possible, kept);
    node->certain = varset_intersection(exec->arena, node->certain, kept);
}

static void analyse_modifier(Execution *exec, LogicalOp *node)
{
    node->blocks_sip = true;
}

static void analyse_group(Execution *exec, LogicalOp *node)
{
    analyse_project(exec, node);
    analyse_modifier(exec, node);
    g_auto(IdVec) vars = {.budget = exec->budget};
    idvec_append(&vars, node->possible.vars, node->possible.count);
    for (size_t i = 0; i < node->op->n_aggregates; i++)
        idvec_push(&vars, node->op->aggregates[i].result);
    node->possible = distinct_vars(exec, &vars);
}

static void (*const ANALYSE[])(Execution *, LogicalOp *) = {
    [OP_TRIPLE] = analyse_pattern,      [OP_PATH] = analyse_pattern,
    [OP_JOIN] = analyse_join,           [OP_UNION] = analyse_union,
    [OP_LEFT_JOIN] = analyse_left_join, [OP_MINUS] = analyse_minus,
    [OP_FILTER] = analyse_filter,       [OP_EXTEND] = analyse_extend,
    [OP_VALUES] = analyse_values,       [OP_GRAPH] = analyse_graph,
    [OP_SERVICE] = analyse_service,     [OP_GROUP] = analyse_group,
    [OP_ORDER] = analyse_modifier,      [OP_PROJECT] = analyse_project,
    [OP_DISTINCT] = analyse_modifier,   [OP_REDUCED] = analyse_modifier,
    [OP_SLICE] = analyse_modifier,
};

static void inherit(Execution *exec, LogicalOp *node)
{
    if (node->n_inputs) {
        node->possible = node->inputs[0]->possible;
        node->certain = node->inputs[0]->certain;
    }
    node->mentioned = varset_union(exec->arena, unite_inputs(exec, node, mentioned_of),
                                   logical_expr_vars(exec, node));
    for (size_t i = 0; i < node->n_exprs; i++)
        node->blocks_sip |= node->exprs[i].is_volatile;
    node->is_volatile = node->blocks_sip;
    for (size_t i = 0; i < node->n_inputs; i++) {
        node->is_volatile |= node->inputs[i]->is_volatile;
        node->needs_endpoint |= node->inputs[i]->needs_endpoint;
    }
}

LogicalOp *logical_new(Execution *exec, const LogicalOp *model)
{
    LogicalOp *node = ARENA_NEW(exec->arena, LogicalOp, 1);
    *node = (LogicalOp){.kind = model->kind,
                        .op = model->op,
                        .n_inputs = model->n_inputs,
                        .inputs = model->inputs,
                        .n_exprs = model->n_exprs,
                        .exprs = model->exprs,
                        .top = model->top,
                        .is_anti_join = model->is_anti_join};
    if (exec->failed)
        return node;
    inherit(exec, node);
    ANALYSE[node->kind](exec, node);
    node->mentioned = varset_union(exec->arena, node->mentioned, node->possible);
    execution_charge(exec, sizeof(LogicalOp) + 2 * sizeof(Var) * node->mentioned.count);
    execution_work(exec, node->mentioned.count);
    return node;
}

LogicalOp **logical_copy_inputs(Execution *exec, const LogicalOp *node)
{
    return arena_copy(exec->arena, node->inputs, node->n_inputs * sizeof(LogicalOp *));
}

/* Not inlined, to keep the stack frames of the recursions that call it small. */
G_NO_INLINE LogicalOp *logical_with_inputs(Execution *exec, const LogicalOp *node,
                                           LogicalOp **inputs)
{
    LogicalOp model = *node;
    model.inputs = inputs;
    return logical_new(exec, &model);
}

LogicalOp *logical_with_input(Execution *exec, const LogicalOp *node, LogicalOp *input)
{
    return logical_with_inputs(exec, node, arena_copy(exec->arena, &input, sizeof(LogicalOp *)));
}

LogicalOp *logical_filter(Execution *exec, LogicalOp *input, const LogicalExpr *conjuncts,
                          size_t n_conjuncts)
{
    if (!n_conjuncts)
        return input;
    return logical_new(exec,
                       &(LogicalOp){.kind = OP_FILTER,
                                    .n_inputs = 1,
                                    .inputs = arena_copy(exec->arena, &input, sizeof(LogicalOp *)),
                                    .n_exprs = n_conjuncts,
                                    .exprs = conjuncts});
}

LogicalOp *logical_join(Execution *exec, LogicalOp *const *inputs, size_t count)
{
    LogicalOp **copy = arena_copy(exec->arena, inputs, count * sizeof(LogicalOp *));
    return logical_new(exec, &(LogicalOp){.kind = OP_JOIN, .n_inputs = count, .inputs = copy});
}

LogicalOp *logical_as_join(Execution *exec, LogicalOp *node)
{
    return node->kind == OP_JOIN ? node : logical_join(exec, &node, 1);
}

static bool uses_no_triple(const Path *step)
{
    return step->axis == AXIS_SELF || step->axis == AXIS_JUMP;
}

/* A path of length zero between variables matches only nodes of the graph, but any constant. */
static bool is_plain_pattern(const LogicalOp *node)
{
    const Op *op = node->op;
    if (node->kind != OP_PATH)
        return node->kind == OP_TRIPLE || node->kind == OP_SERVICE;
    return !op->stateful_path &&
           (op->s.term || op->o.term || !path_has_word(op->path, uses_no_triple));
}

static bool has_repetition(const Path *path)
{
    bool found = path->kind == PATH_STAR || path->kind == PATH_PLUS;
    for (size_t i = 0; i < path->n_parts && !found; i++)
        found = has_repetition(path->parts[i]);
    return found;
}

bool logical_is_closure(const LogicalOp *node)
{
    const Op *op = node->op;
    return node->kind == OP_PATH && !op->stateful_path && !op->s.term && !op->o.term &&
           op->s.var != op->o.var && has_repetition(op->path);
}

bool logical_is_conjunctive(const LogicalOp *node)
{
    if (node->is_volatile)
        return false;
    if (node->kind == OP_FILTER)
        node = node->inputs[0];
    if (node->kind != OP_JOIN)
        return is_plain_pattern(node);
    for (size_t i = 0; i < node->n_inputs; i++)
        if (node->inputs[i]->kind != OP_VALUES && !is_plain_pattern(node->inputs[i]))
            return false;
    return true;
}

bool logical_substitutes_as_join(const LogicalOp *node, VarSet vars)
{
    if (!varset_intersects(node->mentioned, vars) || node->kind == OP_VALUES)
        return true;
    if (logical_is_pattern(node))
        return is_plain_pattern(node);
    if (node->blocks_sip || !node->n_inputs || node->kind == OP_MINUS ||
        varset_intersects(node->sip_unsafe, vars) ||
        (node->kind == OP_EXTEND && varset_has(&vars, node->op->var)))
        return false;
    for (size_t e = 0; e < node->n_exprs; e++)
        for (size_t v = 0; v < vars.count; v++)
            if (varset_has(&node->exprs[e].vars, vars.vars[v]) &&
                !varset_has(&node->inputs[0]->certain, vars.vars[v]))
                return false;
    for (size_t i = 0; i < node->n_inputs; i++)
        if (!logical_substitutes_as_join(node->inputs[i], vars))
            return false;
    return true;
}

static const Expr *nth_expr(const Op *op, size_t i)
{
    if (op->kind == OP_ORDER)
        return op->keys[i].expr;
    return op->kind == OP_GROUP ? op->aggregates[i].expr : op->expr;
}

static size_t count_exprs(const Op *op)
{
    if (op->kind == OP_ORDER)
        return op->n_keys;
    if (op->kind == OP_GROUP)
        return op->n_aggregates;
    return (op->kind == OP_FILTER || op->kind == OP_EXTEND || op->kind == OP_LEFT_JOIN) && op->expr;
}

/* Not inlined, to keep the stack frames of the recursion below small. */
G_NO_INLINE static LogicalOp *convert(Execution *exec, const Op *op, LogicalOp **inputs)
{
    LogicalOp model = {.kind = op->kind, .op = op, .n_inputs = op->n_inputs, .inputs = inputs};
    model.n_exprs = count_exprs(op);
    LogicalExpr *exprs = ARENA_NEW(exec->arena, LogicalExpr, model.n_exprs);
    for (size_t i = 0; i < model.n_exprs; i++)
        exprs[i] = logical_expr_new(exec, nth_expr(op, i));
    model.exprs = exprs;
    return logical_new(exec, &model);
}

LogicalOp *logical_from_algebra(Execution *exec, const Op *op)
{
    LogicalOp **inputs = ARENA_NEW(exec->arena, LogicalOp *, op->n_inputs);
    for (size_t i = 0; i < op->n_inputs; i++)
        inputs[i] = logical_from_algebra(exec, op->inputs[i]);
    return convert(exec, op, inputs);
}
