/* One step along an axis, bound to the indexes of one graph: the edge relation of a search.
 *
 * Following it costs an index lookup for each term and layer, plus the triples that it reads.
 *
 * Example: `next::p` reads SPO: from the term s it narrows the range of s to the predicate p,
 * and visits the objects. Its inverse reads OPS. */
#pragma once

#include "engine/path/filter.h"

/* A step's access path in one layer: the index that is sorted by the term that the step leaves. */
typedef struct {
    const Layer *layer;
    const Index *index;
    size_t n_predicates; /* `next` only: the layer's predicates that pass, ascending. */
    const Id *predicates;
} IndexAccess;

typedef struct {
    PathContext *context;
    Axis axis;
    bool inverse;
    TermFilter *filter;
    size_t n_accesses; /* One for each layer that a `next`, `edge` or `node` step can use. */
    IndexAccess accesses[GRAPH_MAX_LAYERS];
} Step;

/* A slice of an index column. It may repeat ids. */
typedef struct {
    const Id *ids;
    size_t count;
    size_t distinct;
} IdSlice;

/* The visited set of one NFA state. Long slices are deferred, so that a search that stops early, or
 * only estimates its size, does not read them. */
typedef struct {
    IdSet terms;
    bool everything;
    GArray *deferred; /* Of IdSlice, or NULL. */
} Visited;

enum {
    STEP_BATCH = 256
};

/* `path` is a PATH_STEP. The context owns the result. */
Step *step_new(PathContext *context, const Path *path);

/* Whether it leads nowhere on this graph. */
bool step_is_empty(const Step *step);

/* Whether it leads to predicates, of which graphs have few. */
bool step_reaches_predicates(const Step *step);

/* Follows the step from up to STEP_BATCH terms, which do not lie in `to`. */
void step_follow(const Step *step, const Id *from, size_t count, Visited *to);
void step_follow_everywhere(const Step *step, Visited *to);

/* For a call or a step with accesses: adds all the terms that it can leave, and perhaps others. */
void step_collect_starts(const Step *step, IdSet *into);

/* For the same steps: about how many terms it can leave, and how many pairs it has. */
void step_measure(const Step *step, double *starts, double *pairs);

/* For a step with accesses: hints that it will soon be followed from `term`. A look-up misses the
 * cache twice in a row, so call `stage` 0 well ahead, and 1 later. */
static inline void step_prefetch(const Step *step, Id term, int stage)
{
    const Index *index = step->accesses[0].index;
    if (index->keys || term >= index->n_keys)
        return;
    if (stage == 0) {
        __builtin_prefetch(index->offsets + term);
    } else {
        __builtin_prefetch(index->second + index->offsets[term]);
        __builtin_prefetch(index->second + MAX(index->offsets[term + 1], 1) - 1);
        __builtin_prefetch(index->third + index->offsets[term]);
    }
}

/* The end of the triples of `range` that share the second id of its first one. */
static inline uint32_t group_end(const Index *index, Range range)
{
    Id second = index->second[range.begin];
    uint32_t near = MIN(range.end, range.begin + 8);
    for (uint32_t i = range.begin + 1; i < near; i++)
        if (index->second[i] != second)
            return i;
    return (uint32_t)ids_lower_bound(index->second, near, range.end, second + 1);
}

/* For the axis `next`: the first group of `*range` whose predicate passes, which it cuts off
 * `*range`; empty when there is none. It is a leapfrog intersection, so its cost follows the
 * shorter list. */
static inline Range access_next_group(const IndexAccess *access, Range *range)
{
    const Index *index = access->index;
    while (range->begin < range->end) {
        Id have = index->second[range->begin];
        size_t at = ids_lower_bound(access->predicates, 0, access->n_predicates, have);
        if (at == access->n_predicates)
            break;
        if (access->predicates[at] == have) {
            Range group = {range->begin, range->end};
            if (index->second[range->end - 1] != have)
                group.end = group_end(index, *range);
            range->begin = at + 1 == access->n_predicates ? range->end : group.end;
            return group;
        }
        range->begin = (uint32_t)ids_lower_bound(index->second, range->begin + 1, range->end,
                                                 access->predicates[at]);
    }
    return (Range){0, 0};
}
