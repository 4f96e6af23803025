#include "rewrite/sparql11/quirks_jena.h"

static bool has_distinct_keys(const Op *values)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t row = 0; row < values->n_rows; row++) {
        const char *key = values->n_vars ? values->cells[row * values->n_vars] : NULL;
        if (!key || !g_hash_table_add(seen, (char *)key))
            return false;
    }
    return true;
}

/* Whether each solution comes from one solution of the first input, and adds to it at most. */
static bool passes_rows_on(const Op *op)
{
    return op->kind == OP_FILTER || op->kind == OP_EXTEND || op->kind == OP_MINUS ||
           op->kind == OP_GRAPH;
}

bool jena_rows_stay_distinct(const Op *op)
{
    if (op->kind == OP_VALUES)
        return has_distinct_keys(op);
    if (passes_rows_on(op))
        return jena_rows_stay_distinct(op->inputs[0]);
    bool needless = op->kind == OP_JOIN || op->kind == OP_LEFT_JOIN;
    for (size_t i = 0; needless && i < op->n_inputs; i++)
        needless = jena_rows_stay_distinct(op->inputs[i]);
    return needless || op->kind == OP_TRIPLE || op->kind == OP_PATH;
}

bool jena_sees_values(const Op *op)
{
    bool is_open = op->kind == OP_JOIN || op->kind == OP_PROJECT || op->kind == OP_FILTER;
    for (size_t i = 0; is_open && i < op->n_inputs; i++)
        if (jena_sees_values(op->inputs[i]))
            return true;
    return op->kind == OP_VALUES;
}

void jena_move_values_first(Op *join)
{
    if (!op_contains(join, OP_DISTINCT) && !op_contains(join, OP_SLICE))
        return;
    g_autoptr(GPtrArray) others = g_ptr_array_new();
    size_t count = 0;
    for (size_t i = 0; i < join->n_inputs; i++) {
        if (jena_sees_values(join->inputs[i]))
            join->inputs[count++] = join->inputs[i];
        else
            g_ptr_array_add(others, join->inputs[i]);
    }
    for (size_t i = 0; i < others->len; i++)
        join->inputs[count++] = others->pdata[i];
}

void jena_isolate_subqueries(Arena *arena, Op *op)
{
    if (op->kind == OP_DISTINCT || op->kind == OP_REDUCED) {
        const Op *project = op->inputs[0];
        *op = *op_project(arena, arena_copy(arena, op, sizeof *op), project->vars, project->n_vars);
    } else if (op->kind == OP_LEFT_JOIN || passes_rows_on(op)) {
        jena_isolate_subqueries(arena, op->inputs[0]);
    }
    for (size_t i = 0; op->kind == OP_JOIN && i < op->n_inputs; i++)
        jena_isolate_subqueries(arena, op->inputs[i]);
}
