/* A parallel radix partition on the high bits of the subject, in two passes (histogram, then
 * scatter): O(n). Within a partition the triples are ordered by predicate. So the threads that then
 * build the layer's indexes write far apart, and find each subject's triples nearly sorted.
 *
 * Example: with 6,400 terms a partition spans 128 subject ids, so (5 p 9) and (100 q 2) go to
 * partition 0, in that order, and (130 p 1) to partition 1. */
#include "rules/datalog/export.h"

#include "engine/base/pages.h"
#include "rules/datalog/plan.h"

enum {
    SLICE_PAIRS = 1 << 15,
    PARTITION_BITS = 6,
    N_PARTITIONS = 1 << PARTITION_BITS,
};

typedef struct {
    Id predicate;
    const Pair *pairs;
    size_t count;
} RunSlice;

/* One task: chunks [begin, end). */
typedef struct {
    size_t begin, end;
    size_t cursors[N_PARTITIONS]; /* First a count, then where the next triple goes. */
} ExportTask;

typedef struct {
    const Dict *terms;
    unsigned shift; /* From a subject id to its partition. */
    GArray *slices, *tasks;
    Triple *triples;
} Export;

static void list_slices(Export *export, const DerivedRelation *relation)
{
    if (relation->table != TABLE_GRAPH || dict_kind(export->terms, relation->predicate) != TERM_IRI)
        return;
    for (size_t i = 0; i < relation->runs.count; i++) {
        const PairVec *pairs = &relation->runs.items[i].by_object;
        for (size_t at = 0; at < pairs->count; at += SLICE_PAIRS) {
            RunSlice slice = {relation->predicate, pairs->items + at,
                              MIN(pairs->count - at, SLICE_PAIRS)};
            g_array_append_val(export->slices, slice);
        }
    }
}

static int compare_slices(const void *left, const void *right)
{
    const RunSlice *a = left, *b = right;
    uint64_t x = key_of(a->predicate, a->pairs->major), y = key_of(b->predicate, b->pairs->major);
    return (x > y) - (x < y);
}

static void list_tasks(Export *export)
{
    const GArray *slices = export->slices;
    for (ExportTask task = {0}; task.end < slices->len; task.begin = task.end) {
        for (size_t count = 0; task.end < slices->len && count < SLICE_PAIRS; task.end++)
            count += g_array_index(slices, RunSlice, task.end).count;
        g_array_append_val(export->tasks, task);
    }
}

/* The histogram pass while `triples` is NULL, and then the scatter pass. */
static void run_task(void *data, size_t index, unsigned worker)
{
    Export export = *(const Export *)data;
    ExportTask task = g_array_index(export.tasks, ExportTask, index);
    for (size_t i = task.begin; i < task.end; i++) {
        RunSlice slice = g_array_index(export.slices, RunSlice, i);
        for (const Pair *pair = slice.pairs; pair < slice.pairs + slice.count; pair++) {
            if (dict_kind(export.terms, pair->minor) == TERM_LITERAL)
                continue;
            size_t at = task.cursors[pair->minor >> export.shift]++;
            if (export.triples)
                export.triples[at] = (Triple){pair->minor, slice.predicate, pair->major};
        }
    }
    g_array_index(export.tasks, ExportTask, index) = task;
}

/* Turns the counts into write cursors by a prefix sum, and returns the total. */
static size_t prefix_sum(GArray *tasks)
{
    size_t total = 0;
    for (size_t partition = 0; partition < N_PARTITIONS; partition++) {
        for (size_t i = 0; i < tasks->len; i++) {
            size_t *cursor = &g_array_index(tasks, ExportTask, i).cursors[partition];
            total += *cursor;
            *cursor = total - *cursor;
        }
    }
    return total;
}

Triple *export_triples(const Facts *facts, const Dict *terms, size_t *count)
{
    g_autoptr(GArray) slices = g_array_new(FALSE, FALSE, sizeof(RunSlice));
    g_autoptr(GArray) tasks = g_array_new(FALSE, FALSE, sizeof(ExportTask));
    Export export = {.terms = terms,
                     .shift = g_bit_storage(dict_end(terms) >> PARTITION_BITS),
                     .slices = slices,
                     .tasks = tasks};
    for (size_t i = 0; i < facts->relations.n_slots; i++)
        if (facts->relations.slots[i].value)
            list_slices(&export, facts->relations.slots[i].value);
    g_array_sort(slices, compare_slices);
    list_tasks(&export);
    thread_pool_run(facts->pool, tasks->len, run_task, &export);
    *count = prefix_sum(tasks);
    size_t bytes = *count * sizeof(Triple);
    if (!budget_charge(facts->budget, bytes) || !bytes)
        return NULL;
    export.triples = pages_prefer_huge(g_malloc(bytes), bytes);
    pages_touch(export.triples, bytes, facts->pool);
    thread_pool_run(facts->pool, tasks->len, run_task, &export);
    return export.triples;
}
