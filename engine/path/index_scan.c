#include "engine/path/index_scan.h"

enum {
    MERGE_BATCH = 1024
};

/* What is left of the pairs of one predicate in one layer, in order. */
typedef struct {
    uint64_t head; /* Its first pair. */
    const Id *subjects, *objects;
    size_t count;
} Strand;

/* A join tests one term against many in a row, mostly ascending: with the place kept, those tests
 * are a merge of two sorted lists. */
typedef struct {
    Id asked; /* In the last test. */
    Id term;  /* Whose triples `group` is. */
    Range group;
    uint32_t position;
} Recent;

struct Link {
    Step steps[2];    /* Forward and backward. */
    bool single;      /* It has one predicate, in one layer. */
    Recent recent[2]; /* For each end of a single link. */
    IdSet *merged;
    Strand *strands; /* A heap, by `head`. */
    size_t n_strands;
    uint64_t last; /* The pair that the scan gave last. */
    Id *batch;     /* Subjects, then objects. */
};

Link *link_new(const Step *step)
{
    Link *link = ARENA_NEW(step->scope->arena, Link, 1);
    Step *back = &link->steps[true];
    link->steps[false] = *back = *step;
    back->inverse = !step->inverse;
    for (Lane *lane = back->lanes; lane < back->lanes + back->n_lanes; lane++)
        lane->index = back->inverse ? &lane->layer->ops : &lane->layer->spo;
    link->single = step->n_lanes == 1 && step->lanes->n_predicates == 1;
    link->merged = path_context_new_set(step->scope);
    return link;
}

const Step *link_step(const Link *link, bool backward)
{
    return &link->steps[backward];
}

static inline Range only_group(const Lane *lane, Id term)
{
    return index_narrow(lane->index, index_range(lane->index, term), lane->predicates[0]);
}

static Ids gather(Link *link, const Step *step, Id term)
{
    Ids first = {0};
    bool merging = false;
    for (const Lane *lane = step->lanes; lane < step->lanes + step->n_lanes; lane++) {
        Range range = index_range(lane->index, term);
        for (Range group; (group = lane_next_group(lane, &range)).end;) {
            Ids ids = {lane->index->third + group.begin, group.end - group.begin};
            if (!first.count) {
                first = ids;
                continue;
            }
            if (!merging) {
                idset_reset(link->merged);
                idset_add_all(link->merged, first.ids, first.count);
            }
            merging = true;
            idset_add_all(link->merged, ids.ids, ids.count);
        }
    }
    return merging ? (Ids){link->merged->list.ids, link->merged->list.count} : first;
}

Ids link_from(Link *link, Id term, bool backward)
{
    const Step *step = &link->steps[backward];
    if (!link->single)
        return gather(link, step, term);
    Range group = only_group(step->lanes, term);
    return (Ids){step->lanes->index->third + group.begin, group.end - group.begin};
}

size_t link_fan_out(const Link *link, Id term, bool backward)
{
    const Step *step = &link->steps[backward];
    size_t count = 0;
    for (const Lane *lane = step->lanes; lane < step->lanes + step->n_lanes; lane++) {
        Range range = index_range(lane->index, term);
        for (Range group; (group = lane_next_group(lane, &range)).end;)
            count += group.end - group.begin;
    }
    return count;
}

/* Goes on from the last position, by doubling strides, while the terms ascend. */
static inline bool recent_holds(Recent *recent, const Id *ids, Id term)
{
    uint32_t begin = recent->position;
    if (begin > recent->group.begin && ids[begin - 1] >= term)
        begin = recent->group.begin;
    size_t stride = 8;
    for (; begin + stride < recent->group.end && ids[begin + stride - 1] < term; stride *= 2)
        begin += (uint32_t)stride;
    size_t at = ids_lower_bound(ids, begin, MIN(begin + stride, recent->group.end), term);
    recent->position = (uint32_t)at;
    return at < recent->group.end && ids[at] == term;
}

/* Looks from the end that repeats, or else from the subject, whose triples are mostly fewer. */
static bool single_holds(Link *link, const Id ends[2])
{
    bool turned = link->steps[false].inverse;
    bool backward = ends[turned] == link->recent[turned].asked     ? turned
                    : ends[!turned] == link->recent[!turned].asked ? !turned
                                                                   : turned;
    Recent *recent = &link->recent[backward];
    const Lane *lane = link->steps[backward].lanes;
    link->recent[false].asked = ends[false];
    link->recent[true].asked = ends[true];
    if (recent->term != ends[backward]) {
        recent->term = ends[backward];
        recent->group = only_group(lane, recent->term);
        recent->position = recent->group.begin;
    }
    return recent_holds(recent, lane->index->third, ends[!backward]);
}

bool link_holds(Link *link, Id from, Id to)
{
    const Id ends[] = {from, to};
    if (link->single)
        return single_holds(link, ends);
    bool turned = link->steps[false].inverse;
    const Step *step = &link->steps[turned];
    for (const Lane *lane = step->lanes; lane < step->lanes + step->n_lanes; lane++) {
        Range range = index_range(lane->index, ends[turned]);
        for (Range group; (group = lane_next_group(lane, &range)).end;)
            if (index_holds(lane->index, group, ends[!turned]))
                return true;
    }
    return false;
}

static uint64_t pair_at(const Strand *strand, size_t i)
{
    return (uint64_t)strand->subjects[i] << 32U | strand->objects[i];
}

static void sift_down(Link *link, size_t at)
{
    Strand *heap = link->strands;
    Strand moving = heap[at];
    for (size_t child; (child = at * 2 + 1) < link->n_strands; at = child) {
        child += child + 1 < link->n_strands && heap[child + 1].head < heap[child].head;
        if (moving.head <= heap[child].head)
            break;
        heap[at] = heap[child];
    }
    heap[at] = moving;
}

void link_scan_start(Link *link)
{
    const Step *step = &link->steps[false];
    size_t count = 0;
    for (size_t i = 0; i < step->n_lanes; i++)
        count += step->lanes[i].n_predicates;
    if (!link->strands)
        link->strands = ARENA_NEW(step->scope->arena, Strand, count);
    if (!link->batch && count > 1)
        link->batch = ARENA_NEW(step->scope->arena, Id, 2 * MERGE_BATCH);
    link->n_strands = 0;
    link->last = 0;
    for (const Lane *lane = step->lanes; lane < step->lanes + step->n_lanes; lane++) {
        const Index *pso = &lane->layer->pso;
        for (size_t i = 0; i < lane->n_predicates; i++) {
            Range range = index_range(pso, lane->predicates[i]);
            Strand *strand = &link->strands[link->n_strands++];
            *strand = (Strand){0, pso->second + range.begin, pso->third + range.begin,
                               range.end - range.begin};
            strand->head = pair_at(strand, 0);
        }
    }
    for (size_t i = link->n_strands / 2; i-- > 0;)
        sift_down(link, i);
}

static void consume(Link *link, size_t count)
{
    Strand *top = link->strands;
    link->last = pair_at(top, count - 1);
    top->subjects += count;
    top->objects += count;
    top->count -= count;
    if (top->count)
        top->head = pair_at(top, 0);
    else
        *top = link->strands[--link->n_strands];
    sift_down(link, 0);
}

/* Fills the batch from the strands while there are several, and returns its size. */
static size_t merge(Link *link)
{
    const Strand *heap = link->strands;
    size_t size = 0;
    while (link->n_strands > 1 && size < MERGE_BATCH) {
        uint64_t rival = link->n_strands > 2 ? MIN(heap[1].head, heap[2].head) : heap[1].head;
        size_t taken = heap->head == link->last;
        for (; taken < heap->count && size < MERGE_BATCH && pair_at(heap, taken) <= rival;
             taken++) {
            link->batch[size] = heap->subjects[taken];
            link->batch[MERGE_BATCH + size++] = heap->objects[taken];
        }
        consume(link, taken);
    }
    return size;
}

bool link_scan_next(Link *link, MatchBatch *matches)
{
    bool turned = link->steps[false].inverse;
    const Strand *top = link->strands;
    *matches = (MatchBatch){.count = merge(link)};
    if (matches->count) {
        matches->columns[near_end(turned)] = link->batch;
        matches->columns[far_end(turned)] = link->batch + MERGE_BATCH;
        return true;
    }
    if (link->n_strands && top->head == link->last)
        consume(link, 1);
    if (!link->n_strands)
        return false;
    matches->count = top->count;
    matches->columns[near_end(turned)] = top->subjects;
    matches->columns[far_end(turned)] = top->objects;
    link->n_strands = 0;
    return true;
}
