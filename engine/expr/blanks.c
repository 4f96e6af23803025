#include "engine/expr/blanks.h"

/* The nodes of the current batch. */
typedef struct {
    GHashTable *nodes; /* From a row and a label to an id. */
    uint64_t number;
} BlankBatch;

struct BlankScopes {
    Arena *arena;
    GHashTable *batches; /* From the Expr of an OP_EXTEND to the BlankBatch that it shares. */
};

struct BlankScope {
    BlankBatch *batch;
    uint64_t last_seen;
};

static BlankBatch *batch_of(BlankScopes *scopes, const Expr *expr)
{
    BlankBatch *batch = g_hash_table_lookup(scopes->batches, expr);
    return batch ? batch : ARENA_NEW(scopes->arena, BlankBatch, 1);
}

static void join_scope_of_input(Op *op, void *data)
{
    BlankScopes *scopes = data;
    if (op->kind != OP_EXTEND)
        return;
    const Op *input = op->inputs[0];
    g_hash_table_insert(scopes->batches, op->expr,
                        batch_of(scopes, input->kind == OP_EXTEND ? input->expr : NULL));
}

BlankScopes *blank_scopes_new(Arena *arena, const Query *query)
{
    BlankScopes *scopes = ARENA_NEW(arena, BlankScopes, 1);
    scopes->arena = arena;
    scopes->batches =
        arena_defer(arena, g_hash_table_new(NULL, NULL), (GDestroyNotify)g_hash_table_unref);
    if (query->root)
        op_walk(query->root, join_scope_of_input, scopes);
    return scopes;
}

BlankScope *blank_scopes_enter(BlankScopes *scopes, const Expr *expr)
{
    BlankScope *scope = ARENA_NEW(scopes->arena, BlankScope, 1);
    scope->batch = batch_of(scopes, expr);
    if (!scope->batch->nodes) {
        GHashTable *nodes =
            g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
        scope->batch->nodes = arena_defer(scopes->arena, nodes, (GDestroyNotify)g_hash_table_unref);
    }
    return scope;
}

void blank_scope_begin_batch(BlankScope *scope)
{
    if (scope->last_seen == scope->batch->number) {
        g_hash_table_remove_all(scope->batch->nodes);
        scope->batch->number++;
    }
    scope->last_seen = scope->batch->number;
}

Id blank_scope_node(BlankScope *scope, size_t row, Span label, Dict *terms, Budget *budget)
{
    GString *text = g_string_new_len((const char *)&row, sizeof row);
    g_autoptr(GBytes) key =
        g_string_free_to_bytes(g_string_append_len(text, label.data, label.length));
    Id id = GPOINTER_TO_UINT(g_hash_table_lookup(scope->batch->nodes, key));
    if (id == NO_ID) {
        id = dict_new_blank(terms, budget);
        g_hash_table_insert(scope->batch->nodes, g_bytes_ref(key), GUINT_TO_POINTER(id));
    }
    return id;
}
