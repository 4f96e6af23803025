#include "engine/algebra/query.h"

#define COPY_ARRAY(arena, array, count)                                                            \
    ((array) ? arena_copy((arena), (array), (count) * sizeof *(array)) : NULL)

Query *query_new(void)
{
    Query *query = g_new0(Query, 1);
    query->arena = arena_new();
    query->source = (Source){.name = "<query>", .text = ""};
    query->prefixes = prefixes_new();
    query->variables = g_array_new(FALSE, FALSE, sizeof(Variable));
    Op *unit = op_new(query->arena, OP_JOIN, NULL, 0);
    query->root = op_new(query->arena, OP_PROJECT, &unit, 1);
    return query;
}

Query *query_copy(const Query *query)
{
    Query *copy = g_memdup2(query, sizeof *query);
    Arena *arena = copy->arena = arena_new();
    copy->prefixes = prefixes_new();
    prefixes_merge(copy->prefixes, query->prefixes);
    copy->variables = g_array_copy(query->variables);
    copy->root = op_copy(arena, query->root);
    copy->description = op_copy(arena, query->description);
    copy->columns = COPY_ARRAY(arena, query->columns, query->n_columns);
    copy->template = COPY_ARRAY(arena, query->template, query->n_template);
    copy->described = COPY_ARRAY(arena, query->described, query->n_described);
    copy->from = COPY_ARRAY(arena, query->from, query->n_from);
    copy->from_named = COPY_ARRAY(arena, query->from_named, query->n_from_named);
    copy->from_queries = ARENA_NEW(arena, Query *, query->n_from_queries);
    for (size_t i = 0; i < query->n_from_queries; i++)
        copy->from_queries[i] =
            arena_defer(arena, query_copy(query->from_queries[i]), (GDestroyNotify)query_free);
    return copy;
}

void query_free(Query *query)
{
    if (!query)
        return;
    g_array_unref(query->variables);
    prefixes_free(query->prefixes);
    arena_free(query->arena);
    g_free(query);
}

Var query_add_variable(Query *query, const char *name, bool hidden)
{
    Variable variable = {arena_strdup(query->arena, name), hidden};
    g_array_append_val(query->variables, variable);
    return query->variables->len - 1;
}

Op *op_new(Arena *arena, OpKind kind, Op *const *inputs, size_t n_inputs)
{
    Op *op = ARENA_NEW(arena, Op, 1);
    op->kind = kind;
    op->n_inputs = n_inputs;
    op->inputs = COPY_ARRAY(arena, inputs, n_inputs);
    op->limit = NO_LIMIT;
    return op;
}

Op *op_triple(Arena *arena, VarOrTerm s, VarOrTerm p, VarOrTerm o)
{
    Op *op = op_new(arena, OP_TRIPLE, NULL, 0);
    op->s = s;
    op->p = p;
    op->o = o;
    return op;
}

Op *op_path(Arena *arena, VarOrTerm s, const Path *path, VarOrTerm o)
{
    Op *op = op_new(arena, OP_PATH, NULL, 0);
    op->s = s;
    op->path = path;
    op->o = o;
    return op;
}

Op *op_filter(Arena *arena, Op *input, Expr *condition)
{
    Op *op = op_new(arena, OP_FILTER, &input, 1);
    op->expr = condition;
    return op;
}

Op *op_extend(Arena *arena, Op *input, Var var, Expr *expr)
{
    Op *op = op_new(arena, OP_EXTEND, &input, 1);
    op->var = var;
    op->expr = expr;
    return op;
}

Op *op_project(Arena *arena, Op *input, const Var *vars, size_t n_vars)
{
    Op *op = op_new(arena, OP_PROJECT, &input, 1);
    op->n_vars = n_vars;
    op->vars = arena_copy(arena, vars, n_vars * sizeof *vars);
    return op;
}

Op *op_value(Arena *arena, Var var, const char *term)
{
    Op *op = op_new(arena, OP_VALUES, NULL, 0);
    op->n_vars = op->n_rows = 1;
    op->vars = arena_copy(arena, &var, sizeof var);
    op->cells = arena_copy(arena, &term, sizeof term);
    return op;
}

Expr *expr_copy(Arena *arena, const Expr *expr)
{
    if (!expr)
        return NULL;
    Expr *copy = arena_copy(arena, expr, sizeof *expr);
    copy->args = ARENA_NEW(arena, Expr *, expr->n_args);
    for (size_t i = 0; i < expr->n_args; i++)
        copy->args[i] = expr_copy(arena, expr->args[i]);
    copy->pattern = op_copy(arena, expr->pattern);
    return copy;
}

Op *op_copy(Arena *arena, const Op *op)
{
    if (!op)
        return NULL;
    Op *copy = arena_copy(arena, op, sizeof *op);
    copy->inputs = ARENA_NEW(arena, Op *, op->n_inputs);
    for (size_t i = 0; i < op->n_inputs; i++)
        copy->inputs[i] = op_copy(arena, op->inputs[i]);
    copy->expr = expr_copy(arena, op->expr);
    copy->vars = COPY_ARRAY(arena, op->vars, op->n_vars);
    copy->cells = COPY_ARRAY(arena, op->cells, op->n_vars * op->n_rows);
    copy->star = COPY_ARRAY(arena, op->star, op->n_star);
    copy->aggregates = COPY_ARRAY(arena, op->aggregates, op->n_aggregates);
    for (size_t i = 0; i < op->n_aggregates; i++)
        copy->aggregates[i].expr = expr_copy(arena, op->aggregates[i].expr);
    copy->keys = COPY_ARRAY(arena, op->keys, op->n_keys);
    for (size_t i = 0; i < op->n_keys; i++)
        copy->keys[i].expr = expr_copy(arena, op->keys[i].expr);
    return copy;
}

static void walk_exists(Expr *expr, void (*visit)(Op *op, void *data), void *data)
{
    if (!expr)
        return;
    for (size_t i = 0; i < expr->n_args; i++)
        walk_exists(expr->args[i], visit, data);
    if (expr->kind == EXPR_EXISTS)
        op_walk(expr->pattern, visit, data);
}

void op_walk(Op *op, void (*visit)(Op *op, void *data), void *data)
{
    for (size_t i = 0; i < op->n_inputs; i++)
        op_walk(op->inputs[i], visit, data);
    walk_exists(op->expr, visit, data);
    for (size_t i = 0; i < op->n_aggregates; i++)
        walk_exists(op->aggregates[i].expr, visit, data);
    for (size_t i = 0; i < op->n_keys; i++)
        walk_exists(op->keys[i].expr, visit, data);
    visit(op, data);
}

bool op_contains(const Op *op, OpKind kind)
{
    for (size_t i = 0; op->kind != kind && i < op->n_inputs; i++)
        if (op_contains(op->inputs[i], kind))
            return true;
    return op->kind == kind;
}

void query_walk(Query *query, void (*visit)(Op *op, void *data), void *data)
{
    op_walk(query->root, visit, data);
    if (query->description)
        op_walk(query->description, visit, data);
}
