#include "engine/exec/value_scan.h"

#include "engine/base/radix_sort.h"
#include "engine/expr/order.h"
#include "engine/store/value_index.h"

enum {
    MIN_INDEXED_PAIRS = 128,
    SORT_COST = 8 /* Of a pair in a slice, against one that a scan filters. */
};

typedef enum {
    READ_SCAN,   /* The full scan, for `n_to_scan` more pairs. */
    READ_SLICE,  /* The rest of the slice, in the order of the scan. */
    READ_SORTED, /* The groups, in value order. */
} ReadMode;

struct ValueScan {
    Execution *exec;
    ValueAccess access;
    TopK top; /* Its `n_rows` is NULL if there is none. */

    IndexScan *scan;
    ValueIndexSlot *slot;
    const ValueIndex *index; /* NULL if this run does not use it. */
    Range groups;            /* Those of the slice that are left. */
    ReadMode mode;

    MatchBatch scanned; /* Not yet returned. */
    size_t n_to_scan;
    PackedPair last_scanned;

    const PackedPair *pairs; /* The unread part of the sorted slice, or of the current group. */
    size_t n_pairs;
    IdVec buffer; /* For sorting the slice. */
};

static inline PackedPair pair_of(Id subject, Id object)
{
    return (PackedPair)subject << 32U | object;
}

ValueScan *value_scan_new(Execution *exec, const ValueAccess *access)
{
    ValueScan *self = ARENA_NEW(exec->arena, ValueScan, 1);
    self->exec = exec;
    self->access = *access;
    execution_own(exec, &self->buffer);
    return self;
}

void value_scan_set_top(ValueScan *self, TopK top)
{
    self->top = top;
}

/* Building. */

/* A counting sort on the ranks of the objects, which keeps the order of the scan within each. */
static ValueIndex *sort_by_rank(const IdVec *subjects, const IdVec *objects, const Id *ranks)
{
    Id highest = 0;
    for (size_t i = 0; i < objects->count; i++)
        highest = MAX(highest, ranks[i]);
    ValueIndex *index = g_new(ValueIndex, 1);
    *index =
        (ValueIndex){highest, g_new0(uint32_t, highest + 2), g_new(PackedPair, objects->count)};
    for (size_t i = 0; i < objects->count; i++)
        index->starts[ranks[i] + 1]++;
    for (size_t rank = 1; rank <= highest; rank++)
        index->starts[rank + 1] += index->starts[rank];
    /* Ranks count from 1, so this moves the end of each group to the start of the next. */
    for (size_t i = 0; i < objects->count; i++)
        index->pairs[index->starts[ranks[i]]++] = pair_of(subjects->ids[i], objects->ids[i]);
    return index;
}

/* NULL if the query lacks the memory, which does not fail it. */
static ValueIndex *build_index(Execution *exec, IndexScan *scan)
{
    g_autoptr(Budget) budget = budget_new_child(exec->budget);
    g_autoptr(Evaluator) evaluator = evaluator_new(exec->query, exec->terms, budget);
    g_auto(IdVec) subjects = {.budget = budget};
    g_auto(IdVec) objects = {.budget = budget};
    g_auto(IdVec) ranks = {.budget = budget};
    index_scan_start(scan);
    for (MatchBatch batch; index_scan_next(scan, &batch);) {
        if (budget_room(budget) / (3 * sizeof(Id)) < batch.count || !budget_ok(budget))
            return NULL;
        idvec_append(&subjects, batch.columns[SUBJECT], batch.count);
        idvec_append(&objects, batch.columns[OBJECT], batch.count);
    }
    idvec_append(&ranks, objects.ids, objects.count);
    order_rank(evaluator, ranks.ids, ranks.count);
    budget_charge(budget, ranks.count * (sizeof(PackedPair) + sizeof(uint32_t)));
    return budget_ok(budget) ? sort_by_rank(&subjects, &objects, ranks.ids) : NULL;
}

static ValueIndexSlot *find_slot(const Execution *exec, const Step *step)
{
    g_auto(IdVec) predicates = {.budget = exec->budget};
    size_t n_pairs = 0;
    for (const IndexAccess *access = step->accesses; access < step->accesses + step->n_accesses;
         access++) {
        idvec_append(&predicates, access->predicates, access->n_predicates);
        for (size_t i = 0; i < access->n_predicates; i++) {
            Range range = index_range(&access->layer->pso, access->predicates[i]);
            n_pairs += range.end - range.begin;
        }
    }
    ValueIndexes *indexes = step->context->graph->value_indexes;
    if (n_pairs < MIN_INDEXED_PAIRS || !indexes)
        return NULL;
    return value_indexes_find(indexes, predicates.ids,
                              ids_sort_unique(predicates.ids, predicates.count), n_pairs);
}

/* Finding the slice. */

static Id object_of(const ValueIndex *index, size_t group)
{
    return (Id)index->pairs[index->starts[group]];
}

/* The first of the groups that lies at least so far along the range, as value_range_locate() says.
 */
static uint32_t search_groups(const ValueScan *self, const ValueRange *range, int place)
{
    Range left = self->groups;
    while (left.begin < left.end) {
        uint32_t middle = left.begin + (left.end - left.begin) / 2;
        if (value_range_locate(execution_evaluator(self->exec), range,
                               object_of(self->index, middle)) < place)
            left.begin = middle + 1;
        else
            left.end = middle;
    }
    return left.begin;
}

static void find_slice(ValueScan *self)
{
    const ValueIndex *index = self->index;
    self->groups = (Range){0, (uint32_t)index->n_groups};
    for (size_t i = 0; i < self->access.n_ranges; i++) {
        const ValueRange *range = &self->access.ranges[i];
        if (value_range_is_monotonic(execution_evaluator(self->exec), range, object_of(index, 0),
                                     object_of(index, index->n_groups - 1)))
            self->groups = (Range){search_groups(self, range, 0), search_groups(self, range, 1)};
    }
}

static size_t slice_size(const ValueScan *self)
{
    return self->index->starts[self->groups.end] - self->index->starts[self->groups.begin];
}

bool value_scan_open(ValueScan *self, IndexScan *scan)
{
    const Step *step = scan ? index_scan_step(scan, false) : NULL;
    bool has_use = self->access.n_ranges || self->top.n_rows;
    self->slot = has_use && step && !step->inverse ? find_slot(self->exec, step) : NULL;
    if (!self->slot)
        return false;
    ValueIndexes *indexes = step->context->graph->value_indexes;
    if (!value_index_get(self->slot) && value_index_claim(indexes, self->slot))
        value_index_put(indexes, self->slot, build_index(self->exec, scan));
    self->scan = scan;
    self->index = value_index_get(self->slot);
    self->mode = READ_SCAN;
    self->scanned.count = self->n_pairs = 0;
    self->n_to_scan = SIZE_MAX;
    index_scan_start(scan);
    if (!self->index)
        return true;
    find_slice(self);
    /* Even an empty slice shows the filter some rows, so that it can report a type error. */
    if (self->top.n_rows && slice_size(self))
        self->mode = READ_SORTED;
    else if (slice_size(self) <= self->index->starts[self->index->n_groups] / SORT_COST)
        self->n_to_scan = MAX(slice_size(self), FIRST_BATCH);
    return true;
}

/* Reading. */

static size_t read_scan(ValueScan *self, Id *subjects, Id *objects, size_t capacity)
{
    MatchBatch *scanned = &self->scanned;
    if (!scanned->count && !index_scan_next(self->scan, scanned))
        return 0;
    size_t count = MIN(MIN(scanned->count, capacity), self->n_to_scan);
    if (subjects)
        memcpy(subjects, scanned->columns[SUBJECT], count * sizeof(Id));
    if (objects)
        memcpy(objects, scanned->columns[OBJECT], count * sizeof(Id));
    self->last_scanned =
        pair_of(scanned->columns[SUBJECT][count - 1], scanned->columns[OBJECT][count - 1]);
    match_batch_skip(scanned, count);
    self->n_to_scan -= count;
    if (!self->index)
        value_index_add_misses(self->slot, count);
    return count;
}

static inline uint64_t pair_key(const PackedPair *pair, int unused)
{
    return *pair;
}

DEFINE_RADIX_SORT(pair_sort, PackedPair, int, pair_key)

static void sort_slice(ValueScan *self)
{
    size_t size = slice_size(self);
    const PackedPair *slice = self->index->pairs + self->index->starts[self->groups.begin];
    idvec_reserve(&self->buffer, 2 * size * sizeof(PackedPair) / sizeof(Id) + 1);
    PackedPair *rest = (PackedPair *)self->buffer.ids;
    size_t count = 0;
    for (size_t i = 0; i < size; i++) {
        rest[count] = slice[i];
        count += slice[i] > self->last_scanned;
    }
    uint64_t bits = pair_sort_begin(rest, count, 0);
    self->pairs = bits ? pair_sort_finish(rest, rest + size, count, 0, bits) : rest;
    self->n_pairs = count;
    self->mode = READ_SLICE;
}

static size_t read_pairs(ValueScan *self, Id *subjects, Id *objects, size_t first, size_t capacity)
{
    size_t count = MIN(self->n_pairs, capacity - first);
    for (size_t i = 0; subjects && i < count; i++)
        subjects[first + i] = (Id)(self->pairs[i] >> 32U);
    for (size_t i = 0; objects && i < count; i++)
        objects[first + i] = (Id)self->pairs[i];
    self->pairs += count;
    self->n_pairs -= count;
    return count;
}

/* The pipeline has passed every earlier pair on to the sort, and no later one can beat those. */
static size_t read_sorted(ValueScan *self, Id *subjects, Id *objects, size_t capacity)
{
    if (*self->top.n_rows >= self->top.top)
        return self->top.needs_ties ? read_pairs(self, subjects, objects, 0, capacity) : 0;
    size_t count = read_pairs(self, subjects, objects, 0, capacity);
    while (count < capacity && self->groups.begin < self->groups.end) {
        uint32_t group = self->top.descending ? --self->groups.end : self->groups.begin++;
        self->pairs = self->index->pairs + self->index->starts[group];
        self->n_pairs = self->index->starts[group + 1] - self->index->starts[group];
        count += read_pairs(self, subjects, objects, count, capacity);
    }
    return count;
}

size_t value_scan_next(ValueScan *self, Id *subjects, Id *objects, size_t capacity)
{
    if (self->mode == READ_SORTED)
        return read_sorted(self, subjects, objects, capacity);
    if (self->mode == READ_SCAN && self->n_to_scan)
        return read_scan(self, subjects, objects, capacity);
    if (self->mode == READ_SCAN)
        sort_slice(self);
    return read_pairs(self, subjects, objects, 0, capacity);
}
