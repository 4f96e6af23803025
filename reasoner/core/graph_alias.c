#include "reasoner/core/graph_alias.h"

#include "engine/algebra/path_parts.h"

GraphAlias graph_alias(const char *term)
{
    if (g_strcmp0(term, "<urn:x-rdflib:default>") == 0 ||
        g_strcmp0(term, "<urn:x-arq:DefaultGraph>") == 0)
        return ALIAS_DEFAULT;
    return g_strcmp0(term, "<urn:x-arq:UnionGraph>") == 0 ? ALIAS_UNION : ALIAS_NONE;
}

bool graph_alias_is_whole_dataset(const char *const *default_graphs, size_t n_default,
                                  size_t n_named)
{
    return n_default == 1 && !n_named && graph_alias(default_graphs[0]) == ALIAS_DEFAULT;
}

typedef struct {
    GPtrArray *aliases; /* Or NULL, if they are not wanted. */
    size_t path_depth;
    bool variable_in_path;
} PatternScan;

static void scan_op(Op *op, void *data);

static void scan_test(const Test *test, void *scan)
{
    if (test->kind == TEST_PATTERN)
        op_walk(test->pattern, scan_op, scan);
}

static void scan_op(Op *op, void *data)
{
    PatternScan *scan = data;
    if (op->kind == OP_PATH) {
        scan->path_depth++;
        path_walk_tests(op->path, scan_test, scan);
        scan->path_depth--;
    }
    if (op->kind != OP_GRAPH)
        return;
    const char *name = op->name.term;
    scan->variable_in_path |= !name && scan->path_depth;
    if (scan->aliases && graph_alias(name) &&
        !g_ptr_array_find_with_equal_func(scan->aliases, name, g_str_equal, NULL))
        g_ptr_array_add(scan->aliases, (char *)name);
}

GPtrArray *graph_aliases_in_patterns(Query *query)
{
    PatternScan scan = {g_ptr_array_new()};
    query_walk(query, scan_op, &scan);
    return scan.aliases;
}

typedef struct {
    Arena *arena;
    const char *alias;
} Hiding;

static void filter_graph_variable(Op *op, void *data)
{
    const Hiding *hiding = data;
    if (op->kind != OP_GRAPH || op->name.term)
        return;
    Arena *arena = hiding->arena;
    Op *pattern = ARENA_NEW(arena, Op, 1);
    *pattern = *op;
    Expr *sides[] = {expr_variable(arena, op->name.var), expr_term(arena, hiding->alias)};
    Expr *same = expr_call(arena, FN_SAME_TERM, sides, G_N_ELEMENTS(sides));
    *op = *op_filter(arena, pattern, expr_call(arena, FN_NOT, &same, 1));
}

bool graph_alias_hide(Query *query, const char *alias, GError **error)
{
    PatternScan scan = {0};
    query_walk(query, scan_op, &scan);
    if (scan.variable_in_path)
        return error_set(error, RHO_ERROR_UNSUPPORTED,
                         "a query with GRAPH %s cannot have GRAPH with a variable inside a path",
                         alias);
    query_walk(query, filter_graph_variable, &(Hiding){query->arena, alias});
    return true;
}
