#include "engine/path/predicates.h"

enum {
    MAX_KEPT_IDS = 1 << 22,
    MAX_KEPT_RELATIONS = 1024
};

/* Lists of terms, by predicate. */
typedef struct {
    GHashTable *starts; /* One past the position of a list's length in `ids`. */
    IdVec *ids;
} Lists;

struct Predicates {
    PathContext *scope;
    const EntailedView *view;
    PathEvaluator *up;
    Id *derived;
    PathEvaluator **derived_relations;
    Lists above;
    const FrozenSet *all;
    const FrozenSet *used; /* Those with triples or a path of their own. */
    IdVec *below;          /* For each of `all`, a chain of the used ones that lead up to it, as */
    IdVec *chains;         /* pairs of a predicate and the next position; NULL if too many. */
    PathContext *inner;    /* Owns `relations`, and is replaced when they are many. */
    GHashTable *relations;
};

static void predicates_clear(void *data)
{
    Predicates *predicates = data;
    g_hash_table_unref(predicates->above.starts);
    g_hash_table_unref(predicates->relations);
    path_context_free(predicates->inner);
}

Predicates *predicates_new(PathContext *scope, const EntailedView *view)
{
    Predicates *predicates = ARENA_NEW(scope->arena, Predicates, 1);
    *predicates = (Predicates){
        .scope = scope,
        .view = view,
        .up = path_evaluator_new(scope, view->up, DOMAIN_TERMS),
        .derived = ARENA_NEW(scope->arena, Id, view->n_derived),
        .derived_relations = ARENA_NEW(scope->arena, PathEvaluator *, view->n_derived),
        .above = {g_hash_table_new(NULL, NULL), path_context_new_vec(scope)},
        .relations = g_hash_table_new(NULL, NULL),
    };
    for (size_t i = 0; i < view->n_derived; i++)
        predicates->derived[i] = path_context_constant(scope, view->derived[i].predicate);
    return arena_defer(scope->arena, predicates, predicates_clear);
}

Id predicates_derived_id(const Predicates *predicates, size_t index)
{
    return predicates->derived[index];
}

PathEvaluator *predicates_derived_relation(Predicates *predicates, size_t index)
{
    PathEvaluator **relation = &predicates->derived_relations[index];
    if (!*relation)
        *relation = path_evaluator_new(predicates->scope, predicates->view->derived[index].path,
                                       DOMAIN_NODES);
    return *relation;
}

Ids predicates_above(Predicates *predicates, Id predicate)
{
    Lists *lists = &predicates->above;
    void *key = GUINT_TO_POINTER(predicate);
    size_t start = GPOINTER_TO_SIZE(g_hash_table_lookup(lists->starts, key));
    if (start)
        return (Ids){lists->ids->ids + start, lists->ids->ids[start - 1]};
    Ids above = path_evaluator_from(predicates->up, predicate, false);
    if (lists->ids->count < MAX_KEPT_IDS) {
        idvec_push(lists->ids, (Id)above.count);
        g_hash_table_insert(lists->starts, key, GSIZE_TO_POINTER(lists->ids->count));
        idvec_append(lists->ids, above.ids, above.count);
    }
    return above;
}

Ids predicates_above_any(Predicates *predicates, Ids own)
{
    return path_evaluator_from_any(predicates->up, own);
}

static void list_used(Predicates *predicates)
{
    PathContext *scope = predicates->scope;
    g_auto(IdVec) used = {.budget = scope->budget};
    idvec_append(&used, predicates->derived, predicates->view->n_derived);
    for (size_t i = 0; i < scope->graph->n_layers; i++)
        idvec_append(&used, scope->graph->layers[i]->pso.keys, scope->graph->layers[i]->pso.n_keys);
    predicates->used = path_context_freeze(scope, used.ids, used.count, NULL);
}

/* Going up from the used predicates costs what the answer does, where going down from each of a
 * deep hierarchy would be quadratic. But the chains have to fit in memory. */
static void chain_up(Predicates *predicates)
{
    const FrozenSet *all = predicates->all;
    IdVec *below = path_context_new_vec(predicates->scope);
    IdVec *chains = path_context_new_vec(predicates->scope);
    for (size_t i = 0; i < all->count; i++)
        idvec_push(below, 0);
    idvec_push(chains, NO_ID);
    for (size_t i = 0; i < predicates->used->count; i++) {
        Id used = predicates->used->ids[i];
        Ids above = path_evaluator_from(predicates->up, used, false);
        if (chains->count > MAX_KEPT_IDS + 8 * all->count || predicates->scope->stopped)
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

Ids predicates_all(Predicates *predicates)
{
    if (!predicates->all) {
        PathContext *scope = predicates->scope;
        list_used(predicates);
        Ids used = {predicates->used->ids, predicates->used->count};
        Ids all = path_evaluator_from_any(predicates->up, used);
        predicates->all = path_context_freeze(scope, all.ids, all.count, NULL);
        chain_up(predicates);
    }
    return (Ids){predicates->all->ids, predicates->all->count};
}

/* Adds the predicates whose triples hold for this one; at least those that are used. */
static void collect_below(Predicates *predicates, Id predicate, IdVec *into)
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

static const Path *path_of(Predicates *predicates, Arena *arena, Id predicate)
{
    const EntailedView *view = predicates->view;
    g_auto(IdVec) below = {.budget = predicates->scope->budget};
    collect_below(predicates, predicate, &below);
    const char **terms = ARENA_NEW(arena, const char *, below.count);
    const Path **ways = ARENA_NEW(arena, const Path *, view->n_derived + 1);
    size_t n_ways = 1;
    for (size_t i = 0; i < below.count; i++) {
        terms[i] = dict_text(predicates->scope->context->terms, below.ids[i]).data;
        for (size_t j = 0; j < view->n_derived; j++)
            if (below.ids[i] == predicates->derived[j])
                ways[n_ways++] = view->derived[j].path;
    }
    ways[0] = path_step(arena, AXIS_NEXT, false, test_terms(arena, terms, below.count));
    const Path *path = path_alternative(arena, ways, n_ways);
    if (!view->subject_kinds)
        return path;
    const Test *subjects = test_kinds(arena, view->subject_kinds);
    return SEQUENCE(arena, path_step(arena, AXIS_SELF, false, subjects), path);
}

PathEvaluator *predicates_relation(Predicates *predicates, Id predicate)
{
    void *key = GUINT_TO_POINTER(predicate);
    PathEvaluator *relation = g_hash_table_lookup(predicates->relations, key);
    if (relation)
        return relation;
    if (!predicates->inner || g_hash_table_size(predicates->relations) == MAX_KEPT_RELATIONS) {
        g_hash_table_remove_all(predicates->relations);
        path_context_free(predicates->inner);
        predicates->inner = path_context_new(predicates->scope->context, predicates->scope->graph);
    }
    PathContext *inner = predicates->inner;
    relation =
        path_evaluator_new(inner, path_of(predicates, inner->arena, predicate), DOMAIN_NODES);
    g_hash_table_insert(predicates->relations, key, relation);
    return relation;
}
