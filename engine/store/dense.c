/* Builds dense CSR indexes by parallel counting sort, for triples that use most of the ids. Time
 * and memory are O(n + highest id).
 *
 * A pass is a histogram of the keys, a prefix sum and a scatter. Its input is split into slices,
 * each with its own counters, so threads need no locks and the pass is stable. The first pass
 * groups by subject, and each group is then sorted. A pass by predicate turns SPO into PSO, and a
 * pass by object turns PSO into OPS.
 *
 * Example: the keys [2, 0, 2, 1] have the histogram [1, 1, 2] and the offsets [0, 1, 2, 4], and are
 * scattered to the positions [2, 0, 3, 1]. */
#include "engine/base/pages.h"
#include "engine/store/build.h"

#include <string.h>

enum {
    MAX_SLICES = 16,
    MIN_SLICE_TRIPLES = 1 << 15,
    PADDING = 32, /* Unused counters between the slices, against false sharing. */
    BLOCK_KEYS = 1 << 10,
    BLOCKS_PER_TASK = 64,
    INSERTION_SORT_MAX = 40,
};

typedef struct {
    uint32_t n_keys, n_triples;
} Extent;

/* One counting sort of `count` triples. They come from `triples`, or else from the index `from`. */
typedef struct {
    const Triple *triples;
    const IndexBuilder *from;
    const Id *key, *other; /* The column of `from` to sort by, and its other column. */
    size_t count, n_keys, n_slices;
    uint32_t *cursors; /* For each slice and key: first a count, then where the next one goes. */
    IndexBuilder *to;
    ThreadPool *pool;

    /* A slice often has no triple in a whole block of keys, whose cursors then stay untouched. */
    size_t n_blocks;
    uint32_t *totals; /* For each slice and block. */
    Extent *before;   /* For each block: the keys and triples in earlier blocks. */
} Pass;

/* A range of keys, and the cursors of the slices that have a triple in it. */
typedef struct {
    Range keys;
    uint32_t n_triples;
    size_t n_slices;
    uint32_t *cursors[MAX_SLICES];
} Block;

static size_t count_slices(size_t count)
{
    return CLAMP(count / MIN_SLICE_TRIPLES, 1, MIN(parallel_workers(), MAX_SLICES));
}

static Range slice_of(size_t count, size_t n_slices, size_t slice)
{
    return (Range){(uint32_t)((uint64_t)count * slice / n_slices),
                   (uint32_t)((uint64_t)count * (slice + 1) / n_slices)};
}

static uint32_t *cursors_of(const Pass *pass, size_t slice)
{
    return pass->cursors + slice * (pass->n_keys + PADDING);
}

static uint32_t *totals_of(const Pass *pass, size_t slice)
{
    return pass->totals + slice * (pass->n_blocks + PADDING);
}

static void count_keys(void *data, size_t slice, unsigned worker)
{
    const Pass *pass = data;
    Range range = slice_of(pass->count, pass->n_slices, slice);
    uint32_t *counts = cursors_of(pass, slice);
    uint32_t *totals = totals_of(pass, slice);
    for (size_t i = range.begin; i < range.end; i++) {
        Id key = pass->triples ? pass->triples[i].s : pass->key[i];
        counts[key]++;
        totals[key / BLOCK_KEYS]++;
    }
}

static Block block_at(const Pass *pass, size_t index)
{
    Block block = {{(Id)(index * BLOCK_KEYS), (Id)MIN((index + 1) * BLOCK_KEYS, pass->n_keys)}};
    for (size_t slice = 0; slice < pass->n_slices; slice++) {
        uint32_t total = totals_of(pass, slice)[index];
        block.n_triples += total;
        if (total)
            block.cursors[block.n_slices++] = cursors_of(pass, slice);
    }
    return block;
}

static uint32_t count_used_keys(const Block *block)
{
    uint32_t used = 0;
    for (size_t key = block->keys.begin; block->n_triples && key < block->keys.end; key++) {
        uint32_t any = 0;
        for (size_t slice = 0; slice < block->n_slices; slice++)
            any |= block->cursors[slice][key];
        used += any != 0;
    }
    return used;
}

/* Turns the counts into cursors, and notes where each key starts, and where the last ends. */
static void find_starts(const Block *block, uint32_t total, uint32_t starts[BLOCK_KEYS + 1])
{
    size_t n_keys = block->keys.end - block->keys.begin;
    uint32_t counts[BLOCK_KEYS];
    memset(counts, 0, n_keys * sizeof *counts);
    for (size_t slice = 0; slice < block->n_slices; slice++) {
        uint32_t *cursors = block->cursors[slice] + block->keys.begin;
        for (size_t i = 0; i < n_keys; i++) {
            counts[i] += cursors[i];
            cursors[i] = counts[i] - cursors[i];
        }
    }
    for (size_t i = 0; i < n_keys; total += counts[i++])
        starts[i] = total;
    starts[n_keys] = total;
    for (size_t slice = 0; slice < block->n_slices; slice++) {
        uint32_t *cursors = block->cursors[slice] + block->keys.begin;
        for (size_t i = 0; i < n_keys; i++)
            cursors[i] += starts[i];
    }
}

static void prefix_sum_block(const IndexBuilder *to, const Block *block, Extent before)
{
    size_t n_keys = block->keys.end - block->keys.begin;
    uint32_t starts[BLOCK_KEYS + 1];
    find_starts(block, before.n_triples, starts);
    if (!to->keys)
        memcpy(to->offsets + before.n_keys, starts, n_keys * sizeof *starts);
    for (size_t i = 0; to->keys && i < n_keys; i++) {
        if (starts[i] < starts[i + 1]) {
            to->keys[before.n_keys] = (Id)(block->keys.begin + i);
            to->offsets[before.n_keys++] = starts[i];
        }
    }
}

static void prefix_sum_blocks(void *data, size_t task, unsigned worker)
{
    const Pass *pass = data;
    size_t end = MIN((task + 1) * BLOCKS_PER_TASK, pass->n_blocks);
    for (size_t i = task * BLOCKS_PER_TASK; i < end; i++) {
        Block block = block_at(pass, i);
        if (block.n_triples || !pass->to->keys)
            prefix_sum_block(pass->to, &block, pass->before[i]);
    }
}

static void prefix_sum(Pass *pass, bool dense, Budget *budget)
{
    Extent all = {0};
    for (size_t i = 0; i < pass->n_blocks; i++) {
        Block block = block_at(pass, i);
        pass->before[i] = all;
        all.n_keys += dense ? block.keys.end - block.keys.begin : count_used_keys(&block);
        all.n_triples += block.n_triples;
    }
    index_builder_resize(pass->to, all.n_keys, dense, all.n_triples, budget);
    const IndexBuilder *to = pass->to;
    pages_touch(to->offsets, (size_t)(to->third + to->n_triples - to->offsets) * sizeof(Id),
                pass->pool);
    thread_pool_run(pass->pool, pass->n_blocks / BLOCKS_PER_TASK + 1, prefix_sum_blocks, pass);
    to->offsets[all.n_keys] = all.n_triples;
}

static void scatter_triples(void *data, size_t slice, unsigned worker)
{
    const Pass *pass = data;
    Range range = slice_of(pass->count, pass->n_slices, slice);
    uint32_t *cursors = cursors_of(pass, slice);
    for (size_t i = range.begin; i < range.end; i++) {
        Triple triple = pass->triples[i];
        uint32_t at = cursors[triple.s]++;
        pass->to->second[at] = triple.p;
        pass->to->third[at] = triple.o;
    }
}

static void scatter_index(void *data, size_t slice, unsigned worker)
{
    const Pass *pass = data;
    const IndexBuilder *from = pass->from;
    Range range = slice_of(pass->count, pass->n_slices, slice);
    uint32_t *cursors = cursors_of(pass, slice);
    size_t k = ids_lower_bound(from->offsets, 0, from->n_keys, range.begin + 1) - 1;
    for (size_t i = range.begin; i < range.end; k++) {
        Id first = from->keys ? from->keys[k] : (Id)k;
        for (size_t end = MIN(from->offsets[k + 1], range.end); i < end; i++) {
            uint32_t at = cursors[pass->key[i]]++;
            pass->to->second[at] = first;
            pass->to->third[at] = pass->other[i];
        }
    }
}

static void run_pass(Pass pass, Id highest, bool dense, Budget *budget)
{
    pass.n_keys = (size_t)highest + 1;
    pass.n_slices = CLAMP(2 * pass.count / pass.n_keys, 1, count_slices(pass.count));
    pass.n_blocks = highest / BLOCK_KEYS + 1;
    g_autofree uint32_t *totals = pass.totals =
        g_new0(uint32_t, pass.n_slices * (pass.n_blocks + PADDING));
    g_autofree Extent *before = pass.before = g_new(Extent, pass.n_blocks);
    pass.cursors = pages_zeroed(budget, pass.n_slices * (pass.n_keys + PADDING) * sizeof(uint32_t));
    thread_pool_run(pass.pool, pass.n_slices, count_keys, &pass);
    prefix_sum(&pass, dense, budget);
    thread_pool_run(pass.pool, pass.n_slices, pass.triples ? scatter_triples : scatter_index,
                    &pass);
    pages_realloc(budget, pass.cursors, 0);
}

/* Sorts each subject's triples and removes duplicates. A slice packs its result at its own start.
 */
typedef struct {
    IndexBuilder *spo;
    size_t n_slices;
    Range subjects[MAX_SLICES], triples[MAX_SLICES];
    Budget *budget;
} GroupSort;

/* These two sort a group, write it at `to` (at most its start), and return the new end. */
static uint32_t sort_small_group(const IndexBuilder *spo, Range group, uint32_t to)
{
    uint64_t pairs[INSERTION_SORT_MAX];
    size_t count = group.end - group.begin;
    for (size_t i = 0; i < count; i++) {
        uint64_t pair = (uint64_t)spo->second[group.begin + i] << 32U | spo->third[group.begin + i];
        size_t j = i;
        for (; j > 0 && pairs[j - 1] > pair; j--)
            pairs[j] = pairs[j - 1];
        pairs[j] = pair;
    }
    for (size_t i = 0; i < count; i++) {
        if (i && pairs[i] == pairs[i - 1])
            continue;
        spo->second[to] = (Id)(pairs[i] >> 32U);
        spo->third[to++] = (Id)pairs[i];
    }
    return to;
}

static uint32_t sort_large_group(const IndexBuilder *spo, Range group, uint32_t to, Budget *budget)
{
    size_t count = group.end - group.begin;
    Triple *triples = budget_realloc(budget, NULL, 0, count * sizeof(Triple));
    for (size_t i = 0; i < count; i++)
        triples[i] = (Triple){NO_ID, spo->second[group.begin + i], spo->third[group.begin + i]};
    size_t kept = triples_sort_unique(triples, count, budget);
    for (size_t i = 0; i < kept; i++) {
        spo->second[to] = triples[i].p;
        spo->third[to++] = triples[i].o;
    }
    budget_realloc(budget, triples, count * sizeof(Triple), 0);
    return to;
}

static void sort_slice(void *data, size_t slice, unsigned worker)
{
    GroupSort *sort = data;
    const IndexBuilder *spo = sort->spo;
    Range subjects = sort->subjects[slice];
    Range all = sort->triples[slice];
    uint32_t to = all.begin;
    for (size_t s = subjects.begin; s < subjects.end; s++) {
        Range group = {spo->offsets[s], s + 1 < subjects.end ? spo->offsets[s + 1] : all.end};
        spo->offsets[s] = to;
        to = group.end - group.begin <= INSERTION_SORT_MAX
                 ? sort_small_group(spo, group, to)
                 : sort_large_group(spo, group, to, sort->budget);
    }
    sort->triples[slice].end = to;
}

/* Moves what the slices kept of a column to `to`, and returns where it ends. */
static Id *pack_column(const GroupSort *sort, const Id *column, Id *to)
{
    for (size_t slice = 0; slice < sort->n_slices; slice++) {
        Range kept = sort->triples[slice];
        if (to != column + kept.begin)
            memmove(to, column + kept.begin, (kept.end - kept.begin) * sizeof(Id));
        to += kept.end - kept.begin;
    }
    return to;
}

static void compact(const GroupSort *sort)
{
    IndexBuilder *spo = sort->spo;
    uint32_t total = 0;
    for (size_t slice = 0; slice < sort->n_slices; slice++) {
        Range kept = sort->triples[slice];
        Range subjects = sort->subjects[slice];
        for (size_t s = subjects.begin; s < subjects.end && kept.begin != total; s++)
            spo->offsets[s] -= kept.begin - total;
        total += kept.end - kept.begin;
    }
    spo->offsets[spo->n_keys] = total;
    pack_column(sort, spo->third, pack_column(sort, spo->second, spo->second));
    index_builder_resize(spo, spo->n_keys, true, total, sort->budget);
}

static void sort_groups(IndexBuilder *spo, ThreadPool *pool, Budget *budget)
{
    GroupSort sort = {spo, count_slices(spo->n_triples), .budget = budget};
    uint32_t begin = 0;
    for (size_t slice = 0; slice < sort.n_slices; slice++) {
        uint32_t share = slice_of(spo->n_triples, sort.n_slices, slice).end;
        uint32_t end = (uint32_t)ids_lower_bound(spo->offsets, begin, spo->n_keys, share);
        sort.subjects[slice] = (Range){begin, end};
        sort.triples[slice] = (Range){spo->offsets[begin], spo->offsets[end]};
        begin = end;
    }
    thread_pool_run(pool, sort.n_slices, sort_slice, &sort);
    compact(&sort);
}

static Pass regroup(const IndexBuilder *from, const Id *key, const Id *other, IndexBuilder *to,
                    ThreadPool *pool)
{
    return (Pass){
        .from = from, .key = key, .other = other, .count = from->n_triples, .to = to, .pool = pool};
}

void build_dense(IndexBuilders *builders, Triple *triples, size_t count, Triple highest,
                 ThreadPool *pool, Budget *budget)
{
    IndexBuilder *spo = &builders->spo;
    IndexBuilder *pso = &builders->pso;
    run_pass((Pass){.triples = triples, .count = count, .to = spo, .pool = pool}, highest.s, true,
             budget);
    g_free(triples);
    if (budget_ok(budget))
        sort_groups(spo, pool, budget);
    if (budget_ok(budget))
        run_pass(regroup(spo, spo->second, spo->third, pso, pool), highest.p, false, budget);
    if (budget_ok(budget))
        run_pass(regroup(pso, pso->third, pso->second, &builders->ops, pool), highest.o, true,
                 budget);
}
