#include "engine/path/step.h"

#include "engine/store/active_domain.h"

enum {
    SHORT_STRETCH = 256,
    LONG_STRETCH = 512,
    GATHER_BATCH = 512,
    PREFETCH_AHEAD = 8
};

static const Index *index_left_by(const Layer *layer, Axis axis, bool inverse)
{
    if (axis == AXIS_NEXT)
        return inverse ? &layer->ops : &layer->spo;
    if (axis == AXIS_EDGE)
        return inverse ? &layer->pso : &layer->spo;
    return inverse ? &layer->ops : &layer->pso;
}

/* Goes through the shorter of the filter's members and the layer's predicates. */
static void list_predicates(const Step *step, Lane *lane)
{
    const Index *pso = &lane->layer->pso;
    const FrozenSet *members = step->filter->members;
    bool few = members && members->count < pso->n_keys;
    size_t count = few ? members->count : pso->n_keys;
    Id *ids = arena_copy(step->scope->arena, few ? members->ids : pso->keys, count * sizeof(Id));
    lane->predicates = ids;
    if (!few) {
        lane->n_predicates = filter_keep(step->filter, ids, count);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        Range range = index_range(pso, ids[i]);
        if (range.begin < range.end)
            ids[lane->n_predicates++] = ids[i];
    }
}

Step *step_new(PathContext *scope, const Path *path)
{
    Step *step = ARENA_NEW(scope->arena, Step, 1);
    *step = (Step){scope, path->axis, path->inverse, filter_get(scope, path->test)};
    if (step->axis == AXIS_SELF || step->axis == AXIS_JUMP)
        return step;
    for (size_t i = 0; i < scope->graph->n_layers; i++) {
        const Layer *layer = scope->graph->layers[i];
        Lane lane = {layer, index_left_by(layer, step->axis, step->inverse)};
        if (step->axis == AXIS_NEXT)
            list_predicates(step, &lane);
        if (step->axis != AXIS_NEXT || lane.n_predicates)
            step->lanes[step->n_lanes++] = lane;
    }
    return step;
}

bool step_is_void(const Step *step)
{
    if (step->filter->members && !step->filter->members->count)
        return true;
    return !step->n_lanes && step->axis != AXIS_SELF && step->axis != AXIS_JUMP;
}

bool step_reaches_predicates(const Step *step)
{
    return step->axis == (step->inverse ? AXIS_NODE : AXIS_EDGE);
}

static inline void reach(const Step *step, Reached *to, Stretch stretch)
{
    if (stretch.count == 1) {
        idset_add(&to->terms, stretch.ids[0]);
    } else if (stretch.count < LONG_STRETCH) {
        idset_add_all(&to->terms, stretch.ids, stretch.count);
        step->scope->work += stretch.count;
    } else {
        if (!to->put_off)
            to->put_off = g_array_new(FALSE, FALSE, sizeof(Stretch));
        g_array_append_val(to->put_off, stretch);
    }
}

static inline Stretch thirds_of(const Index *index, Range group)
{
    return (Stretch){index->third + group.begin, group.end - group.begin, group.end - group.begin};
}

/* All the subjects, or all the objects, of a predicate. */
static Stretch ends_of(const Layer *layer, Id predicate, bool subjects)
{
    const Index *pso = &layer->pso;
    size_t k = ids_lower_bound(pso->keys, 0, pso->n_keys, predicate);
    if (k == pso->n_keys || pso->keys[k] != predicate)
        return (Stretch){0};
    DistinctCounts spread = layer->predicate_ndv[k];
    return (Stretch){(subjects ? pso->second : pso->third) + pso->offsets[k],
                     pso->offsets[k + 1] - pso->offsets[k],
                     subjects ? spread.subjects : spread.objects};
}

static bool some_third_passes(const Step *step, const Index *index, Range group)
{
    for (uint32_t i = group.begin; i < group.end; i++, step->scope->work++)
        if (filter_accepts(step->filter, index->third[i]))
            return true;
    return false;
}

/* The axes `edge` and `node`. Going forward, `node` tests the second id of its index and leads to
 * the third; the other three test the third and lead to the second. */
static void follow_across(const Step *step, const Lane *lane, Id from, Reached *to)
{
    const Index *index = lane->index;
    if (step->filter->universal && !step_reaches_predicates(step)) {
        reach(step, to, ends_of(lane->layer, from, step->axis == AXIS_EDGE));
        return;
    }
    for (Range range = index_range(index, from); range.begin < range.end;) {
        Range group = {range.begin, group_end(index, range)};
        Id second = index->second[group.begin];
        if (step->axis != AXIS_NODE || step->inverse) {
            if (some_third_passes(step, index, group))
                idset_add(&to->terms, second);
        } else if (filter_accepts(step->filter, second)) {
            reach(step, to, thirds_of(index, group));
        }
        step->scope->work += LOOKUP_WORK / 4;
        range.begin = group.end;
    }
}

static inline void prefetch_ahead(const Step *step, const Lane *lane, const Id *from, size_t left)
{
    if (lane != step->lanes || left <= PREFETCH_AHEAD)
        return;
    step_prefetch(step, from[MIN(2 * PREFETCH_AHEAD, left - 1)], 0);
    step_prefetch(step, from[PREFETCH_AHEAD], 1);
}

/* Short stretches are gathered first, since a set takes many terms at once much faster. */
static void follow_next(const Step *step, const Lane *lane, const Id *from, size_t count,
                        Reached *to)
{
    Id gathered[GATHER_BATCH + SHORT_STRETCH];
    size_t n_gathered = 0;
    for (size_t i = 0; i < count; i++) {
        prefetch_ahead(step, lane, from + i, count - i);
        Range range = index_range(lane->index, from[i]);
        for (Range group; (group = lane_next_group(lane, &range)).end;) {
            if (group.end - group.begin > SHORT_STRETCH) {
                reach(step, to, thirds_of(lane->index, group));
                continue;
            }
            for (uint32_t at = group.begin; at < group.end; at++)
                gathered[n_gathered++] = lane->index->third[at];
            if (n_gathered >= GATHER_BATCH) {
                idset_add_all(&to->terms, gathered, n_gathered);
                step->scope->work += n_gathered;
                n_gathered = 0;
            }
        }
    }
    if (n_gathered)
        idset_add_all(&to->terms, gathered, n_gathered);
}

static void follow_lane(const Step *step, const Lane *lane, const Id *from, size_t count,
                        Reached *to)
{
    if (step->axis == AXIS_NEXT)
        follow_next(step, lane, from, count, to);
    for (size_t i = 0; i < count && step->axis != AXIS_NEXT; i++) {
        prefetch_ahead(step, lane, from + i, count - i);
        follow_across(step, lane, from[i], to);
    }
    step->scope->work += count * LOOKUP_WORK;
}

/* Leads to every term that passes the step's test. */
static void reach_passing(const Step *step, Reached *to)
{
    const PathContext *scope = step->scope;
    const FrozenSet *members = step->filter->members;
    if (members) {
        reach(step, to, (Stretch){members->ids, members->count, members->count});
    } else if (step->filter->universal) {
        to->everything = true;
    } else {
        g_auto(IdSet) all = {.list.budget = scope->budget};
        active_domain_collect(DOMAIN_TERMS, scope->graph, scope->context->terms, &all);
        size_t count = filter_keep(step->filter, all.list.ids, all.list.count);
        idset_add_all(&to->terms, all.list.ids, count);
        step->scope->work += all.list.count;
    }
}

void step_follow(const Step *step, const Id *from, size_t count, Reached *to)
{
    if (step->axis == AXIS_JUMP) {
        reach_passing(step, to);
    } else if (step->axis == AXIS_SELF) {
        Id passing[STEP_BATCH];
        memcpy(passing, from, count * sizeof(Id));
        idset_add_all(&to->terms, passing, filter_keep(step->filter, passing, count));
        step->scope->work += count * 2;
    }
    for (size_t i = 0; i < step->n_lanes; i++)
        follow_lane(step, &step->lanes[i], from, count, to);
}

static void follow_lane_everywhere(const Step *step, const Lane *lane, Reached *to)
{
    const Index *pso = &lane->layer->pso;
    if (step->axis == AXIS_NEXT) {
        for (size_t i = 0; i < lane->n_predicates; i++)
            reach(step, to, ends_of(lane->layer, lane->predicates[i], step->inverse));
    } else if (step->filter->universal && step_reaches_predicates(step)) {
        reach(step, to, (Stretch){pso->keys, pso->n_keys, pso->n_keys});
    } else {
        for (uint32_t k = 0; k < lane->index->n_keys && path_context_spend(step->scope, 1); k++)
            follow_across(step, lane, index_key(lane->index, k), to);
    }
}

void step_follow_everywhere(const Step *step, Reached *to)
{
    if (step->axis == AXIS_SELF || step->axis == AXIS_JUMP)
        reach_passing(step, to);
    for (size_t i = 0; i < step->n_lanes; i++)
        follow_lane_everywhere(step, &step->lanes[i], to);
}

void step_collect_starts(const Step *step, IdSet *into)
{
    for (const Lane *lane = step->lanes; lane < step->lanes + step->n_lanes; lane++) {
        if (step->axis != AXIS_NEXT)
            index_collect_keys(lane->index, into);
        for (size_t i = 0; i < lane->n_predicates; i++) {
            Stretch starts = ends_of(lane->layer, lane->predicates[i], !step->inverse);
            idset_add_all(into, starts.ids, starts.count);
        }
    }
}

void step_measure(const Step *step, double *starts, double *pairs)
{
    *starts = *pairs = 0;
    for (const Lane *lane = step->lanes; lane < step->lanes + step->n_lanes; lane++) {
        const Layer *layer = lane->layer;
        if (step->axis != AXIS_NEXT) {
            uint32_t keys = lane->index == &layer->spo   ? layer->ndv.subjects
                            : lane->index == &layer->ops ? layer->ndv.objects
                                                         : layer->pso.n_keys;
            *starts += keys;
            *pairs += step_reaches_predicates(step) ? keys : layer->n_triples;
        }
        for (size_t i = 0; i < lane->n_predicates; i++) {
            Stretch stretch = ends_of(layer, lane->predicates[i], !step->inverse);
            *starts += (double)stretch.distinct;
            *pairs += (double)stretch.count;
        }
    }
}
