#include "engine/path/context.h"

#include "engine/path/alias_pattern.h"
#include "engine/store/active_domain.h"
#include "engine/store/set_cache.h"

enum {
    WORK_BETWEEN_POLLS = 1 << 16
};

PathContext *path_context_new(const MatchContext *match_context, const Graph *graph)
{
    Arena *arena = arena_new();
    PathContext *context = ARENA_NEW(arena, PathContext, 1);
    *context = (PathContext){
        .context = match_context,
        .terms = match_context->terms,
        .graph = graph,
        .budget = match_context->budget,
        .arena = arena,
        .filters = g_hash_table_new(NULL, NULL),
        .absent_terms.budget = match_context->budget,
        .next_poll = WORK_BETWEEN_POLLS,
    };
    return context;
}

void path_context_free(PathContext *context)
{
    if (!context)
        return;
    g_hash_table_unref(context->filters);
    idvec_clear(&context->absent_terms);
    arena_free(context->arena);
}

const Op *path_context_rewrite(const PathContext *context, const Op *pattern)
{
    const PatternRewriter *rewriter = context->context->rewriter;
    const Equality *equality = context->graph->equality;
    if (rewriter)
        return rewriter->rewrite(rewriter->data, pattern, context->graph);
    return equality ? alias_pattern(context->arena, pattern, equality, context->terms) : pattern;
}

Id path_context_constant(PathContext *context, const char *term)
{
    Dict *terms = context->terms;
    Id id = dict_intern(terms, span_of(term), context->budget);
    if (!active_domain_has(DOMAIN_TERMS, context->graph, terms, id))
        idvec_push(&context->absent_terms, id);
    return id;
}

IdSet *path_context_new_set(PathContext *context)
{
    IdSet *set = ARENA_NEW(context->arena, IdSet, 1);
    set->list.budget = context->budget;
    return arena_defer(context->arena, set, (GDestroyNotify)idset_clear);
}

IdVec *path_context_new_vec(PathContext *context)
{
    return &path_context_new_set(context)->list;
}

/* A constant that the graph lacks may have an id that only this query knows. */
static bool has_absent_term(const PathContext *context, const FrozenSet *set)
{
    for (size_t i = 0; i < context->absent_terms.count; i++)
        if (frozen_set_has(set, context->absent_terms.ids[i]))
            return true;
    return false;
}

typedef struct {
    FrozenSet *set;
    Budget *budget;
} ChargedSet;

static void charged_clear(void *data)
{
    const ChargedSet *charged = data;
    budget_release(charged->budget, frozen_set_bytes(charged->set));
    frozen_set_unref(charged->set);
}

const FrozenSet *path_context_freeze(PathContext *context, const Id *ids, size_t count,
                                     const char *cache_key)
{
    ChargedSet charged = {frozen_set_new(ids, count), context->budget};
    budget_charge(context->budget, frozen_set_bytes(charged.set));
    arena_defer(context->arena, arena_copy(context->arena, &charged, sizeof charged),
                charged_clear);
    if (cache_key && !context->stopped && budget_ok(context->budget) &&
        !has_absent_term(context, charged.set))
        set_cache_add(context->graph->cache, cache_key, charged.set);
    return charged.set;
}

const FrozenSet *path_context_find_cached(PathContext *context, const char *cache_key)
{
    FrozenSet *set = cache_key ? set_cache_find(context->graph->cache, cache_key) : NULL;
    return set ? arena_defer(context->arena, set, (GDestroyNotify)frozen_set_unref) : NULL;
}

void path_context_poll(PathContext *context)
{
    context->next_poll = context->work + WORK_BETWEEN_POLLS;
    context->stopped = !budget_ok(context->budget);
}
