#include "engine/path/triples.h"

#include "engine/path/predicates.h"

#include <stdlib.h>

/* Far ends that hold for one predicate, from one index range or one derived path. */
typedef struct {
    Id predicate;
    Ids ends;
} Bundle;

struct Triples {
    Scope *scope;
    Lift lift;
    Predicates *predicates;
    Id key[N_PLACES];

    /* Predicate by predicate, if it is given or no end is. */
    Ids waiting;
    Id predicate;
    Relation *relation;

    /* Otherwise the triples around the given end. */
    bool backward;
    Bundle *bundles;
    size_t n_bundles, max_bundles, next_bundle;
    IdSet *merged;
};

static void triples_clear(void *data)
{
    const Triples *triples = data;
    budget_realloc(triples->scope->budget, triples->bundles, triples->max_bundles * sizeof(Bundle),
                   0);
}

Triples *triples_new(Scope *scope, const Lift *lift)
{
    Triples *triples = ARENA_NEW(scope->arena, Triples, 1);
    triples->scope = scope;
    triples->lift = lift ? *lift : (Lift){.up = path_identity()};
    triples->predicates = predicates_new(scope, &triples->lift);
    triples->merged = scope_new_set(scope);
    return arena_defer(scope->arena, triples, triples_clear);
}

static void add_bundles(Triples *triples, Id predicate, Ids ends)
{
    if (!ends.count)
        return;
    Ids above = path_is_identity(triples->lift.up)
                    ? (Ids){&predicate, 1}
                    : predicates_above(triples->predicates, predicate);
    if (triples->n_bundles + above.count > triples->max_bundles) {
        size_t old_bytes = triples->max_bundles * sizeof(Bundle);
        triples->max_bundles = (triples->n_bundles + above.count) * 2;
        triples->bundles = budget_realloc(triples->scope->budget, triples->bundles, old_bytes,
                                          triples->max_bundles * sizeof(Bundle));
    }
    for (size_t i = 0; i < above.count; i++)
        triples->bundles[triples->n_bundles++] = (Bundle){above.ids[i], ends};
    scope_spend(triples->scope, (above.count + 1) * LOOKUP_WORK);
}

static void gather_layer(Triples *triples, const Layer *layer)
{
    const Index *index = triples->backward ? &layer->ops : &layer->spo;
    const Id *far = &triples->key[far_end(triples->backward)];
    Range range = index_range(index, triples->key[near_end(triples->backward)]);
    while (range.begin < range.end && !triples->scope->stopped) {
        Range group = {range.begin, group_end(index, range)};
        Ids ends = *far ? (Ids){far, index_holds(index, group, *far)}
                        : (Ids){index->third + group.begin, group.end - group.begin};
        add_bundles(triples, index->second[group.begin], ends);
        range.begin = group.end;
    }
}

static void gather_derived(Triples *triples, size_t index)
{
    Relation *relation = predicates_derived_relation(triples->predicates, index);
    const Id *key = triples->key;
    Ids ends = key[SUBJECT] && key[OBJECT]
                   ? (Ids){&key[OBJECT], relation_holds(relation, key[SUBJECT], key[OBJECT])}
                   : relation_from(relation, key[near_end(triples->backward)], triples->backward);
    add_bundles(triples, predicates_derived_id(triples->predicates, index), ends);
}

static int by_predicate(const void *a, const void *b)
{
    Id first = ((const Bundle *)a)->predicate;
    Id second = ((const Bundle *)b)->predicate;
    return (first > second) - (first < second);
}

static bool may_be_subject(const Triples *triples, Id term)
{
    unsigned kinds = triples->lift.subject_kinds;
    return !kinds || (dict_kind(triples->scope->context->terms, term) & kinds);
}

static void gather(Triples *triples)
{
    const Graph *graph = triples->scope->graph;
    triples->backward = !triples->key[SUBJECT];
    if (!triples->backward && !may_be_subject(triples, triples->key[SUBJECT]))
        return;
    for (size_t i = 0; i < graph->n_layers; i++)
        gather_layer(triples, graph->layers[i]);
    for (size_t i = 0; i < triples->lift.n_derived; i++)
        gather_derived(triples, i);
    for (size_t i = 1; i < triples->n_bundles; i++) {
        if (triples->bundles[i - 1].predicate > triples->bundles[i].predicate) {
            qsort(triples->bundles, triples->n_bundles, sizeof(Bundle), by_predicate);
            break;
        }
    }
}

void triples_open(Triples *triples, const Id key[N_PLACES])
{
    memcpy(triples->key, key, sizeof triples->key);
    triples->n_bundles = triples->next_bundle = 0;
    triples->relation = NULL;
    triples->waiting = (Ids){0};
    if (key[PREDICATE])
        triples->waiting = (Ids){&triples->key[PREDICATE], 1};
    else if (key[SUBJECT] || key[OBJECT])
        gather(triples);
    else
        triples->waiting = predicates_all(triples->predicates);
}

static Ids merge_bundles(Triples *triples, const Bundle *bundles, size_t count)
{
    bool sift = triples->backward && triples->lift.subject_kinds;
    if (count == 1 && !sift)
        return bundles->ends;
    IdSet *merged = triples->merged;
    idset_reset(merged);
    for (const Bundle *bundle = bundles; bundle < bundles + count; bundle++) {
        for (size_t i = 0; i < bundle->ends.count; i++)
            if (!sift || may_be_subject(triples, bundle->ends.ids[i]))
                idset_add(merged, bundle->ends.ids[i]);
        if (!scope_spend(triples->scope, bundle->ends.count))
            break;
    }
    return (Ids){merged->list.ids, merged->list.count};
}

static bool next_of_bundles(Triples *triples, Matches *matches)
{
    while (triples->next_bundle < triples->n_bundles && !triples->scope->stopped) {
        const Bundle *first = &triples->bundles[triples->next_bundle];
        size_t count = 1;
        while (++triples->next_bundle < triples->n_bundles &&
               first[count].predicate == first->predicate)
            count++;
        Ids ends = merge_bundles(triples, first, count);
        *matches = (Matches){
            ends.count, .values = {triples->key[SUBJECT], first->predicate, triples->key[OBJECT]}};
        matches->columns[far_end(triples->backward)] = ends.ids;
        if (ends.count)
            return true;
    }
    return false;
}

bool triples_next(Triples *triples, Matches *matches)
{
    if (triples->n_bundles)
        return next_of_bundles(triples, matches);
    while (!triples->relation || !relation_next(triples->relation, matches)) {
        if (!triples->waiting.count || !scope_spend(triples->scope, 8 * LOOKUP_WORK))
            return false;
        triples->predicate = *triples->waiting.ids++;
        triples->waiting.count--;
        triples->relation = predicates_relation(triples->predicates, triples->predicate);
        relation_open(triples->relation, triples->key[SUBJECT], triples->key[OBJECT]);
    }
    matches->values[PREDICATE] = triples->predicate;
    return true;
}

size_t triples_fan_out(const Triples *triples, Id term, bool backward)
{
    const Graph *graph = triples->scope->graph;
    size_t count = 0;
    for (size_t i = 0; i < graph->n_layers; i++) {
        const Layer *layer = graph->layers[i];
        Range range = index_range(backward ? &layer->ops : &layer->spo, term);
        count += range.end - range.begin;
    }
    return count;
}

double triples_estimate(Triples *triples, const Id key[N_PLACES], double distinct[N_PLACES])
{
    const Graph *graph = triples->scope->graph;
    bool backward = !key[SUBJECT];
    Id near = key[near_end(backward)];
    double count =
        (double)(near ? triples_fan_out(triples, near, backward) : graph_size_bound(graph));
    distinct[SUBJECT] = distinct[PREDICATE] = distinct[OBJECT] = 0;
    for (size_t i = 0; i < graph->n_layers; i++) {
        const Layer *layer = graph->layers[i];
        distinct[SUBJECT] += layer->spread.subjects;
        distinct[PREDICATE] += layer->pso.n_keys;
        distinct[OBJECT] += layer->spread.objects;
    }
    for (size_t i = 0; i < triples->lift.n_derived && near; i++)
        count += relation_estimate_from(predicates_derived_relation(triples->predicates, i), near,
                                        backward);
    return key[SUBJECT] && key[OBJECT] ? MIN(count, 1) : count;
}
