#include "engine/exec/optimise.h"

#include "engine/base/text.h"

/* Returns the node, or one to stand in its place. */
typedef Node *(*Pass)(Execution *exec, Node *node);

typedef struct {
    Clause *items;
    size_t count;
} Clauses;

static Clauses clauses_new(Execution *exec, size_t capacity)
{
    return (Clauses){ARENA_NEW(exec->arena, Clause, capacity), 0};
}

static void clauses_add(Clauses *clauses, const Clause *items, size_t count)
{
    for (size_t i = 0; i < count; i++)
        clauses->items[clauses->count++] = items[i];
}

static Node **copy_inputs(Execution *exec, const Node *node)
{
    return arena_copy(exec->arena, node->inputs, node->n_inputs * sizeof(Node *));
}

/* Not inlined, to keep the frames of the recursions that call it small. */
G_NO_INLINE static Node *with_inputs(Execution *exec, const Node *node, Node **inputs)
{
    Node model = *node;
    model.inputs = inputs;
    return node_new(exec, &model);
}

static Node *with_input(Execution *exec, const Node *node, Node *input)
{
    return with_inputs(exec, node, arena_copy(exec->arena, &input, sizeof(Node *)));
}

static Node *with_clauses(Execution *exec, const Node *node, Clauses clauses)
{
    Node model = *node;
    model.clauses = clauses.items;
    model.n_clauses = clauses.count;
    return node_new(exec, &model);
}

static bool is_call(const Expr *expr, Function function)
{
    return expr->kind == EXPR_CALL && expr->function == function;
}

/* A join within a join, or a union within a union, gives its inputs to the outer one; either with
 * one input is that input.
 *
 *     Join(A, Join(B, C), Join())  =>  Join(A, B, C) */
static Node *flatten(Execution *exec, Node *node)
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
    Node model = {.kind = node->kind, .inputs = ARENA_NEW(exec->arena, Node *, count)};
    for (size_t i = 0; i < node->n_inputs; i++) {
        Node *input = node->inputs[i];
        if (input->kind != node->kind)
            model.inputs[model.n_inputs++] = input;
        for (size_t j = 0; input->kind == node->kind && j < input->n_inputs; j++)
            model.inputs[model.n_inputs++] = input->inputs[j];
    }
    return count == 1 ? model.inputs[0] : node_new(exec, &model);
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

/* Each operand of a condition's && becomes a clause, which can move by itself. */
static Node *split_conditions(Execution *exec, Node *node)
{
    if ((node->kind != OP_FILTER && node->kind != OP_LEFT_JOIN) || node->n_clauses != 1 ||
        !is_call(node->clauses[0].expr, FN_AND))
        return node;
    g_autoptr(GPtrArray) operands = g_ptr_array_new();
    list_operands(node->clauses[0].expr, FN_AND, operands);
    Clauses clauses = clauses_new(exec, operands->len);
    for (size_t i = 0; i < operands->len; i++)
        clauses.items[clauses.count++] = clause_new(exec, operands->pdata[i]);
    return with_clauses(exec, node, clauses);
}

/* Whether `var` has the same value in a solution of `node` as in the one of `input` that it came
 * from. */
static bool keeps_value(const Node *node, const Node *input, Var var)
{
    if (!vars_has(node->possible, var))
        return !vars_has(input->possible, var);
    if (vars_has(input->certain, var))
        return true;
    switch (node->kind) {
    case OP_JOIN:
        return false;
    case OP_LEFT_JOIN:
        return !vars_has(node->inputs[input == node->inputs[0]]->possible, var);
    case OP_EXTEND:
        return var != node->op->var;
    case OP_GRAPH:
        return node->op->name.term || var != node->op->name.var;
    case OP_GROUP:
        return vars_has(input->possible, var);
    default:
        return true;
    }
}

static bool keeps_values(const Node *node, const Node *input, const Clause *clause)
{
    for (size_t i = 0; i < clause->vars.count; i++)
        if (!keeps_value(node, input, clause->vars.vars[i]))
            return false;
    return !clause->is_volatile;
}

/* Whether a filter on `node` may, and should, move to its input `i`. Those on the patterns of a
 * join stay, for the planner places them once it has an order. */
static bool may_descend(const Node *node, size_t i, const Clause *clause)
{
    const Node *input = node->inputs[i];
    bool fits = true;
    if (node->kind == OP_JOIN)
        fits = !clause->subpatterns && input->n_inputs && clause->vars.count;
    else if (node->kind == OP_UNION || node->kind == OP_GRAPH)
        fits = !clause->subpatterns;
    else if (node->kind == OP_GROUP)
        fits = node->op->n_vars > 0;
    else if (node->kind == OP_EXTEND)
        fits = !node->is_volatile; /* BNODE(label) needs a chain of them to see the same rows. */
    else
        fits = i == 0 && node->kind != OP_SLICE && node->kind != OP_FILTER;
    return fits && keeps_values(node, input, clause);
}

static Node *sink(Execution *exec, Node *node, Clauses clauses);

static Node *sink_into_filter(Execution *exec, const Node *filter, Clauses clauses)
{
    Clauses all = clauses_new(exec, filter->n_clauses + clauses.count);
    clauses_add(&all, filter->clauses, filter->n_clauses);
    clauses_add(&all, clauses.items, clauses.count);
    return sink(exec, filter->inputs[0], all);
}

/* Removes from `clauses` those that can go to input `i`, and returns them. */
static Clauses take_descending(Execution *exec, const Node *node, size_t i, Clauses *clauses)
{
    Clauses taken = {0};
    size_t n_left = 0;
    for (size_t c = 0; c < clauses->count; c++) {
        if (!may_descend(node, i, &clauses->items[c])) {
            clauses->items[n_left++] = clauses->items[c];
            continue;
        }
        if (!taken.items)
            taken = clauses_new(exec, clauses->count - c);
        clauses_add(&taken, &clauses->items[c], 1);
    }
    execution_work(exec, clauses->count);
    clauses->count = n_left;
    return taken;
}

/* Filters `node` by `clauses`, each as far down as it can go. */
static Node *sink(Execution *exec, Node *node, Clauses clauses)
{
    if (!clauses.count || exec->failed)
        return node;
    if (node->kind == OP_FILTER)
        return sink_into_filter(exec, node, clauses);
    Clauses left = clauses_new(exec, clauses.count);
    clauses_add(&left, clauses.items, clauses.count);
    execution_charge(exec, 2 * clauses.count * sizeof(Clause));
    Node **inputs = copy_inputs(exec, node);
    Clauses taken = {0};
    for (size_t i = 0; i < node->n_inputs; i++) {
        if (i == 0 || node->kind != OP_UNION)
            taken = take_descending(exec, node, i, &left);
        inputs[i] = sink(exec, inputs[i], taken);
    }
    if (left.count < clauses.count)
        node = with_inputs(exec, node, inputs);
    return node_filter(exec, node, left.items, left.count);
}

/* A condition of a left join that reads only what the right side decides filters that side. */
static Node *sink_into_optional(Execution *exec, Node *node)
{
    Clauses left = clauses_new(exec, node->n_clauses);
    Clauses taken = clauses_new(exec, node->n_clauses);
    for (size_t i = 0; i < node->n_clauses; i++) {
        const Clause *clause = &node->clauses[i];
        clauses_add(keeps_values(node, node->inputs[1], clause) ? &taken : &left, clause, 1);
    }
    if (!taken.count)
        return node;
    Node model = *node;
    model.inputs = copy_inputs(exec, node);
    model.inputs[1] = sink(exec, model.inputs[1], taken);
    return with_clauses(exec, &model, left);
}

/* A clause moves below an operator where
 *   1. it gives the same value each time,
 *   2. each of its variables is the same above and below (keeps_value), and
 *   3. if it has an EXISTS, the active graph is the same.
 *
 *     Filter(?a > 1, LeftJoin({?x :a ?a}, B))  =>  LeftJoin(Filter(?a > 1, {?x :a ?a}), B) */
static Node *push_filters(Execution *exec, Node *node)
{
    if (node->kind == OP_LEFT_JOIN && node->n_clauses)
        return sink_into_optional(exec, node);
    return node->kind == OP_FILTER ? sink_into_filter(exec, node, (Clauses){0}) : node;
}

/* The node, with the extensions at its top moved into the inputs of the join below them. */
static Node *lower_extensions(Execution *exec, Node *node)
{
    if ((node->kind != OP_EXTEND && node->kind != OP_FILTER) || node->is_volatile)
        return node;
    Node *input = lower_extensions(exec, node->inputs[0]);
    Node *filter = input->kind == OP_FILTER ? input : NULL;
    Node *join = filter ? filter->inputs[0] : input;
    bool may_move = node->kind == OP_EXTEND && join->kind == OP_JOIN && !exec->failed &&
                    !node->clauses->subpatterns && !vars_has(input->mentioned, node->op->var);
    for (size_t i = 0; may_move && i < join->n_inputs; i++) {
        if (!vars_within(node->clauses->vars, join->inputs[i]->certain))
            continue;
        Node **inputs = copy_inputs(exec, join);
        inputs[i] = with_input(exec, node, inputs[i]);
        join = with_inputs(exec, join, inputs);
        return filter ? with_input(exec, filter, join) : join;
    }
    return input == node->inputs[0] ? node : with_input(exec, node, input);
}

/* So that an equation over its variable can join by it, a BIND moves to one input of a join, where
 *   1. it gives the same value each time, and has no EXISTS,
 *   2. that input always binds all that it reads, and
 *   3. nothing below it mentions its variable.
 *
 *     Filter(?k = ?b, Extend(Join({?x :v ?a}, B), ?k, STR(?a)))
 *         =>  Filter(?k = ?b, Join(Extend({?x :v ?a}, ?k, STR(?a)), B)) */
static Node *expose_equations(Execution *exec, Node *node)
{
    if (node->kind != OP_FILTER || node->inputs[0]->kind != OP_EXTEND)
        return node;
    Equation equation;
    for (size_t i = 0; i < node->n_clauses; i++)
        if (clause_as_equation(exec, &node->clauses[i], &equation))
            return push_filters(exec, lower_extensions(exec, node));
    return node;
}

static bool asks_for_no_match(const Clause *clause, const Node *left_join)
{
    const Expr *expr = clause->expr;
    return is_call(expr, FN_NOT) && is_call(expr->args[0], FN_BOUND) &&
           vars_within(clause->vars, left_join->inputs[1]->certain);
}

/* Where a filter drops every row that an OPTIONAL has matched, one match is as good as all.
 *
 *     ?x a :C OPTIONAL { ?x :p ?y } FILTER(!BOUND(?y)) */
static Node *mark_negations(Execution *exec, Node *node)
{
    if (node->kind != OP_FILTER || node->inputs[0]->kind != OP_LEFT_JOIN || node->is_volatile)
        return node;
    Node optional = *node->inputs[0];
    for (size_t i = 0; i < node->n_clauses; i++)
        optional.drops_matches |= asks_for_no_match(&node->clauses[i], &optional);
    return optional.drops_matches ? with_input(exec, node, node_new(exec, &optional)) : node;
}

/* If `expr` holds just when one variable is one of some terms, gives it and appends those. */
static const Expr *list_allowed(const Expr *expr, GPtrArray *terms)
{
    bool same_term = is_call(expr, FN_SAME_TERM);
    if (!same_term && !is_call(expr, FN_EQUAL) && !is_call(expr, FN_IN))
        return NULL;
    size_t tested = !is_call(expr, FN_IN) && expr->args[0]->kind != EXPR_VARIABLE;
    for (size_t i = 0; i < expr->n_args; i++) {
        const Expr *arg = expr->args[i];
        if (i == tested)
            continue;
        if (arg->kind != EXPR_TERM || !(same_term || equals_only_itself(span_of(arg->term))))
            return NULL;
        g_ptr_array_add(terms, (void *)arg->term);
    }
    return expr->args[tested]->kind == EXPR_VARIABLE ? expr->args[tested] : NULL;
}

/* The VALUES that says the same as a clause on `input`, or NULL. */
static Node *as_values(Execution *exec, const Clause *clause, const Node *input)
{
    if (clause->vars.count != 1 || !vars_within(clause->vars, input->certain))
        return NULL;
    g_autoptr(GPtrArray) operands = g_ptr_array_new();
    g_autoptr(GPtrArray) terms = g_ptr_array_new();
    list_operands(clause->expr, FN_OR, operands);
    for (size_t i = 0; i < operands->len; i++)
        if (!list_allowed(operands->pdata[i], terms))
            return NULL;
    g_ptr_array_sort(terms, text_order);
    Op *values = op_new(exec->arena, OP_VALUES, NULL, 0);
    values->n_vars = 1;
    values->vars = arena_copy(exec->arena, clause->vars.vars, sizeof(Var));
    values->cells = ARENA_NEW(exec->arena, const char *, terms->len);
    for (size_t i = 0; i < terms->len; i++)
        if (!i || strcmp(terms->pdata[i - 1], terms->pdata[i]) != 0)
            values->cells[values->n_rows++] = terms->pdata[i];
    return node_from_op(exec, values);
}

/* A clause that names the values of a variable becomes a table to start a join from, where
 *   1. every solution binds the variable, and
 *   2. the clause compares terms, not values: 1 = 01, but they match different triples.
 *
 *     Filter(?p IN (:a, :b), {?s ?p ?o})  =>  Join(VALUES ?p {:a :b}, {?s ?p ?o}) */
static Node *bind_constants(Execution *exec, Node *node)
{
    if (node->kind != OP_FILTER)
        return node;
    Node join = {.kind = OP_JOIN, .inputs = ARENA_NEW(exec->arena, Node *, node->n_clauses + 1)};
    Clauses left = clauses_new(exec, node->n_clauses);
    for (size_t i = 0; i < node->n_clauses; i++) {
        Node *values = as_values(exec, &node->clauses[i], node->inputs[0]);
        if (values)
            join.inputs[join.n_inputs++] = values;
        else
            clauses_add(&left, &node->clauses[i], 1);
    }
    if (!join.n_inputs)
        return node;
    join.inputs[join.n_inputs++] = node->inputs[0];
    return node_filter(exec, flatten(exec, node_new(exec, &join)), left.items, left.count);
}

/* A sort under a LIMIT, with no DISTINCT between them, keeps only the rows that will be read. */
static Node *limit_sorts(Execution *exec, Node *node)
{
    if (node->kind != OP_SLICE || node->op->limit >= NO_LIMIT - node->op->offset)
        return node;
    Node *project = node->inputs[0]->kind == OP_PROJECT ? node->inputs[0] : NULL;
    Node order = *(project ? project : node)->inputs[0];
    if (order.kind != OP_ORDER)
        return node;
    order.top = node->op->offset + node->op->limit;
    Node *input = node_new(exec, &order);
    return with_input(exec, node, project ? with_input(exec, project, input) : input);
}

/* Runs a pass on each node, inputs first. */
static Node *apply(Execution *exec, Node *node, Pass pass)
{
    Node **inputs = NULL;
    for (size_t i = 0; i < node->n_inputs; i++) {
        Node *input = apply(exec, node->inputs[i], pass);
        if (input == node->inputs[i])
            continue;
        if (!inputs)
            inputs = copy_inputs(exec, node);
        inputs[i] = input;
    }
    return exec->failed ? node : pass(exec, inputs ? with_inputs(exec, node, inputs) : node);
}

Node *optimise(Execution *exec, Node *node)
{
    static const Pass PASSES[] = {flatten,        split_conditions, push_filters, expose_equations,
                                  bind_constants, flatten,          limit_sorts,  mark_negations};
    for (size_t i = 0; i < G_N_ELEMENTS(PASSES) && !exec->options.unoptimised; i++)
        node = apply(exec, node, PASSES[i]);
    return node;
}
