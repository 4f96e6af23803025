#include "engine/translate/property_path.h"

Op *op_flattened(Arena *arena, OpKind kind, Op *const *inputs, size_t count)
{
    g_autoptr(GPtrArray) flat = g_ptr_array_new();
    for (size_t i = 0; i < count; i++) {
        bool is_nested = inputs[i]->kind == kind;
        for (size_t j = 0; j < (is_nested ? inputs[i]->n_inputs : 1); j++)
            g_ptr_array_add(flat, is_nested ? inputs[i]->inputs[j] : inputs[i]);
    }
    return flat->len == 1 ? flat->pdata[0] : op_new(arena, kind, (Op **)flat->pdata, flat->len);
}

static bool is_compound(const Path *path)
{
    return path->kind == PATH_SEQUENCE || path->kind == PATH_ALTERNATIVE;
}

static bool is_link(const Path *path)
{
    return path->kind == PATH_STEP && path->axis == AXIS_NEXT && path->test->kind == TEST_TERMS &&
           path->test->count == 1;
}

size_t property_path_count_patterns(const Path *path)
{
    if (!is_compound(path))
        return 1;
    size_t count = 0;
    for (size_t i = 0; i < path->n_parts; i++)
        count += property_path_count_patterns(path->parts[i]);
    return count;
}

Op *property_path_expand(Query *query, const char *name, VarOrTerm s, const Path *path, VarOrTerm o)
{
    if (is_link(path))
        return op_triple(query->arena, path->inverse ? o : s, (VarOrTerm){path->test->terms[0]},
                         path->inverse ? s : o);
    if (!is_compound(path))
        return op_path(query->arena, s, path, o);
    bool is_sequence = path->kind == PATH_SEQUENCE;
    g_autofree Op **parts = g_new(Op *, path->n_parts);
    for (size_t i = 0; i < path->n_parts; i++) {
        bool is_inner = is_sequence && i + 1 < path->n_parts;
        VarOrTerm end = is_inner ? (VarOrTerm){.var = query_add_variable(query, name, true)} : o;
        parts[i] = property_path_expand(query, name, s, path->parts[i], end);
        s = is_sequence ? end : s;
    }
    return op_flattened(query->arena, is_sequence ? OP_JOIN : OP_UNION, parts, path->n_parts);
}
