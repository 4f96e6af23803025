#include "engine/store/dataset_layers.h"

#include "engine/base/pages.h"
#include "engine/base/parallel.h"

enum {
    GRAPHS_PER_TASK = 256
};

typedef struct {
    Triple *triples;
    size_t count;
} Bucket;

typedef struct {
    DatasetLayers *layers;
    Bucket *buckets; /* One for each named graph, then one for the default graph. */
    Budget *budget;
} Partition;

static void collect_names(DatasetLayers *layers, const IdVec *runs)
{
    size_t count = 0;
    layers->names = g_new(Id, runs->count / 2);
    for (size_t i = 0; i < runs->count; i += 2)
        if (runs->ids[i] != NO_ID)
            layers->names[count++] = runs->ids[i];
    layers->n_named = ids_sort_unique(layers->names, count);
    layers->names = g_renew(Id, layers->names, layers->n_named);
    layers->named = g_new0(Layer *, layers->n_named);
}

/* Adds the triples of each run to its bucket's count, and copies them if it has room for them. */
static void distribute(const Partition *partition, const Quads *quads)
{
    const DatasetLayers *layers = partition->layers;
    const IdVec *runs = &quads->runs;
    size_t begin = 0;
    for (size_t i = 0; i <= runs->count; i += 2) {
        Id name = i ? runs->ids[i - 2] : NO_ID;
        size_t end = i < runs->count ? runs->ids[i + 1] : quads_count(quads);
        Bucket *bucket =
            &partition->buckets[name ? ids_lower_bound(layers->names, 0, layers->n_named, name)
                                     : layers->n_named];
        if (bucket->triples)
            memcpy(bucket->triples + bucket->count, quads->triples.ids + 3 * begin,
                   (end - begin) * sizeof(Triple));
        bucket->count += end - begin;
        begin = end;
    }
}

static void fill_buckets(const Partition *partition, Quads *quads)
{
    Bucket *end = partition->buckets + partition->layers->n_named + 1;
    distribute(partition, quads);
    for (Bucket *bucket = partition->buckets; bucket < end; bucket++) {
        if (bucket->count == quads_count(quads)) {
            bucket->triples = (Triple *)g_steal_pointer(&quads->triples.ids);
            return;
        }
    }
    for (Bucket *bucket = partition->buckets; bucket < end; bucket++) {
        size_t bytes = bucket->count * sizeof(Triple);
        *bucket = (Bucket){pages_prefer_huge(g_malloc(bytes), bytes), 0};
    }
    distribute(partition, quads);
}

static void sort_buckets(void *data, size_t task, unsigned worker)
{
    const Partition *partition = data;
    DatasetLayers *layers = partition->layers;
    size_t end = MIN((task + 1) * GRAPHS_PER_TASK, layers->n_named + 1);
    for (size_t i = task * GRAPHS_PER_TASK; i < end; i++) {
        Bucket bucket = partition->buckets[i];
        Layer **layer = i < layers->n_named ? &layers->named[i] : &layers->default_layer;
        if (budget_ok(partition->budget))
            *layer = layer_new(bucket.triples, bucket.count, partition->budget, NULL);
        else
            g_free(bucket.triples);
    }
}

DatasetLayers *dataset_layers_from_quads(Quads *quads, GError **error)
{
    if (quads_count(quads) > LAYER_MAX_TRIPLES) {
        error_set(error, RHO_ERROR_LIMIT, "more than %u statements", LAYER_MAX_TRIPLES);
        return NULL;
    }
    g_autoptr(DatasetLayers) layers = g_new0(DatasetLayers, 1);
    collect_names(layers, &quads->runs);
    g_autofree Bucket *buckets = g_new0(Bucket, layers->n_named + 1);
    Partition partition = {layers, buckets, quads->budget};
    fill_buckets(&partition, quads);
    idvec_clear(&quads->triples);
    idvec_clear(&quads->runs);
    /* Nothing but the budget can fail from here on. */
    parallel_for(layers->n_named / GRAPHS_PER_TASK + 1, sort_buckets, &partition);
    return budget_check(quads->budget, error) ? g_steal_pointer(&layers) : NULL;
}

void dataset_layers_free(DatasetLayers *layers)
{
    if (!layers)
        return;
    layer_free(layers->default_layer);
    for (size_t i = 0; i < layers->n_named; i++)
        layer_free(layers->named[i]);
    g_free(layers->named);
    g_free(layers->names);
    g_free(layers);
}
