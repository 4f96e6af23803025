#include "rewrite/definitions_pool.h"

typedef struct {
    const SplitProgram *split;
    Definitions *definitions;
} IdleDefinitions;

struct DefinitionsPool {
    const Graph *graph;
    const Dict *terms;
    GMutex lock;
    GArray *idle; /* Of IdleDefinitions, the most recently used last. */
};

static void pool_clear(DefinitionsPool *pool)
{
    for (guint i = 0; i < pool->idle->len; i++)
        definitions_free(g_array_index(pool->idle, IdleDefinitions, i).definitions);
    g_array_unref(pool->idle);
    g_mutex_clear(&pool->lock);
}

DefinitionsPool *definitions_pool_new(Arena *arena, const Graph *graph, const Dict *terms)
{
    DefinitionsPool *pool = ARENA_OWN(arena, ARENA_NEW(arena, DefinitionsPool, 1), pool_clear);
    *pool = (DefinitionsPool){
        .graph = graph, .terms = terms, .idle = g_array_new(FALSE, FALSE, sizeof(IdleDefinitions))};
    g_mutex_init(&pool->lock);
    return pool;
}

Definitions *definitions_pool_take(DefinitionsPool *pool, const SplitProgram *split)
{
    Definitions *definitions = NULL;
    g_mutex_lock(&pool->lock);
    for (guint i = pool->idle->len; !definitions && i-- > 0;) {
        if (g_array_index(pool->idle, IdleDefinitions, i).split != split)
            continue;
        definitions = g_array_index(pool->idle, IdleDefinitions, i).definitions;
        g_array_remove_index(pool->idle, i);
    }
    g_mutex_unlock(&pool->lock);
    return definitions ? definitions : definitions_new(split, pool->graph, pool->terms);
}

void definitions_pool_return(DefinitionsPool *pool, const SplitProgram *split,
                             Definitions *definitions)
{
    g_mutex_lock(&pool->lock);
    g_array_append_vals(pool->idle, &(IdleDefinitions){split, definitions}, 1);
    g_mutex_unlock(&pool->lock);
}
