#include "engine/path/context.h"

#include "engine/store/active_domain.h"
#include "engine/store/set_cache.h"

enum {
    WORK_BETWEEN_POLLS = 1 << 16
};

PathContext *path_context_new(const MatchContext *context, const Graph *graph)
{
    Arena *arena = arena_new();
    PathContext *scope = ARENA_NEW(arena, PathContext, 1);
    *scope = (PathContext){
        .context = context,
        .graph = graph,
        .budget = context->budget,
        .arena = arena,
        .filters = g_hash_table_new(NULL, NULL),
        .absent_terms.budget = context->budget,
        .next_poll = WORK_BETWEEN_POLLS,
    };
    return scope;
}

void path_context_free(PathContext *scope)
{
    if (!scope)
        return;
    g_hash_table_unref(scope->filters);
    idvec_clear(&scope->absent_terms);
    arena_free(scope->arena);
}

Id path_context_constant(PathContext *scope, const char *term)
{
    Dict *terms = scope->context->terms;
    Id id = dict_intern(terms, span_of(term), scope->budget);
    if (!active_domain_has(DOMAIN_TERMS, scope->graph, terms, id))
        idvec_push(&scope->absent_terms, id);
    return id;
}

IdSet *path_context_new_set(PathContext *scope)
{
    IdSet *set = ARENA_NEW(scope->arena, IdSet, 1);
    set->list.budget = scope->budget;
    return arena_defer(scope->arena, set, (GDestroyNotify)idset_clear);
}

IdVec *path_context_new_vec(PathContext *scope)
{
    return &path_context_new_set(scope)->list;
}

/* A constant that the graph lacks may have an id that only this query knows. */
static bool has_stranger(const PathContext *scope, const FrozenSet *set)
{
    for (size_t i = 0; i < scope->absent_terms.count; i++)
        if (frozen_set_has(set, scope->absent_terms.ids[i]))
            return true;
    return false;
}

typedef struct {
    FrozenSet *set;
    Budget *budget;
} Charged;

static void charged_clear(void *data)
{
    const Charged *charged = data;
    budget_release(charged->budget, frozen_set_bytes(charged->set));
    frozen_set_unref(charged->set);
}

const FrozenSet *path_context_freeze(PathContext *scope, const Id *ids, size_t count,
                                     const char *name)
{
    Charged charged = {frozen_set_new(ids, count), scope->budget};
    budget_charge(scope->budget, frozen_set_bytes(charged.set));
    arena_defer(scope->arena, arena_copy(scope->arena, &charged, sizeof charged), charged_clear);
    if (name && !scope->stopped && budget_ok(scope->budget) && !has_stranger(scope, charged.set))
        set_cache_add(scope->graph->cache, name, charged.set);
    return charged.set;
}

const FrozenSet *path_context_recall(PathContext *scope, const char *name)
{
    FrozenSet *set = name ? set_cache_find(scope->graph->cache, name) : NULL;
    return set ? arena_defer(scope->arena, set, (GDestroyNotify)frozen_set_unref) : NULL;
}

void path_context_poll(PathContext *scope)
{
    scope->next_poll = scope->work + WORK_BETWEEN_POLLS;
    scope->stopped = !budget_ok(scope->budget);
}
