#include "engine/path/semi_join.h"

#include "engine/path/cache_key.h"
#include "engine/store/set_cache.h"

enum {
    FIRST_BUILD_THRESHOLD = 2048,
    /* A look-up that misses the cache costs more than it counts, and a set may serve again. */
    SET_DISCOUNT = 4
};

static void record_demand(void *data)
{
    const SemiJoin *semi_join = data;
    if (semi_join->cache_key && !semi_join->members && semi_join->spent)
        set_cache_add_miss_cost(semi_join->context->graph->cache, semi_join->cache_key,
                                semi_join->spent);
}

SemiJoin *semi_join_new(PathContext *context, PathEvaluator *evaluator, const Path *path,
                        const char *path_key, Id anchor, bool anchor_is_object)
{
    const char *term = anchor ? dict_text(context->terms, anchor).data : NULL;
    SemiJoin *semi_join = ARENA_NEW(context->arena, SemiJoin, 1);
    *semi_join = (SemiJoin){
        .context = context,
        .evaluator = evaluator,
        .anchor = anchor,
        .anchor_is_object = anchor_is_object,
        .path = path,
        .cache_key = anchored_cache_key(context->arena, path, path_key, term, anchor_is_object),
        .build_threshold = FIRST_BUILD_THRESHOLD,
    };
    semi_join->members = path_context_find_cached(context, semi_join->cache_key);
    if (semi_join->cache_key && !semi_join->members)
        semi_join->spent_earlier =
            set_cache_add_miss_cost(context->graph->cache, semi_join->cache_key, 0);
    return arena_defer(context->arena, semi_join, record_demand);
}

/* Continues to build the set, with work in proportion to what the probes have `spent`. */
static void try_build(SemiJoin *semi_join, size_t spent)
{
    size_t allowed = spent * SET_DISCOUNT;
    semi_join->build_threshold = spent + spent / 2;
    if (!semi_join->search) {
        const Path *from_anchor = semi_join->anchor_is_object
                                      ? path_inverse(semi_join->context->arena, semi_join->path)
                                      : semi_join->path;
        semi_join->search = search_new(automaton_new(semi_join->context, from_anchor));
        if (semi_join->anchor)
            search_start(semi_join->search, semi_join->anchor);
        else
            search_start_everywhere(semi_join->search);
    }
    ProductSearch *search = semi_join->search;
    if (search_estimate(search, spent).work > allowed || !search_advance(search, 4 * allowed))
        return;
    search_enumerate_all(search);
    const IdVec *found = &search_found(search)->list;
    semi_join->members =
        path_context_freeze(semi_join->context, found->ids, found->count, semi_join->cache_key);
    search_release(search);
}

static bool probe_index(const SemiJoin *semi_join, Id term)
{
    if (!semi_join->anchor)
        return path_evaluator_has_successor(semi_join->evaluator, term,
                                            !semi_join->anchor_is_object);
    return semi_join->anchor_is_object
               ? path_evaluator_holds(semi_join->evaluator, term, semi_join->anchor)
               : path_evaluator_holds(semi_join->evaluator, semi_join->anchor, term);
}

bool semi_join_probe(SemiJoin *semi_join, Id term)
{
    const PathContext *context = semi_join->context;
    size_t began = context->work;
    bool holds = probe_index(semi_join, term);
    semi_join->spent += context->work - began + LOOKUP_WORK;
    if (semi_join->spent_earlier + semi_join->spent >= semi_join->build_threshold)
        try_build(semi_join, semi_join->spent_earlier + semi_join->spent);
    return holds;
}
