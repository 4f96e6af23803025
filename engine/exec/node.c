#include "engine/exec/node.h"

#include "engine/algebra/path_parts.h"

enum {
    MATCHER_BYTES = 5000 /* About what a matcher takes before it has found anything. */
};

/* Clauses. */

/* Each EXISTS is analysed once, however often a pass splits the expression around it. */
static Node *subpattern_node(Execution *exec, const Expr *exists)
{
    if (!exec->subpatterns)
        exec->subpatterns = g_hash_table_new(NULL, NULL);
    Node *node = g_hash_table_lookup(exec->subpatterns, exists);
    if (!node) {
        node = node_from_op(exec, exists->pattern);
        g_hash_table_insert(exec->subpatterns, (void *)exists, node);
    }
    return node;
}

static void scan_expr(Execution *exec, const Expr *expr, Clause *clause, IdVec *vars)
{
    if (expr->kind == EXPR_VARIABLE)
        idvec_push(vars, expr->var);
    if (expr->kind == EXPR_EXISTS) {
        Subpattern *sub = ARENA_NEW(exec->arena, Subpattern, 1);
        *sub = (Subpattern){expr, subpattern_node(exec, expr), clause->subpatterns};
        clause->subpatterns = sub;
        clause->is_volatile |= sub->node->is_volatile;
        idvec_append(vars, sub->node->mentioned.vars, sub->node->mentioned.count);
    }
    for (size_t i = 0; i < expr->n_args; i++)
        scan_expr(exec, expr->args[i], clause, vars);
}

/* Sorts `vars` in place first, so that repeats take no room in the arena. */
static Vars distinct_vars(Execution *exec, IdVec *vars)
{
    return vars_of(exec->arena, vars->ids, ids_sort_unique(vars->ids, vars->count));
}

Clause clause_new(Execution *exec, const Expr *expr)
{
    if (!expr)
        return (Clause){0};
    Clause clause = {.expr = expr, .is_volatile = expr_is_volatile(expr)};
    g_auto(IdVec) vars = {.budget = exec->budget};
    scan_expr(exec, expr, &clause, &vars);
    clause.vars = distinct_vars(exec, &vars);
    return clause;
}

bool clause_as_equation(Execution *exec, const Clause *clause, Equation *equation)
{
    const Expr *expr = clause->expr;
    if (clause->vars.count < 2 || clause->subpatterns || clause->is_volatile ||
        expr->kind != EXPR_CALL || (expr->function != FN_EQUAL && expr->function != FN_SAME_TERM))
        return false;
    *equation = (Equation){
        clause,
        {clause_new(exec, expr->args[0]), clause_new(exec, expr->args[1])},
        expr->args[0]->kind == EXPR_VARIABLE && expr->args[1]->kind == EXPR_VARIABLE,
    };
    Vars left = equation->sides[0].vars;
    Vars right = equation->sides[1].vars;
    return left.count && right.count && !vars_meets(left, right);
}

Vars node_clause_vars(Execution *exec, const Node *node)
{
    if (node->n_clauses <= 1)
        return node->n_clauses ? node->clauses[0].vars : NO_VARS;
    g_auto(IdVec) vars = {.budget = exec->budget};
    for (size_t i = 0; i < node->n_clauses; i++)
        idvec_append(&vars, node->clauses[i].vars.vars, node->clauses[i].vars.count);
    return distinct_vars(exec, &vars);
}

/* What each kind of operator binds (SPARQL 1.1, section 18.2.1). Each function starts from a node
 * that has the sets of its first input. */

static Vars possible_of(const Node *node)
{
    return node->possible;
}

static Vars certain_of(const Node *node)
{
    return node->certain;
}

static Vars mentioned_of(const Node *node)
{
    return node->mentioned;
}

static Vars unite_inputs(Execution *exec, const Node *node, Vars (*set_of)(const Node *))
{
    if (node->n_inputs <= 1)
        return node->n_inputs ? set_of(node->inputs[0]) : NO_VARS;
    if (node->n_inputs == 2)
        return vars_union(exec->arena, set_of(node->inputs[0]), set_of(node->inputs[1]));
    g_auto(IdVec) vars = {.budget = exec->budget};
    for (size_t i = 0; i < node->n_inputs; i++)
        idvec_append(&vars, set_of(node->inputs[i]).vars, set_of(node->inputs[i]).count);
    return distinct_vars(exec, &vars);
}

/* Those of `vars` that some solutions of `node` bind and others do not. */
static Vars uncertain(Execution *exec, Vars vars, const Node *node)
{
    return vars_difference(exec->arena, vars_intersection(exec->arena, vars, node->possible),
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

Matcher *node_take_matcher(Execution *exec, Node *node)
{
    return node->matcher ? g_steal_pointer(&node->matcher) : new_matcher(exec, node->op);
}

static void analyse_pattern(Execution *exec, Node *node)
{
    node->matcher = new_matcher(exec, node->op);
    const Var *vars = NULL;
    size_t n_vars = matcher_variables(node->matcher, &vars);
    node->possible = node->certain = vars_of(exec->arena, vars, n_vars);
    if (node->kind == OP_TRIPLE)
        return;
    Var ends[2];
    size_t n_ends = 0;
    if (!node->op->s.term)
        ends[n_ends++] = node->op->s.var;
    if (!node->op->o.term)
        ends[n_ends++] = node->op->o.var;
    node->certain = vars_of(exec->arena, ends, n_ends);
}

static void analyse_join(Execution *exec, Node *node)
{
    node->possible = unite_inputs(exec, node, possible_of);
    node->certain = unite_inputs(exec, node, certain_of);
}

static void analyse_union(Execution *exec, Node *node)
{
    node->possible = unite_inputs(exec, node, possible_of);
    for (size_t i = 1; i < node->n_inputs; i++)
        node->certain = vars_intersection(exec->arena, node->certain, node->inputs[i]->certain);
}

static void analyse_filter(Execution *exec, Node *node)
{
    node->fragile = uncertain(exec, node_clause_vars(exec, node), node->inputs[0]);
}

static void analyse_left_join(Execution *exec, Node *node)
{
    analyse_filter(exec, node);
    Vars optional = vars_difference(exec->arena, node->inputs[1]->possible, node->certain);
    node->fragile = vars_union(exec->arena, node->fragile, optional);
    node->possible = vars_union(exec->arena, node->possible, optional);
}

static void analyse_minus(Execution *exec, Node *node)
{
    node->fragile = uncertain(exec, node->inputs[1]->possible, node->inputs[0]);
}

static void analyse_extend(Execution *exec, Node *node)
{
    analyse_filter(exec, node);
    const Expr *expr = node->clauses[0].expr;
    node->possible = vars_with(exec->arena, node->possible, node->op->var);
    if (expr->kind == EXPR_TERM ||
        (expr->kind == EXPR_VARIABLE && vars_has(node->certain, expr->var)))
        node->certain = vars_with(exec->arena, node->certain, node->op->var);
}

static void analyse_values(Execution *exec, Node *node)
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
    node->possible = vars_of(exec->arena, op->vars, op->n_vars);
    node->certain = distinct_vars(exec, &certain);
}

static void analyse_graph(Execution *exec, Node *node)
{
    node->is_closed =
        node->is_volatile; /* Its pattern runs again for each batch that is passed in. */
    if (node->op->name.term)
        return;
    node->possible = vars_with(exec->arena, node->possible, node->op->name.var);
    node->certain = vars_with(exec->arena, node->certain, node->op->name.var);
}

static void analyse_service(Execution *exec, Node *node)
{
    node->possible = vars_of(exec->arena, node->op->vars, node->op->n_vars);
    node->needs_endpoint = !node->op->name.term;
    if (node->needs_endpoint)
        node->mentioned = vars_of(exec->arena, &node->op->name.var, 1);
}

static void analyse_project(Execution *exec, Node *node)
{
    Vars kept = vars_of(exec->arena, node->op->vars, node->op->n_vars);
    node->fragile = vars_difference(exec->arena, node->possible, kept);
    node->possible = vars_intersection(exec->arena, node->possible, kept);
    node->certain = vars_intersection(exec->arena, node->certain, kept);
}

static void analyse_modifier(Execution *exec, Node *node)
{
    node->is_closed = true;
}

static void analyse_group(Execution *exec, Node *node)
{
    analyse_project(exec, node);
    analyse_modifier(exec, node);
    g_auto(IdVec) vars = {.budget = exec->budget};
    idvec_append(&vars, node->possible.vars, node->possible.count);
    for (size_t i = 0; i < node->op->n_aggregates; i++)
        idvec_push(&vars, node->op->aggregates[i].result);
    node->possible = distinct_vars(exec, &vars);
}

static void (*const ANALYSE[])(Execution *, Node *) = {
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

static void inherit(Execution *exec, Node *node)
{
    if (node->n_inputs) {
        node->possible = node->inputs[0]->possible;
        node->certain = node->inputs[0]->certain;
    }
    node->mentioned = vars_union(exec->arena, unite_inputs(exec, node, mentioned_of),
                                 node_clause_vars(exec, node));
    for (size_t i = 0; i < node->n_clauses; i++)
        node->is_closed |= node->clauses[i].is_volatile;
    node->is_volatile = node->is_closed;
    for (size_t i = 0; i < node->n_inputs; i++) {
        node->is_volatile |= node->inputs[i]->is_volatile;
        node->needs_endpoint |= node->inputs[i]->needs_endpoint;
    }
}

Node *node_new(Execution *exec, const Node *model)
{
    Node *node = ARENA_NEW(exec->arena, Node, 1);
    *node = (Node){.kind = model->kind,
                   .op = model->op,
                   .n_inputs = model->n_inputs,
                   .inputs = model->inputs,
                   .n_clauses = model->n_clauses,
                   .clauses = model->clauses,
                   .top = model->top,
                   .drops_matches = model->drops_matches};
    if (exec->failed)
        return node;
    inherit(exec, node);
    ANALYSE[node->kind](exec, node);
    node->mentioned = vars_union(exec->arena, node->mentioned, node->possible);
    execution_charge(exec, sizeof(Node) + 2 * sizeof(Var) * node->mentioned.count);
    execution_work(exec, node->mentioned.count);
    return node;
}

Node *node_filter(Execution *exec, Node *input, const Clause *clauses, size_t n_clauses)
{
    if (!n_clauses)
        return input;
    return node_new(exec, &(Node){.kind = OP_FILTER,
                                  .n_inputs = 1,
                                  .inputs = arena_copy(exec->arena, &input, sizeof(Node *)),
                                  .n_clauses = n_clauses,
                                  .clauses = clauses});
}

Node *node_as_join(Execution *exec, Node *node)
{
    if (node->kind == OP_JOIN)
        return node;
    Node **inputs = arena_copy(exec->arena, &node, sizeof(Node *));
    return node_new(exec, &(Node){.kind = OP_JOIN, .n_inputs = 1, .inputs = inputs});
}

static bool uses_no_triple(const Path *step)
{
    return step->axis == AXIS_SELF || step->axis == AXIS_JUMP;
}

/* A path of length zero between variables matches only nodes of the graph, but any constant. */
static bool is_plain_pattern(const Node *node)
{
    const Op *op = node->op;
    if (node->kind != OP_PATH)
        return node->kind == OP_TRIPLE;
    return !op->stateful_path &&
           (op->s.term || op->o.term || !path_has_word(op->path, uses_no_triple));
}

bool node_is_conjunctive(const Node *node)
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

/* Not inlined, to keep the frames of the recursion below small. */
G_NO_INLINE static Node *convert(Execution *exec, const Op *op, Node **inputs)
{
    Node model = {.kind = op->kind, .op = op, .n_inputs = op->n_inputs, .inputs = inputs};
    model.n_clauses = count_exprs(op);
    Clause *clauses = ARENA_NEW(exec->arena, Clause, model.n_clauses);
    for (size_t i = 0; i < model.n_clauses; i++)
        clauses[i] = clause_new(exec, nth_expr(op, i));
    model.clauses = clauses;
    return node_new(exec, &model);
}

Node *node_from_op(Execution *exec, const Op *op)
{
    Node **inputs = ARENA_NEW(exec->arena, Node *, op->n_inputs);
    for (size_t i = 0; i < op->n_inputs; i++)
        inputs[i] = node_from_op(exec, op->inputs[i]);
    return convert(exec, op, inputs);
}
