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
} Search;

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

static void search_part(void *data, size_t part, unsigned worker)
{
    Search *search = data;
    size_t begin = (uint64_t)search->count * part / search->n_parts;
    size_t end = (uint64_t)search->count * (part + 1) / search->n_parts;
    search->highest[part] = highest_of(search->triples + begin, end - begin);
}

static Triple highest_ids(const Triple *triples, size_t count, ThreadPool *pool)
{
    Search search = {triples, count, MIN(count / PARALLEL_TRIPLES, MAX_PARTS)};
    if (!search.n_parts)
        return highest_of(triples, count);
    thread_pool_run(pool, search.n_parts, search_part, &search);
    return highest_of(search.highest, search.n_parts);
}

static Index index_of(const IndexBuilder *draft)
{
    return (Index){draft->n_keys, draft->keys, draft->offsets, draft->second, draft->third};
}

Layer *layer_new(Triple *triples, size_t count, Budget *budget, GError **error)
{
    if (count > LAYER_MAX_TRIPLES) {
        g_free(triples);
        error_set(error, RHO_ERROR_LIMIT, "more than %u triples in one graph", LAYER_MAX_TRIPLES);
        return NULL;
    }
    IndexBuilders drafts = {0};
    g_autoptr(ThreadPool) pool = count >= PARALLEL_TRIPLES ? thread_pool_new() : NULL;
    Triple highest = highest_ids(triples, count, pool);
    if (MAX(highest.s, MAX(highest.p, highest.o)) / DENSE_IDS_PER_TRIPLE < count)
        build_dense(&drafts, triples, count, highest, pool, budget);
    else
        build_sparse(&drafts, triples, count, budget);
    if (!budget_check(budget, error)) {
        pages_realloc(budget, drafts.spo.offsets, 0);
        pages_realloc(budget, drafts.pso.offsets, 0);
        pages_realloc(budget, drafts.ops.offsets, 0);
        return NULL;
    }
    Layer *layer = g_new(Layer, 1);
    *layer = (Layer){.n_triples = drafts.spo.n_triples,
                     .spo = index_of(&drafts.spo),
                     .ops = index_of(&drafts.ops),
                     .pso = index_of(&drafts.pso)};
    layer->predicate_ndv = layer->storage = distinct_counts_measure(layer, pool, &layer->ndv);
    budget_charge(budget, sizeof(Layer) + layer->pso.n_keys * sizeof(DistinctCounts));
    return layer;
}

/* The layer's `storage` is its table of spreads; the `offsets` of each index start a block too. */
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
