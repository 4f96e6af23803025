#include "engine/path/step.h"

#include "engine/store/active_domain.h"

enum {
    SHORT_SLICE = 256,
    LONG_SLICE = 512,
    GATHER_BATCH = 512,
    PREFETCH_AHEAD = 8
};

static bool reads_indexes(const Step *step)
{
    return step->axis == AXIS_NEXT || step->axis == AXIS_EDGE || step->axis == AXIS_NODE;
}

static const Index *index_for(const Layer *layer, Axis axis, bool inverse)
{
    if (axis == AXIS_NEXT)
        return inverse ? &layer->ops : &layer->spo;
    if (axis == AXIS_EDGE)
        return inverse ? &layer->pso : &layer->spo;
    return inverse ? &layer->ops : &layer->pso;
}

/* Goes through the shorter of the filter's members and the layer's predicates. */
static void list_predicates(const Step *step, IndexAccess *access)
{
    const Index *pso = &access->layer->pso;
    const FrozenSet *members = step->filter->members;
    bool few = members && members->count < pso->n_keys;
    size_t count = few ? members->count : pso->n_keys;
    Id *ids = arena_copy(step->context->arena, few ? members->ids : pso->keys, count * sizeof(Id));
    access->predicates = ids;
    if (!few) {
        access->n_predicates = filter_keep(step->filter, ids, count);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        Range range = index_range(pso, ids[i]);
        if (range.begin < range.end)
            ids[access->n_predicates++] = ids[i];
    }
}

Step *step_new(PathContext *context, const Path *path)
{
    Step *step = ARENA_NEW(context->arena, Step, 1);
    *step = (Step){.context = context,
                   .axis = path->axis,
                   .inverse = path->inverse,
                   .filter = filter_get(context, path->test)};
    if (!reads_indexes(step))
        return step;
    for (size_t i = 0; i < context->graph->n_layers; i++) {
        const Layer *layer = context->graph->layers[i];
        IndexAccess access = {layer, index_for(layer, step->axis, step->inverse)};
        if (step->axis == AXIS_NEXT)
            list_predicates(step, &access);
        if (step->axis != AXIS_NEXT || access.n_predicates)
            step->accesses[step->n_accesses++] = access;
    }
    return step;
}

bool step_is_empty(const Step *step)
{
    if (step->filter->members && !step->filter->members->count)
        return true;
    return !step->n_accesses && reads_indexes(step);
}

bool step_reaches_predicates(const Step *step)
{
    return step->axis == (step->inverse ? AXIS_NODE : AXIS_EDGE);
}

static inline void visit(const Step *step, Visited *to, IdSlice slice)
{
    if (slice.count == 1) {
        idset_add(&to->terms, slice.ids[0]);
    } else if (slice.count < LONG_SLICE) {
        idset_add_all(&to->terms, slice.ids, slice.count);
        step->context->work += slice.count;
    } else {
        if (!to->deferred)
            to->deferred = g_array_new(FALSE, FALSE, sizeof(IdSlice));
        g_array_append_val(to->deferred, slice);
    }
}

static inline IdSlice thirds_of(const Index *index, Range group)
{
    return (IdSlice){index->third + group.begin, group.end - group.begin, group.end - group.begin};
}

/* All the subjects, or all the objects, of a predicate. */
static IdSlice ends_of(const Layer *layer, Id predicate, bool subjects)
{
    const Index *pso = &layer->pso;
    size_t k = ids_lower_bound(pso->keys, 0, pso->n_keys, predicate);
    if (k == pso->n_keys || pso->keys[k] != predicate)
        return (IdSlice){0};
    DistinctCounts ndv = layer->predicate_ndv[k];
    return (IdSlice){(subjects ? pso->second : pso->third) + pso->offsets[k],
                     pso->offsets[k + 1] - pso->offsets[k], subjects ? ndv.subjects : ndv.objects};
}

static bool some_third_passes(const Step *step, const Index *index, Range group)
{
    for (uint32_t i = group.begin; i < group.end; i++, step->context->work++)
        if (filter_accepts(step->filter, index->third[i]))
            return true;
    return false;
}

/* The axes `edge` and `node`. Going forward, `node` tests the second id of its index and leads to
 * the third; the other three test the third and lead to the second. */
static void follow_edge_or_node(const Step *step, const IndexAccess *access, Id from, Visited *to)
{
    const Index *index = access->index;
    if (step->filter->universal && !step_reaches_predicates(step)) {
        visit(step, to, ends_of(access->layer, from, step->axis == AXIS_EDGE));
        return;
    }
    for (Range range = index_range(index, from); range.begin < range.end;) {
        Range group = {range.begin, group_end(index, range)};
        Id second = index->second[group.begin];
        if (step->axis != AXIS_NODE || step->inverse) {
            if (some_third_passes(step, index, group))
                idset_add(&to->terms, second);
        } else if (filter_accepts(step->filter, second)) {
            visit(step, to, thirds_of(index, group));
        }
        step->context->work += LOOKUP_WORK / 4;
        range.begin = group.end;
    }
}

static inline void prefetch_ahead(const Step *step, const IndexAccess *access, const Id *from,
                                  size_t left)
{
    if (access != step->accesses || left <= PREFETCH_AHEAD)
        return;
    step_prefetch(step, from[MIN(2 * PREFETCH_AHEAD, left - 1)], 0);
    step_prefetch(step, from[PREFETCH_AHEAD], 1);
}

/* Short slices are gathered first, since a set takes many terms at once much faster. */
static void follow_next(const Step *step, const IndexAccess *access, const Id *from, size_t count,
                        Visited *to)
{
    Id gathered[GATHER_BATCH + SHORT_SLICE];
    size_t n_gathered = 0;
    for (size_t i = 0; i < count; i++) {
        prefetch_ahead(step, access, from + i, count - i);
        Range range = index_range(access->index, from[i]);
        for (Range group; (group = access_next_group(access, &range)).end;) {
            if (group.end - group.begin > SHORT_SLICE) {
                visit(step, to, thirds_of(access->index, group));
                continue;
            }
            for (uint32_t at = group.begin; at < group.end; at++)
                gathered[n_gathered++] = access->index->third[at];
            if (n_gathered >= GATHER_BATCH) {
                idset_add_all(&to->terms, gathered, n_gathered);
                step->context->work += n_gathered;
                n_gathered = 0;
            }
        }
    }
    if (n_gathered)
        idset_add_all(&to->terms, gathered, n_gathered);
}

static void follow_access(const Step *step, const IndexAccess *access, const Id *from, size_t count,
                          Visited *to)
{
    if (step->axis == AXIS_NEXT)
        follow_next(step, access, from, count, to);
    for (size_t i = 0; i < count && step->axis != AXIS_NEXT; i++) {
        prefetch_ahead(step, access, from + i, count - i);
        follow_edge_or_node(step, access, from[i], to);
    }
    step->context->work += count * LOOKUP_WORK;
}

/* Leads to every term that passes the step's test. */
static void visit_passing(const Step *step, Visited *to)
{
    const PathContext *context = step->context;
    const FrozenSet *members = step->filter->members;
    if (members) {
        visit(step, to, (IdSlice){members->ids, members->count, members->count});
    } else if (step->filter->universal) {
        to->everything = true;
    } else {
        g_auto(IdSet) all = {.list.budget = context->budget};
        active_domain_collect(DOMAIN_TERMS, context->graph, context->terms, &all);
        const PatternRewriter *rewriter = context->context->rewriter;
        if (rewriter)
            idset_add_all(&all, rewriter->constants, rewriter->n_constants);
        size_t count = filter_keep(step->filter, all.list.ids, all.list.count);
        idset_add_all(&to->terms, all.list.ids, count);
        step->context->work += all.list.count;
    }
}

static void follow_call(const Step *step, RelationCall call, IdSet *into)
{
    PathContext *context = step->context;
    const PatternRewriter *rewriter = context->context->rewriter;
    call.relation = step->filter->test->relation;
    path_context_spend(context, rewriter->follow(rewriter->data, &call, context->graph, into));
}

static void follow_alias(const Step *step, const Id *from, size_t count, Visited *to)
{
    const Equality *equality = step->context->graph->equality;
    for (size_t i = 0; i < count; i++) {
        if (step->inverse) {
            Names names = equality_names(equality, &from[i], OBJECT_KINDS);
            visit(step, to, (IdSlice){names.ids, names.count, names.count});
        } else {
            idset_add(&to->terms, equality_representative(equality, from[i]));
        }
    }
    step->context->work += count * 2;
}

void step_follow(const Step *step, const Id *from, size_t count, Visited *to)
{
    if (step->axis == AXIS_ALIAS) {
        follow_alias(step, from, count, to);
    } else if (step->axis == AXIS_CALL) {
        follow_call(step, (RelationCall){.backward = step->inverse, .from = from, .count = count},
                    &to->terms);
    } else if (step->axis == AXIS_JUMP) {
        visit_passing(step, to);
    } else if (step->axis == AXIS_SELF) {
        Id passing[STEP_BATCH];
        memcpy(passing, from, count * sizeof(Id));
        idset_add_all(&to->terms, passing, filter_keep(step->filter, passing, count));
        step->context->work += count * 2;
    }
    for (size_t i = 0; i < step->n_accesses; i++)
        follow_access(step, &step->accesses[i], from, count, to);
}

static void follow_access_everywhere(const Step *step, const IndexAccess *access, Visited *to)
{
    const Index *pso = &access->layer->pso;
    if (step->axis == AXIS_NEXT) {
        for (size_t i = 0; i < access->n_predicates; i++)
            visit(step, to, ends_of(access->layer, access->predicates[i], step->inverse));
    } else if (step->filter->universal && step_reaches_predicates(step)) {
        visit(step, to, (IdSlice){pso->keys, pso->n_keys, pso->n_keys});
    } else {
        for (uint32_t k = 0; k < access->index->n_keys && path_context_spend(step->context, 1); k++)
            follow_edge_or_node(step, access, index_key(access->index, k), to);
    }
}

void step_follow_everywhere(const Step *step, Visited *to)
{
    if (step->axis == AXIS_SELF || step->axis == AXIS_JUMP || step->axis == AXIS_ALIAS)
        visit_passing(step, to);
    if (step->axis == AXIS_CALL)
        follow_call(step, (RelationCall){.backward = step->inverse}, &to->terms);
    for (size_t i = 0; i < step->n_accesses; i++)
        follow_access_everywhere(step, &step->accesses[i], to);
}

void step_collect_starts(const Step *step, IdSet *into)
{
    if (step->axis == AXIS_CALL)
        follow_call(step, (RelationCall){.backward = !step->inverse, .all_pairs = true}, into);
    for (const IndexAccess *access = step->accesses; access < step->accesses + step->n_accesses;
         access++) {
        if (step->axis != AXIS_NEXT)
            index_collect_keys(access->index, into);
        for (size_t i = 0; i < access->n_predicates; i++) {
            IdSlice starts = ends_of(access->layer, access->predicates[i], !step->inverse);
            idset_add_all(into, starts.ids, starts.count);
        }
    }
}

void step_measure(const Step *step, double *starts, double *pairs)
{
    *starts = *pairs = 0;
    if (step->axis == AXIS_CALL) /* Unknown before it has run, so it should run late, and bound. */
        *starts = *pairs = (double)active_domain_size_bound(step->context->graph);
    for (const IndexAccess *access = step->accesses; access < step->accesses + step->n_accesses;
         access++) {
        const Layer *layer = access->layer;
        if (step->axis != AXIS_NEXT) {
            uint32_t keys = access->index == &layer->spo   ? layer->ndv.subjects
                            : access->index == &layer->ops ? layer->ndv.objects
                                                           : layer->pso.n_keys;
            *starts += keys;
            *pairs += step_reaches_predicates(step) ? keys : layer->n_triples;
        }
        for (size_t i = 0; i < access->n_predicates; i++) {
            IdSlice slice = ends_of(layer, access->predicates[i], !step->inverse);
            *starts += (double)slice.distinct;
            *pairs += (double)slice.count;
        }
    }
}
