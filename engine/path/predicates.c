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
    Scope *scope;
    const Lift *lift;
    Relation *up;
    Id *derived;
    Relation **derived_relations;
    Lists above;
    const FrozenSet *all;
    const FrozenSet *used; /* Those with triples or a path of their own. */
    IdVec *below;          /* For each of `all`, a chain of the used ones that lead up to it, as */
    IdVec *chains;         /* pairs of a predicate and the next position; NULL if too many. */
    Scope *inner;          /* Owns `relations`, and is replaced when they are many. */
    GHashTable *relations;
};

static void predicates_clear(void *data)
{
    Predicates *predicates = data;
    g_hash_table_unref(predicates->above.starts);
    g_hash_table_unref(predicates->relations);
    scope_free(predicates->inner);
}

Predicates *predicates_new(Scope *scope, const Lift *lift)
{
    Predicates *predicates = ARENA_NEW(scope->arena, Predicates, 1);
    *predicates = (Predicates){
        .scope = scope,
        .lift = lift,
        .up = relation_new(scope, lift->up, UNIVERSE_TERMS),
        .derived = ARENA_NEW(scope->arena, Id, lift->n_derived),
        .derived_relations = ARENA_NEW(scope->arena, Relation *, lift->n_derived),
        .above = {g_hash_table_new(NULL, NULL), scope_new_vec(scope)},
        .relations = g_hash_table_new(NULL, NULL),
    };
    for (size_t i = 0; i < lift->n_derived; i++)
        predicates->derived[i] = scope_constant(scope, lift->derived[i].predicate);
    return arena_defer(scope->arena, predicates, predicates_clear);
}

Id predicates_derived_id(const Predicates *predicates, size_t index)
{
    return predicates->derived[index];
}

Relation *predicates_derived_relation(Predicates *predicates, size_t index)
{
    Relation **relation = &predicates->derived_relations[index];
    if (!*relation)
        *relation =
            relation_new(predicates->scope, predicates->lift->derived[index].path, UNIVERSE_NODES);
    return *relation;
}

Ids predicates_above(Predicates *predicates, Id predicate)
{
    Lists *lists = &predicates->above;
    void *key = GUINT_TO_POINTER(predicate);
    size_t start = GPOINTER_TO_SIZE(g_hash_table_lookup(lists->starts, key));
    if (start)
        return (Ids){lists->ids->ids + start, lists->ids->ids[start - 1]};
    Ids above = relation_from(predicates->up, predicate, false);
    if (lists->ids->count < MAX_KEPT_IDS) {
        idvec_push(lists->ids, (Id)above.count);
        g_hash_table_insert(lists->starts, key, GSIZE_TO_POINTER(lists->ids->count));
        idvec_append(lists->ids, above.ids, above.count);
    }
    return above;
}

Ids predicates_above_any(Predicates *predicates, Ids own)
{
    return relation_from_any(predicates->up, own);
}

static void list_used(Predicates *predicates)
{
    Scope *scope = predicates->scope;
    g_auto(IdVec) used = {.budget = scope->budget};
    idvec_append(&used, predicates->derived, predicates->lift->n_derived);
    for (size_t i = 0; i < scope->graph->n_layers; i++)
        idvec_append(&used, scope->graph->layers[i]->pso.keys, scope->graph->layers[i]->pso.n_keys);
    predicates->used = scope_freeze(scope, used.ids, used.count, NULL);
}

/* Going up from the used predicates costs what the answer does, where going down from each of a
 * deep hierarchy would be quadratic. But the chains have to fit in memory. */
static void chain_up(Predicates *predicates)
{
    const FrozenSet *all = predicates->all;
    IdVec *below = scope_new_vec(predicates->scope);
    IdVec *chains = scope_new_vec(predicates->scope);
    for (size_t i = 0; i < all->count; i++)
        idvec_push(below, 0);
    idvec_push(chains, NO_ID);
    for (size_t i = 0; i < predicates->used->count; i++) {
        Id used = predicates->used->ids[i];
        Ids above = relation_from(predicates->up, used, false);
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
        Scope *scope = predicates->scope;
        list_used(predicates);
        Ids used = {predicates->used->ids, predicates->used->count};
        Ids all = relation_from_any(predicates->up, used);
        predicates->all = scope_freeze(scope, all.ids, all.count, NULL);
        chain_up(predicates);
    }
    return (Ids){predicates->all->ids, predicates->all->count};
}

/* Adds the predicates whose triples hold for this one; at least those that are used. */
static void collect_below(Predicates *predicates, Id predicate, IdVec *into)
{
    const FrozenSet *all = predicates->all;
    if (!predicates->chains) {
        Ids below = relation_from(predicates->up, predicate, true);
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
    const Lift *lift = predicates->lift;
    g_auto(IdVec) below = {.budget = predicates->scope->budget};
    collect_below(predicates, predicate, &below);
    const char **terms = ARENA_NEW(arena, const char *, below.count);
    const Path **ways = ARENA_NEW(arena, const Path *, lift->n_derived + 1);
    size_t n_ways = 1;
    for (size_t i = 0; i < below.count; i++) {
        terms[i] = dict_text(predicates->scope->context->terms, below.ids[i]).data;
        for (size_t j = 0; j < lift->n_derived; j++)
            if (below.ids[i] == predicates->derived[j])
                ways[n_ways++] = lift->derived[j].path;
    }
    ways[0] = path_step(arena, AXIS_NEXT, false, test_terms(arena, terms, below.count));
    const Path *path = path_alternative(arena, ways, n_ways);
    if (!lift->subject_kinds)
        return path;
    const Test *subjects = test_kinds(arena, lift->subject_kinds);
    return SEQUENCE(arena, path_step(arena, AXIS_SELF, false, subjects), path);
}

Relation *predicates_relation(Predicates *predicates, Id predicate)
{
    void *key = GUINT_TO_POINTER(predicate);
    Relation *relation = g_hash_table_lookup(predicates->relations, key);
    if (relation)
        return relation;
    if (!predicates->inner || g_hash_table_size(predicates->relations) == MAX_KEPT_RELATIONS) {
        g_hash_table_remove_all(predicates->relations);
        scope_free(predicates->inner);
        predicates->inner = scope_new(predicates->scope->context, predicates->scope->graph);
    }
    Scope *inner = predicates->inner;
    relation = relation_new(inner, path_of(predicates, inner->arena, predicate), UNIVERSE_NODES);
    g_hash_table_insert(predicates->relations, key, relation);
    return relation;
}
