#include "engine/path/triple_scan.h"

#include "engine/path/predicates.h"

#include <stdlib.h>

enum {
    FEW_BUNDLES = 4096,
    FAIR_BUNDLES_PER_RANGE = 32
};

/* Far ends that hold for one predicate, from one index range or one derived path. */
typedef struct {
    Id predicate; /* First, to be sorted by. */
    Ids ends;
} Bundle;

struct TripleScan {
    PathContext *scope;
    EntailedView view;
    Predicates *predicates;
    Id key[N_POSITIONS];

    /* Predicate by predicate, if it is given or no end is. */
    Ids waiting;
    Id predicate;
    PathEvaluator *relation;

    /* Otherwise the triples around the given end. */
    bool backward;
    Bundle *bundles;
    size_t n_bundles, max_bundles, next_bundle;
    size_t n_ranges; /* That they came from. */
    IdSet *merged;

    /* Or, where a deep hierarchy would make too many bundles, one far end at a time. */
    bool by_far_end;
    IdVec *pairs; /* Of a far end and a predicate, sorted. */
    size_t next_pair;
};

static void triples_clear(void *data)
{
    const TripleScan *triples = data;
    budget_realloc(triples->scope->budget, triples->bundles, triples->max_bundles * sizeof(Bundle),
                   0);
}

TripleScan *triple_scan_new(PathContext *scope, const EntailedView *view)
{
    TripleScan *triples = ARENA_NEW(scope->arena, TripleScan, 1);
    triples->scope = scope;
    triples->view = view ? *view : (EntailedView){.up = path_identity()};
    triples->predicates = predicates_new(scope, &triples->view);
    triples->merged = path_context_new_set(scope);
    triples->pairs = path_context_new_vec(scope);
    return arena_defer(scope->arena, triples, triples_clear);
}

static bool may_be_subject(const TripleScan *triples, Id term)
{
    unsigned kinds = triples->view.subject_kinds;
    return !kinds || (dict_kind(triples->scope->context->terms, term) & kinds);
}

static void add_pairs(TripleScan *triples, Id predicate, Ids ends)
{
    for (size_t i = 0; i < ends.count; i++)
        if (!triples->backward || may_be_subject(triples, ends.ids[i]))
            idvec_append(triples->pairs, (Id[]){ends.ids[i], predicate}, 2);
    path_context_spend(triples->scope, LOOKUP_WORK + ends.count);
}

static bool has_too_many_bundles(const TripleScan *triples)
{
    return triples->n_bundles > FEW_BUNDLES + FAIR_BUNDLES_PER_RANGE * triples->n_ranges;
}

static void add_bundles(TripleScan *triples, Id predicate, Ids ends)
{
    if (!ends.count || has_too_many_bundles(triples))
        return;
    triples->n_ranges++;
    Ids above = path_is_identity(triples->view.up)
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
    path_context_spend(triples->scope, (above.count + 1) * LOOKUP_WORK);
}

static void add_range(TripleScan *triples, Id predicate, Ids ends)
{
    (triples->by_far_end ? add_pairs : add_bundles)(triples, predicate, ends);
}

static void gather_layer(TripleScan *triples, const Layer *layer)
{
    const Index *index = triples->backward ? &layer->ops : &layer->spo;
    const Id *far = &triples->key[far_end(triples->backward)];
    Range range = index_range(index, triples->key[near_end(triples->backward)]);
    while (range.begin < range.end && !triples->scope->stopped) {
        Range group = {range.begin, group_end(index, range)};
        Ids ends = *far ? (Ids){far, index_holds(index, group, *far)}
                        : (Ids){index->third + group.begin, group.end - group.begin};
        add_range(triples, index->second[group.begin], ends);
        range.begin = group.end;
    }
}

static void gather_derived(TripleScan *triples, size_t index)
{
    PathEvaluator *relation = predicates_derived_relation(triples->predicates, index);
    const Id *key = triples->key;
    Ids ends =
        key[SUBJECT] && key[OBJECT]
            ? (Ids){&key[OBJECT], path_evaluator_holds(relation, key[SUBJECT], key[OBJECT])}
            : path_evaluator_from(relation, key[near_end(triples->backward)], triples->backward);
    add_range(triples, predicates_derived_id(triples->predicates, index), ends);
}

static int by_first_id(const void *a, const void *b)
{
    Id first = *(const Id *)a;
    Id second = *(const Id *)b;
    return (first > second) - (first < second);
}

static void gather_ranges(TripleScan *triples)
{
    const Graph *graph = triples->scope->graph;
    for (size_t i = 0; i < graph->n_layers; i++)
        gather_layer(triples, graph->layers[i]);
    for (size_t i = 0; i < triples->view.n_derived; i++)
        gather_derived(triples, i);
}

static void gather(TripleScan *triples)
{
    triples->backward = !triples->key[SUBJECT];
    if (!triples->backward && !may_be_subject(triples, triples->key[SUBJECT]))
        return;
    gather_ranges(triples);
    triples->by_far_end = has_too_many_bundles(triples);
    if (triples->by_far_end) {
        triples->n_bundles = triples->pairs->count = triples->next_pair = 0;
        gather_ranges(triples);
        if (triples->pairs->count)
            qsort(triples->pairs->ids, triples->pairs->count / 2, 2 * sizeof(Id), by_first_id);
    }
    for (size_t i = 1; i < triples->n_bundles; i++) {
        if (triples->bundles[i - 1].predicate > triples->bundles[i].predicate) {
            qsort(triples->bundles, triples->n_bundles, sizeof(Bundle), by_first_id);
            break;
        }
    }
}

void triple_scan_open(TripleScan *triples, const Id key[N_POSITIONS])
{
    memcpy(triples->key, key, sizeof triples->key);
    triples->n_bundles = triples->next_bundle = triples->n_ranges = 0;
    triples->by_far_end = false;
    triples->relation = NULL;
    triples->waiting = (Ids){0};
    if (key[PREDICATE])
        triples->waiting = (Ids){&triples->key[PREDICATE], 1};
    else if (key[SUBJECT] || key[OBJECT])
        gather(triples);
    else
        triples->waiting = predicates_all(triples->predicates);
}

static Ids merge_bundles(TripleScan *triples, const Bundle *bundles, size_t count)
{
    bool sift = triples->backward && triples->view.subject_kinds;
    if (count == 1 && !sift)
        return bundles->ends;
    IdSet *merged = triples->merged;
    idset_reset(merged);
    for (const Bundle *bundle = bundles; bundle < bundles + count; bundle++) {
        for (size_t i = 0; i < bundle->ends.count; i++)
            if (!sift || may_be_subject(triples, bundle->ends.ids[i]))
                idset_add(merged, bundle->ends.ids[i]);
        if (!path_context_spend(triples->scope, bundle->ends.count))
            break;
    }
    return (Ids){merged->list.ids, merged->list.count};
}

static bool next_of_bundles(TripleScan *triples, MatchBatch *matches)
{
    while (triples->next_bundle < triples->n_bundles && !triples->scope->stopped) {
        const Bundle *first = &triples->bundles[triples->next_bundle];
        size_t count = 1;
        while (++triples->next_bundle < triples->n_bundles &&
               first[count].predicate == first->predicate)
            count++;
        Ids ends = merge_bundles(triples, first, count);
        *matches = (MatchBatch){
            ends.count, .values = {triples->key[SUBJECT], first->predicate, triples->key[OBJECT]}};
        matches->columns[far_end(triples->backward)] = ends.ids;
        if (ends.count)
            return true;
    }
    return false;
}

static bool next_of_far_end(TripleScan *triples, MatchBatch *matches)
{
    const IdVec *pairs = triples->pairs;
    if (triples->next_pair == pairs->count || !path_context_spend(triples->scope, LOOKUP_WORK))
        return false;
    Id far = pairs->ids[triples->next_pair];
    idset_reset(triples->merged);
    for (; triples->next_pair < pairs->count && pairs->ids[triples->next_pair] == far;
         triples->next_pair += 2)
        idset_add(triples->merged, pairs->ids[triples->next_pair + 1]);
    const IdVec *own = &triples->merged->list;
    Ids above = predicates_above_any(triples->predicates, (Ids){own->ids, own->count});
    *matches = (MatchBatch){above.count, .columns[PREDICATE] = above.ids};
    matches->values[far_end(triples->backward)] = far;
    matches->values[near_end(triples->backward)] = triples->key[near_end(triples->backward)];
    return true;
}

bool triple_scan_next(TripleScan *triples, MatchBatch *matches)
{
    if (triples->by_far_end)
        return next_of_far_end(triples, matches);
    if (triples->n_bundles)
        return next_of_bundles(triples, matches);
    while (!triples->relation || !path_evaluator_next(triples->relation, matches)) {
        if (!triples->waiting.count || !path_context_spend(triples->scope, 8 * LOOKUP_WORK))
            return false;
        triples->predicate = *triples->waiting.ids++;
        triples->waiting.count--;
        triples->relation = predicates_relation(triples->predicates, triples->predicate);
        path_evaluator_open(triples->relation, triples->key[SUBJECT], triples->key[OBJECT]);
    }
    matches->values[PREDICATE] = triples->predicate;
    return true;
}

size_t triple_scan_fan_out(const TripleScan *triples, Id term, bool backward)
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

double triple_scan_estimate(TripleScan *triples, const Id key[N_POSITIONS],
                            double distinct[N_POSITIONS])
{
    const Graph *graph = triples->scope->graph;
    bool backward = !key[SUBJECT];
    Id near = key[near_end(backward)];
    double count =
        (double)(near ? triple_scan_fan_out(triples, near, backward) : graph_size_bound(graph));
    distinct[SUBJECT] = distinct[PREDICATE] = distinct[OBJECT] = 0;
    for (size_t i = 0; i < graph->n_layers; i++) {
        const Layer *layer = graph->layers[i];
        distinct[SUBJECT] += layer->ndv.subjects;
        distinct[PREDICATE] += layer->pso.n_keys;
        distinct[OBJECT] += layer->ndv.objects;
    }
    for (size_t i = 0; i < triples->view.n_derived && near; i++)
        count += path_evaluator_estimate_from(predicates_derived_relation(triples->predicates, i),
                                              near, backward);
    return key[SUBJECT] && key[OBJECT] ? MIN(count, 1) : count;
}
