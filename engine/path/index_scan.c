#include "engine/path/index_scan.h"

enum {
    MERGE_BATCH = 1024
};

/* A sorted run: the unread pairs of one predicate in one layer. */
typedef struct {
    uint64_t head; /* Its first pair. */
    const Id *subjects, *objects;
    size_t count;
} Run;

/* Where the last probe ended. A join probes with one fixed term and many others, mostly ascending.
 */
typedef struct {
    Id last_probed; /* This end's term in the last probe. */
    Id term;        /* The term whose triples `group` holds. */
    Range group;
    uint32_t position;
} ProbeCursor;

struct IndexScan {
    Step steps[2];          /* Forward and backward. */
    bool single;            /* It has one predicate, in one layer. */
    ProbeCursor cursors[2]; /* For each end, if `single`. */
    IdSet *merged;
    Run *runs; /* A binary min-heap, by `head`. */
    size_t n_runs;
    uint64_t last; /* The pair that the scan gave last. */
    Id *batch;     /* Subjects, then objects. */
};

IndexScan *index_scan_new(const Step *step)
{
    IndexScan *scan = ARENA_NEW(step->context->arena, IndexScan, 1);
    Step *back = &scan->steps[true];
    scan->steps[false] = *back = *step;
    back->inverse = !step->inverse;
    for (IndexAccess *access = back->accesses; access < back->accesses + back->n_accesses; access++)
        access->index = back->inverse ? &access->layer->ops : &access->layer->spo;
    scan->single = step->n_accesses == 1 && step->accesses->n_predicates == 1;
    scan->merged = path_context_new_set(step->context);
    return scan;
}

const Step *index_scan_step(const IndexScan *scan, bool backward)
{
    return &scan->steps[backward];
}

static inline Range only_group(const IndexAccess *access, Id term)
{
    return index_narrow(access->index, index_range(access->index, term), access->predicates[0]);
}

static Ids union_groups(IndexScan *scan, const Step *step, Id term)
{
    Ids first = {0};
    bool merging = false;
    for (const IndexAccess *access = step->accesses; access < step->accesses + step->n_accesses;
         access++) {
        Range range = index_range(access->index, term);
        for (Range group; (group = access_next_group(access, &range)).end;) {
            Ids ids = {access->index->third + group.begin, group.end - group.begin};
            if (!first.count) {
                first = ids;
                continue;
            }
            if (!merging) {
                idset_reset(scan->merged);
                idset_add_all(scan->merged, first.ids, first.count);
            }
            merging = true;
            idset_add_all(scan->merged, ids.ids, ids.count);
        }
    }
    return merging ? (Ids){scan->merged->list.ids, scan->merged->list.count} : first;
}

Ids index_scan_from(IndexScan *scan, Id term, bool backward)
{
    const Step *step = &scan->steps[backward];
    if (!scan->single)
        return union_groups(scan, step, term);
    Range group = only_group(step->accesses, term);
    return (Ids){step->accesses->index->third + group.begin, group.end - group.begin};
}

size_t index_scan_fan_out(const IndexScan *scan, Id term, bool backward)
{
    const Step *step = &scan->steps[backward];
    size_t count = 0;
    for (const IndexAccess *access = step->accesses; access < step->accesses + step->n_accesses;
         access++) {
        Range range = index_range(access->index, term);
        for (Range group; (group = access_next_group(access, &range)).end;)
            count += group.end - group.begin;
    }
    return count;
}

/* Galloping search from the last position. It restarts if the terms do not ascend. */
static inline bool gallop_to(ProbeCursor *cursor, const Id *ids, Id term)
{
    uint32_t begin = cursor->position;
    if (begin > cursor->group.begin && ids[begin - 1] >= term)
        begin = cursor->group.begin;
    size_t stride = 8;
    for (; begin + stride < cursor->group.end && ids[begin + stride - 1] < term; stride *= 2)
        begin += (uint32_t)stride;
    size_t at = ids_lower_bound(ids, begin, MIN(begin + stride, cursor->group.end), term);
    cursor->position = (uint32_t)at;
    return at < cursor->group.end && ids[at] == term;
}

/* Probes from the end that repeats, or else from the subject, which usually has fewer triples. */
static bool probe_single(IndexScan *scan, const Id ends[2])
{
    bool inverse = scan->steps[false].inverse;
    bool backward = ends[inverse] == scan->cursors[inverse].last_probed     ? inverse
                    : ends[!inverse] == scan->cursors[!inverse].last_probed ? !inverse
                                                                            : inverse;
    ProbeCursor *cursor = &scan->cursors[backward];
    const IndexAccess *access = scan->steps[backward].accesses;
    scan->cursors[false].last_probed = ends[false];
    scan->cursors[true].last_probed = ends[true];
    if (cursor->term != ends[backward]) {
        cursor->term = ends[backward];
        cursor->group = only_group(access, cursor->term);
        cursor->position = cursor->group.begin;
    }
    return gallop_to(cursor, access->index->third, ends[!backward]);
}

bool index_scan_holds(IndexScan *scan, Id from, Id to)
{
    const Id ends[] = {from, to};
    if (scan->single)
        return probe_single(scan, ends);
    bool inverse = scan->steps[false].inverse;
    const Step *step = &scan->steps[inverse];
    for (const IndexAccess *access = step->accesses; access < step->accesses + step->n_accesses;
         access++) {
        Range range = index_range(access->index, ends[inverse]);
        for (Range group; (group = access_next_group(access, &range)).end;)
            if (index_holds(access->index, group, ends[!inverse]))
                return true;
    }
    return false;
}

static uint64_t pair_at(const Run *run, size_t i)
{
    return (uint64_t)run->subjects[i] << 32U | run->objects[i];
}

static void sift_down(IndexScan *scan, size_t at)
{
    Run *heap = scan->runs;
    Run moving = heap[at];
    for (size_t child; (child = at * 2 + 1) < scan->n_runs; at = child) {
        child += child + 1 < scan->n_runs && heap[child + 1].head < heap[child].head;
        if (moving.head <= heap[child].head)
            break;
        heap[at] = heap[child];
    }
    heap[at] = moving;
}

void index_scan_start(IndexScan *scan)
{
    const Step *step = &scan->steps[false];
    size_t count = 0;
    for (size_t i = 0; i < step->n_accesses; i++)
        count += step->accesses[i].n_predicates;
    if (!scan->runs)
        scan->runs = ARENA_NEW(step->context->arena, Run, count);
    if (!scan->batch && count > 1)
        scan->batch = ARENA_NEW(step->context->arena, Id, 2 * MERGE_BATCH);
    scan->n_runs = 0;
    scan->last = 0;
    for (const IndexAccess *access = step->accesses; access < step->accesses + step->n_accesses;
         access++) {
        const Index *pso = &access->layer->pso;
        for (size_t i = 0; i < access->n_predicates; i++) {
            Range range = index_range(pso, access->predicates[i]);
            Run *run = &scan->runs[scan->n_runs++];
            *run = (Run){.subjects = pso->second + range.begin,
                         .objects = pso->third + range.begin,
                         .count = range.end - range.begin};
            run->head = pair_at(run, 0);
        }
    }
    for (size_t i = scan->n_runs / 2; i-- > 0;)
        sift_down(scan, i);
}

static void consume(IndexScan *scan, size_t count)
{
    Run *top = scan->runs;
    scan->last = pair_at(top, count - 1);
    top->subjects += count;
    top->objects += count;
    top->count -= count;
    if (top->count)
        top->head = pair_at(top, 0);
    else
        *top = scan->runs[--scan->n_runs];
    sift_down(scan, 0);
}

/* Fills the batch by merging while there are several runs, and returns its size. */
static size_t merge(IndexScan *scan)
{
    const Run *heap = scan->runs;
    size_t size = 0;
    while (scan->n_runs > 1 && size < MERGE_BATCH) {
        uint64_t next_head = scan->n_runs > 2 ? MIN(heap[1].head, heap[2].head) : heap[1].head;
        size_t taken = heap->head == scan->last;
        for (; taken < heap->count && size < MERGE_BATCH && pair_at(heap, taken) <= next_head;
             taken++) {
            scan->batch[size] = heap->subjects[taken];
            scan->batch[MERGE_BATCH + size++] = heap->objects[taken];
        }
        consume(scan, taken);
    }
    return size;
}

bool index_scan_next(IndexScan *scan, MatchBatch *matches)
{
    bool inverse = scan->steps[false].inverse;
    const Run *top = scan->runs;
    *matches = (MatchBatch){.count = merge(scan)};
    if (matches->count) {
        matches->columns[near_end(inverse)] = scan->batch;
        matches->columns[far_end(inverse)] = scan->batch + MERGE_BATCH;
        return true;
    }
    if (scan->n_runs && top->head == scan->last)
        consume(scan, 1);
    if (!scan->n_runs)
        return false;
    matches->count = top->count;
    matches->columns[near_end(inverse)] = top->subjects;
    matches->columns[far_end(inverse)] = top->objects;
    scan->n_runs = 0;
    return true;
}
