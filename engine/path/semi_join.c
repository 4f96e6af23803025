#include "engine/path/semi_join.h"

#include "engine/path/cache_key.h"
#include "engine/store/set_cache.h"

enum {
    FIRST_PRICE = 2048,
    /* A look-up that misses the cache costs more than it counts, and a set may serve again. */
    SET_DISCOUNT = 4
};

static void leave_word(void *data)
{
    const Membership *membership = data;
    if (membership->name && !membership->members && membership->spent)
        set_cache_want(membership->scope->graph->cache, membership->name, membership->spent);
}

Membership *membership_new(PathContext *scope, PathEvaluator *relation, const Path *path, Id anchor,
                           bool anchor_is_object)
{
    const Path *inverse = path_inverse(scope->arena, path);
    const char *term = anchor ? dict_text(scope->context->terms, anchor).data : NULL;
    Membership *membership = ARENA_NEW(scope->arena, Membership, 1);
    *membership = (Membership){
        .scope = scope,
        .relation = relation,
        .anchor = anchor,
        .anchor_is_object = anchor_is_object,
        .from_anchor = anchor_is_object ? inverse : path,
        .name = path_cache_key(scope->arena, anchor_is_object ? path : inverse, term),
        .price = FIRST_PRICE,
    };
    membership->members = path_context_recall(scope, membership->name);
    if (membership->name && !membership->members)
        membership->earlier = set_cache_want(scope->graph->cache, membership->name, 0);
    return arena_defer(scope->arena, membership, leave_word);
}

/* Works towards the set, as far as the work spent without it warrants. */
static void try_for_members(Membership *membership, size_t spent)
{
    size_t allowed = spent * SET_DISCOUNT;
    membership->price = spent + spent / 2;
    if (!membership->search) {
        membership->search = search_new(automaton_new(membership->scope, membership->from_anchor));
        if (membership->anchor)
            search_start(membership->search, membership->anchor);
        else
            search_start_everywhere(membership->search);
    }
    Search *search = membership->search;
    if (search_survey(search, spent).work > allowed || !search_advance(search, 4 * allowed))
        return;
    search_spell_out(search);
    const IdVec *found = &search_found(search)->list;
    membership->members =
        path_context_freeze(membership->scope, found->ids, found->count, membership->name);
    search_release(search);
}

static bool test_alone(const Membership *membership, Id term)
{
    if (!membership->anchor)
        return path_evaluator_leads_on(membership->relation, term, !membership->anchor_is_object);
    return membership->anchor_is_object
               ? path_evaluator_holds(membership->relation, term, membership->anchor)
               : path_evaluator_holds(membership->relation, membership->anchor, term);
}

bool membership_probe(Membership *membership, Id term)
{
    const PathContext *scope = membership->scope;
    size_t began = scope->work;
    bool holds = test_alone(membership, term);
    membership->spent += scope->work - began + LOOKUP_WORK;
    if (membership->earlier + membership->spent >= membership->price)
        try_for_members(membership, membership->earlier + membership->spent);
    return holds;
}
