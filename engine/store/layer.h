/* A layer: an immutable set of triples, with a CSR index in each of the orders SPO, OPS and PSO. */
#pragma once

#include "engine/store/index.h"

#define LAYER_MAX_TRIPLES 4000000000U

typedef struct {
    uint32_t n_triples;
    DistinctCounts ndv;
    Index spo;
    Index ops;
    Index pso;                           /* Never dense. */
    const DistinctCounts *predicate_ndv; /* For each key of `pso`. */
    void *storage; /* The allocations of the arrays, if the layer owns them. */
} Layer;

/* Sorts the triples and removes duplicates. It takes `triples`, which came from g_malloc(). Any id
 * may be in any position. Time and memory are O(count), whatever the size of the ids. Returns NULL
 * if the budget fails. Afterwards layer_bytes() of the result count against the budget: a caller
 * that frees the layer early releases them. */
Layer *layer_new(Triple *triples, size_t count, Budget *budget, GError **error);
void layer_free(Layer *layer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Layer, layer_free)

/* The memory that the layer owns. */
size_t layer_bytes(const Layer *layer);

static inline bool layer_contains(const Layer *layer, Triple triple)
{
    Range range = index_narrow(&layer->spo, index_range(&layer->spo, triple.s), triple.p);
    return index_holds(&layer->spo, range, triple.o);
}
