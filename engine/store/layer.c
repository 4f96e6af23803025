#include "engine/store/layer.h"

#include "engine/base/pages.h"
#include "engine/store/build.h"

enum {
    DENSE_IDS_PER_TRIPLE = 4, /* Up to here, tables indexed by id are worth their size. */
    PARALLEL_TRIPLES = 1 << 16,
    MAX_PARTS = 16,
};

typedef struct {
    const Triple *triples;
    size_t count, n_parts;
    Triple highest[MAX_PARTS];
} MaxScan;

static Triple highest_of(const Triple *triples, size_t count)
{
    Triple highest = {0};
    for (size_t i = 0; i < count; i++) {
        highest.s = MAX(highest.s, triples[i].s);
        highest.p = MAX(highest.p, triples[i].p);
        highest.o = MAX(highest.o, triples[i].o);
    }
    return highest;
}

static void scan_part(void *data, size_t part, unsigned worker)
{
    MaxScan *scan = data;
    size_t begin = (uint64_t)scan->count * part / scan->n_parts;
    size_t end = (uint64_t)scan->count * (part + 1) / scan->n_parts;
    scan->highest[part] = highest_of(scan->triples + begin, end - begin);
}

static Triple highest_ids(const Triple *triples, size_t count, ThreadPool *pool)
{
    MaxScan scan = {triples, count, MIN(count / PARALLEL_TRIPLES, MAX_PARTS)};
    if (!scan.n_parts)
        return highest_of(triples, count);
    thread_pool_run(pool, scan.n_parts, scan_part, &scan);
    return highest_of(scan.highest, scan.n_parts);
}

static Index index_of(const IndexBuilder *builder)
{
    return (Index){.n_keys = builder->n_keys,
                   .keys = builder->keys,
                   .offsets = builder->offsets,
                   .second = builder->second,
                   .third = builder->third};
}

Layer *layer_new(Triple *triples, size_t count, Budget *budget, GError **error)
{
    if (count > LAYER_MAX_TRIPLES) {
        g_free(triples);
        error_set(error, RHO_ERROR_LIMIT, "more than %u triples in one graph", LAYER_MAX_TRIPLES);
        return NULL;
    }
    IndexBuilders builders = {0};
    g_autoptr(ThreadPool) pool = count >= PARALLEL_TRIPLES ? thread_pool_new() : NULL;
    Triple highest = highest_ids(triples, count, pool);
    if (MAX(highest.s, MAX(highest.p, highest.o)) / DENSE_IDS_PER_TRIPLE < count)
        build_dense(&builders, triples, count, highest, pool, budget);
    else
        build_sparse(&builders, triples, count, budget);
    if (!budget_check(budget, error)) {
        pages_realloc(budget, builders.spo.offsets, 0);
        pages_realloc(budget, builders.pso.offsets, 0);
        pages_realloc(budget, builders.ops.offsets, 0);
        return NULL;
    }
    Layer *layer = g_new(Layer, 1);
    *layer = (Layer){.n_triples = builders.spo.n_triples,
                     .spo = index_of(&builders.spo),
                     .ops = index_of(&builders.ops),
                     .pso = index_of(&builders.pso)};
    layer->predicate_ndv = layer->storage =
        distinct_counts_measure(&layer->spo, &layer->pso, &layer->ops, pool, &layer->ndv);
    budget_charge(budget, sizeof(Layer) + layer->pso.n_keys * sizeof(DistinctCounts));
    return layer;
}

/* The layer's `storage` is its `predicate_ndv`. The `offsets` of each index are an allocation too.
 */
void layer_free(Layer *layer)
{
    if (layer && layer->storage) {
        pages_free((void *)layer->spo.offsets);
        pages_free((void *)layer->ops.offsets);
        pages_free((void *)layer->pso.offsets);
        g_free(layer->storage);
    }
    g_free(layer);
}

static size_t index_bytes(const Index *index, size_t n_triples)
{
    return (size_t)(index->third + n_triples - index->offsets) * sizeof(Id);
}

size_t layer_bytes(const Layer *layer)
{
    if (!layer || !layer->storage)
        return 0;
    return sizeof(Layer) + layer->pso.n_keys * sizeof(DistinctCounts) +
           index_bytes(&layer->spo, layer->n_triples) + index_bytes(&layer->ops, layer->n_triples) +
           index_bytes(&layer->pso, layer->n_triples);
}
