#include "engine/path/predicates.h"

enum {
    MAX_CACHED_IDS = 1 << 22,
    MAX_CACHED_EVALUATORS = 1024
};

/* Lists of terms, by predicate. */
typedef struct {
    GHashTable *starts; /* One past the position of a list's length in `ids`. */
    IdVec *ids;
} ListCache;

struct ViewPredicates {
    PathContext *context;
    const EntailedView *view;
    PathEvaluator *up;
    Id *derived;
    PathEvaluator **derived_evaluators;
    ListCache above;
    const FrozenSet *all;
    const FrozenSet *used; /* Those with triples or a path of their own. */
    IdVec *below;  /* For each of `all`, the head of a linked list of its used sub-properties. */
    IdVec *chains; /* The list cells: a predicate and the next position. NULL if too many. */
    PathContext *inner; /* Owns `evaluators`, and is replaced when they are many. */
    GHashTable *evaluators;
};

static void predicates_clear(void *data)
{
    ViewPredicates *predicates = data;
    g_hash_table_unref(predicates->above.starts);
    g_hash_table_unref(predicates->evaluators);
    path_context_free(predicates->inner);
}

ViewPredicates *predicates_new(PathContext *context, const EntailedView *view)
{
    ViewPredicates *predicates = ARENA_NEW(context->arena, ViewPredicates, 1);
    *predicates = (ViewPredicates){
        .context = context,
        .view = view,
        .up = path_evaluator_new(context, view->up, DOMAIN_TERMS),
        .derived = ARENA_NEW(context->arena, Id, view->n_derived),
        .derived_evaluators = ARENA_NEW(context->arena, PathEvaluator *, view->n_derived),
        .above = {g_hash_table_new(NULL, NULL), path_context_new_vec(context)},
        .evaluators = g_hash_table_new(NULL, NULL),
    };
    for (size_t i = 0; i < view->n_derived; i++)
        predicates->derived[i] = path_context_constant(context, view->derived[i].predicate);
    return arena_defer(context->arena, predicates, predicates_clear);
}

Id predicates_derived_id(const ViewPredicates *predicates, size_t index)
{
    return predicates->derived[index];
}

PathEvaluator *predicates_derived_evaluator(ViewPredicates *predicates, size_t index)
{
    PathEvaluator **evaluator = &predicates->derived_evaluators[index];
    if (!*evaluator)
        *evaluator = path_evaluator_new(predicates->context, predicates->view->derived[index].path,
                                        DOMAIN_ANY);
    return *evaluator;
}

Ids predicates_above(ViewPredicates *predicates, Id predicate)
{
    ListCache *lists = &predicates->above;
    void *key = GUINT_TO_POINTER(predicate);
    size_t start = GPOINTER_TO_SIZE(g_hash_table_lookup(lists->starts, key));
    if (start)
        return (Ids){lists->ids->ids + start, lists->ids->ids[start - 1]};
    Ids above = path_evaluator_from(predicates->up, predicate, false);
    if (lists->ids->count < MAX_CACHED_IDS) {
        idvec_push(lists->ids, (Id)above.count);
        g_hash_table_insert(lists->starts, key, GSIZE_TO_POINTER(lists->ids->count));
        idvec_append(lists->ids, above.ids, above.count);
    }
    return above;
}

Ids predicates_above_any(ViewPredicates *predicates, Ids direct)
{
    return path_evaluator_from_any(predicates->up, direct);
}

static void list_used(ViewPredicates *predicates)
{
    PathContext *context = predicates->context;
    g_auto(IdVec) used = {.budget = context->budget};
    idvec_append(&used, predicates->derived, predicates->view->n_derived);
    for (size_t i = 0; i < context->graph->n_layers; i++)
        idvec_append(&used, context->graph->layers[i]->pso.keys,
                     context->graph->layers[i]->pso.n_keys);
    predicates->used = path_context_freeze(context, used.ids, used.count, NULL);
}

/* Builds `below` by searching up from each used predicate, which is linear in the output. Searching
 * down from each predicate of a deep hierarchy would be quadratic. Gives up if the lists grow too
 * large. */
static void invert_hierarchy(ViewPredicates *predicates)
{
    const FrozenSet *all = predicates->all;
    IdVec *below = path_context_new_vec(predicates->context);
    IdVec *chains = path_context_new_vec(predicates->context);
    for (size_t i = 0; i < all->count; i++)
        idvec_push(below, 0);
    idvec_push(chains, NO_ID);
    for (size_t i = 0; i < predicates->used->count; i++) {
        Id used = predicates->used->ids[i];
        Ids above = path_evaluator_from(predicates->up, used, false);
        if (chains->count > MAX_CACHED_IDS + 8 * all->count || predicates->context->stopped)
            return;
        for (size_t j = 0; j < above.count; j++) {
            Id *head = &below->ids[ids_lower_bound(all->ids, 0, all->count, above.ids[j])];
            idvec_append(chains, (Id[]){used, *head}, 2);
            *head = (Id)chains->count - 2;
        }
    }
    predicates->below = below;
    predicates->chains = chains;
}

Ids predicates_all(ViewPredicates *predicates)
{
    if (!predicates->all) {
        PathContext *context = predicates->context;
        list_used(predicates);
        Ids used = {predicates->used->ids, predicates->used->count};
        Ids all = path_evaluator_from_any(predicates->up, used);
        predicates->all = path_context_freeze(context, all.ids, all.count, NULL);
        invert_hierarchy(predicates);
    }
    return (Ids){predicates->all->ids, predicates->all->count};
}

/* Adds the sub-properties of `predicate`: at least those that are used. */
static void collect_below(ViewPredicates *predicates, Id predicate, IdVec *into)
{
    const FrozenSet *all = predicates->all;
    if (!predicates->chains) {
        Ids below = path_evaluator_from(predicates->up, predicate, true);
        idvec_append(into, below.ids, below.count);
    } else if (frozen_set_has(all, predicate)) {
        const Id *chains = predicates->chains->ids;
        size_t position = ids_lower_bound(all->ids, 0, all->count, predicate);
        for (Id at = predicates->below->ids[position]; at; at = chains[at + 1])
            idvec_push(into, chains[at]);
    }
}

static const Path *path_of(ViewPredicates *predicates, Arena *arena, Id predicate)
{
    const EntailedView *view = predicates->view;
    g_auto(IdVec) below = {.budget = predicates->context->budget};
    collect_below(predicates, predicate, &below);
    const char **terms = ARENA_NEW(arena, const char *, below.count);
    const Path **branches = ARENA_NEW(arena, const Path *, view->n_derived + 1);
    size_t n_branches = 1;
    for (size_t i = 0; i < below.count; i++) {
        terms[i] = dict_text(predicates->context->terms, below.ids[i]).data;
        for (size_t j = 0; j < view->n_derived; j++)
            if (below.ids[i] == predicates->derived[j])
                branches[n_branches++] = view->derived[j].path;
    }
    branches[0] = path_step(arena, AXIS_NEXT, false, test_terms(arena, terms, below.count));
    const Path *path = path_alternative(arena, branches, n_branches);
    if (!view->subject_kinds)
        return path;
    const Test *subjects = test_kinds(arena, view->subject_kinds);
    return SEQUENCE(arena, path_step(arena, AXIS_SELF, false, subjects), path);
}

PathEvaluator *predicates_evaluator(ViewPredicates *predicates, Id predicate)
{
    void *key = GUINT_TO_POINTER(predicate);
    PathEvaluator *evaluator = g_hash_table_lookup(predicates->evaluators, key);
    if (evaluator)
        return evaluator;
    if (!predicates->inner || g_hash_table_size(predicates->evaluators) == MAX_CACHED_EVALUATORS) {
        g_hash_table_remove_all(predicates->evaluators);
        path_context_free(predicates->inner);
        predicates->inner =
            path_context_new(predicates->context->context, predicates->context->graph);
    }
    PathContext *inner = predicates->inner;
    evaluator = path_evaluator_new(inner, path_of(predicates, inner->arena, predicate), DOMAIN_ANY);
    g_hash_table_insert(predicates->evaluators, key, evaluator);
    return evaluator;
}
