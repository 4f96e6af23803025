#include "engine/path/triple_scan.h"

#include "engine/path/predicates.h"

#include <stdlib.h>

enum {
    FEW_GROUPS = 4096,
    FAIR_GROUPS_PER_RANGE = 32
};

/* Far ends that hold for one predicate, from one index range or one derived path. */
typedef struct {
    Id predicate; /* The sort key, which must come first. */
    Ids ends;
} PredicateGroup;

struct TripleScan {
    PathContext *context;
    EntailedView view;
    ViewPredicates *predicates;
    Id key[N_POSITIONS];

    /* For a scan predicate by predicate: the predicate is bound, or neither end is. */
    Ids waiting;
    Id predicate;
    PathEvaluator *evaluator;

    /* For a scan of the triples around a bound end, grouped by predicate. */
    bool backward;
    PredicateGroup *groups;
    size_t n_groups, max_groups, next_group;
    size_t n_ranges; /* How many ranges the groups came from. */
    IdSet *merged;

    /* For the same scan grouped by far end, where there would be too many groups. */
    bool by_far_end;
    IdVec *pairs; /* Of a far end and a predicate, sorted. */
    size_t next_pair;
};

static void triple_scan_clear(void *data)
{
    const TripleScan *scan = data;
    budget_realloc(scan->context->budget, scan->groups, scan->max_groups * sizeof(PredicateGroup),
                   0);
}

TripleScan *triple_scan_new(PathContext *context, const EntailedView *view)
{
    TripleScan *scan = ARENA_NEW(context->arena, TripleScan, 1);
    scan->context = context;
    scan->view = view ? *view : (EntailedView){.up = path_identity()};
    scan->predicates = predicates_new(context, &scan->view);
    scan->merged = path_context_new_set(context);
    scan->pairs = path_context_new_vec(context);
    return arena_defer(context->arena, scan, triple_scan_clear);
}

static bool may_be_subject(const TripleScan *scan, Id term)
{
    unsigned kinds = scan->view.subject_kinds;
    return !kinds || (dict_kind(scan->context->terms, term) & kinds);
}

static void add_pairs(TripleScan *scan, Id predicate, Ids ends)
{
    for (size_t i = 0; i < ends.count; i++)
        if (!scan->backward || may_be_subject(scan, ends.ids[i]))
            idvec_append(scan->pairs, (Id[]){ends.ids[i], predicate}, 2);
    path_context_spend(scan->context, LOOKUP_WORK + ends.count);
}

static bool has_too_many_groups(const TripleScan *scan)
{
    return scan->n_groups > FEW_GROUPS + FAIR_GROUPS_PER_RANGE * scan->n_ranges;
}

static void add_groups(TripleScan *scan, Id predicate, Ids ends)
{
    if (!ends.count || has_too_many_groups(scan))
        return;
    scan->n_ranges++;
    Ids above = path_is_identity(scan->view.up) ? (Ids){&predicate, 1}
                                                : predicates_above(scan->predicates, predicate);
    if (scan->n_groups + above.count > scan->max_groups) {
        size_t old_bytes = scan->max_groups * sizeof(PredicateGroup);
        scan->max_groups = (scan->n_groups + above.count) * 2;
        scan->groups = budget_realloc(scan->context->budget, scan->groups, old_bytes,
                                      scan->max_groups * sizeof(PredicateGroup));
    }
    for (size_t i = 0; i < above.count; i++)
        scan->groups[scan->n_groups++] = (PredicateGroup){above.ids[i], ends};
    path_context_spend(scan->context, (above.count + 1) * LOOKUP_WORK);
}

static void add_range(TripleScan *scan, Id predicate, Ids ends)
{
    (scan->by_far_end ? add_pairs : add_groups)(scan, predicate, ends);
}

static void gather_layer(TripleScan *scan, const Layer *layer)
{
    const Index *index = scan->backward ? &layer->ops : &layer->spo;
    const Id *far = &scan->key[far_end(scan->backward)];
    Range range = index_range(index, scan->key[near_end(scan->backward)]);
    while (range.begin < range.end && !scan->context->stopped) {
        Range group = {range.begin, group_end(index, range)};
        Ids ends = *far ? (Ids){far, index_holds(index, group, *far)}
                        : (Ids){index->third + group.begin, group.end - group.begin};
        add_range(scan, index->second[group.begin], ends);
        range.begin = group.end;
    }
}

static void gather_derived(TripleScan *scan, size_t index)
{
    PathEvaluator *evaluator = predicates_derived_evaluator(scan->predicates, index);
    const Id *key = scan->key;
    Ids ends = key[SUBJECT] && key[OBJECT]
                   ? (Ids){&key[OBJECT], path_evaluator_holds(evaluator, key[SUBJECT], key[OBJECT])}
                   : path_evaluator_from(evaluator, key[near_end(scan->backward)], scan->backward);
    add_range(scan, predicates_derived_id(scan->predicates, index), ends);
}

static int by_first_id(const void *a, const void *b)
{
    Id first = *(const Id *)a;
    Id second = *(const Id *)b;
    return (first > second) - (first < second);
}

static void gather_ranges(TripleScan *scan)
{
    const Graph *graph = scan->context->graph;
    for (size_t i = 0; i < graph->n_layers; i++)
        gather_layer(scan, graph->layers[i]);
    for (size_t i = 0; i < scan->view.n_derived; i++)
        gather_derived(scan, i);
}

static void gather(TripleScan *scan)
{
    scan->backward = !scan->key[SUBJECT];
    if (!scan->backward && !may_be_subject(scan, scan->key[SUBJECT]))
        return;
    gather_ranges(scan);
    scan->by_far_end = has_too_many_groups(scan);
    if (scan->by_far_end) {
        scan->n_groups = scan->pairs->count = scan->next_pair = 0;
        gather_ranges(scan);
        if (scan->pairs->count)
            qsort(scan->pairs->ids, scan->pairs->count / 2, 2 * sizeof(Id), by_first_id);
    }
    for (size_t i = 1; i < scan->n_groups; i++) {
        if (scan->groups[i - 1].predicate > scan->groups[i].predicate) {
            qsort(scan->groups, scan->n_groups, sizeof(PredicateGroup), by_first_id);
            break;
        }
    }
}

void triple_scan_prefetch(TripleScan *scan, Ids terms, bool backward)
{
    for (size_t i = 0; i < scan->view.n_derived; i++)
        path_evaluator_prefetch(predicates_derived_evaluator(scan->predicates, i), terms, backward);
}

void triple_scan_open(TripleScan *scan, const Id key[N_POSITIONS])
{
    memcpy(scan->key, key, sizeof scan->key);
    scan->n_groups = scan->next_group = scan->n_ranges = 0;
    scan->by_far_end = false;
    scan->evaluator = NULL;
    scan->waiting = (Ids){0};
    if (key[PREDICATE])
        scan->waiting = (Ids){&scan->key[PREDICATE], 1};
    else if (key[SUBJECT] || key[OBJECT])
        gather(scan);
    else
        scan->waiting = predicates_all(scan->predicates);
}

static Ids merge_groups(TripleScan *scan, const PredicateGroup *groups, size_t count)
{
    bool checks_subjects = scan->backward && scan->view.subject_kinds;
    if (count == 1 && !checks_subjects)
        return groups->ends;
    IdSet *merged = scan->merged;
    idset_reset(merged);
    for (const PredicateGroup *group = groups; group < groups + count; group++) {
        for (size_t i = 0; i < group->ends.count; i++)
            if (!checks_subjects || may_be_subject(scan, group->ends.ids[i]))
                idset_add(merged, group->ends.ids[i]);
        if (!path_context_spend(scan->context, group->ends.count))
            break;
    }
    return (Ids){merged->list.ids, merged->list.count};
}

static bool next_of_groups(TripleScan *scan, MatchBatch *matches)
{
    while (scan->next_group < scan->n_groups && !scan->context->stopped) {
        const PredicateGroup *first = &scan->groups[scan->next_group];
        size_t count = 1;
        while (++scan->next_group < scan->n_groups && first[count].predicate == first->predicate)
            count++;
        Ids ends = merge_groups(scan, first, count);
        *matches = (MatchBatch){
            ends.count, .values = {scan->key[SUBJECT], first->predicate, scan->key[OBJECT]}};
        matches->columns[far_end(scan->backward)] = ends.ids;
        if (ends.count)
            return true;
    }
    return false;
}

static bool next_of_far_end(TripleScan *scan, MatchBatch *matches)
{
    const IdVec *pairs = scan->pairs;
    if (scan->next_pair == pairs->count || !path_context_spend(scan->context, LOOKUP_WORK))
        return false;
    Id far = pairs->ids[scan->next_pair];
    idset_reset(scan->merged);
    for (; scan->next_pair < pairs->count && pairs->ids[scan->next_pair] == far;
         scan->next_pair += 2)
        idset_add(scan->merged, pairs->ids[scan->next_pair + 1]);
    const IdVec *direct = &scan->merged->list;
    Ids above = predicates_above_any(scan->predicates, (Ids){direct->ids, direct->count});
    *matches = (MatchBatch){above.count, .columns[PREDICATE] = above.ids};
    matches->values[far_end(scan->backward)] = far;
    matches->values[near_end(scan->backward)] = scan->key[near_end(scan->backward)];
    return true;
}

bool triple_scan_next(TripleScan *scan, MatchBatch *matches)
{
    if (scan->by_far_end)
        return next_of_far_end(scan, matches);
    if (scan->n_groups)
        return next_of_groups(scan, matches);
    while (!scan->evaluator || !path_evaluator_next(scan->evaluator, matches)) {
        if (!scan->waiting.count || !path_context_spend(scan->context, 8 * LOOKUP_WORK))
            return false;
        scan->predicate = *scan->waiting.ids++;
        scan->waiting.count--;
        scan->evaluator = predicates_evaluator(scan->predicates, scan->predicate);
        path_evaluator_open(scan->evaluator, scan->key[SUBJECT], scan->key[OBJECT]);
    }
    matches->values[PREDICATE] = scan->predicate;
    return true;
}

size_t triple_scan_fan_out(const TripleScan *scan, Id term, bool backward)
{
    const Graph *graph = scan->context->graph;
    size_t count = 0;
    for (size_t i = 0; i < graph->n_layers; i++) {
        const Layer *layer = graph->layers[i];
        Range range = index_range(backward ? &layer->ops : &layer->spo, term);
        count += range.end - range.begin;
    }
    return count;
}

double triple_scan_estimate(TripleScan *scan, const Id key[N_POSITIONS],
                            double distinct[N_POSITIONS])
{
    const Graph *graph = scan->context->graph;
    bool backward = !key[SUBJECT];
    Id near = key[near_end(backward)];
    double count =
        (double)(near ? triple_scan_fan_out(scan, near, backward) : graph_size_bound(graph));
    distinct[SUBJECT] = distinct[PREDICATE] = distinct[OBJECT] = 0;
    for (size_t i = 0; i < graph->n_layers; i++) {
        const Layer *layer = graph->layers[i];
        distinct[SUBJECT] += layer->ndv.subjects;
        distinct[PREDICATE] += layer->pso.n_keys;
        distinct[OBJECT] += layer->ndv.objects;
    }
    for (size_t i = 0; i < scan->view.n_derived && near; i++)
        count += path_evaluator_estimate_from(predicates_derived_evaluator(scan->predicates, i),
                                              near, backward);
    return key[SUBJECT] && key[OBJECT] ? MIN(count, 1) : count;
}
