#include "engine/store/graph_index.h"

#include "engine/store/active_domain.h"

/* Costs, against 1 for indexing one term of one graph. */
enum {
    VISIT_COST = 128,
    LOOKUP_COST = 2,
    DICTIONARY_TERMS_PER_COST = 8
};

enum {
    UNINDEXED_GRAPHS_MAX = 8,
    GRAPHS_PER_POLL = 1024
};

struct GraphIndex {
    size_t n_graphs;
    uint32_t *all;       /* 0, 1, 2 and so on. */
    FrozenSet *common;   /* The terms of shared layers. */
    Id end;              /* No graph has an id from this one on. */
    uint32_t *offsets;   /* The list of term t is at [offsets[t], offsets[t + 1]). */
    uint32_t *positions; /* The lists. */
};

struct GraphIndexCache {
    Once index;
    atomic_size_t n_pairs; /* An upper bound on the length of all lists, or 0 until it is known. */
    atomic_size_t spent;
};

GraphList graph_index_all(const GraphIndex *index)
{
    return (GraphList){index->all, index->n_graphs};
}

GraphList graph_index_find(const GraphIndex *index, Id term)
{
    if (term >= index->end)
        return (GraphList){index->all, 0};
    if (frozen_set_has(index->common, term))
        return graph_index_all(index);
    return (GraphList){index->positions + index->offsets[term],
                       index->offsets[term + 1] - index->offsets[term]};
}

static void graph_index_free(GraphIndex *index)
{
    if (!index)
        return;
    frozen_set_unref(index->common);
    g_free(index->all);
    g_free(index->offsets);
    g_free(index->positions);
    g_free(index);
}

/* Building. */

typedef struct {
    const Dataset *dataset;
    Budget *budget;
    GHashTable *shared; /* The layers and equalities that several graphs have. */
    IdSet terms;        /* Of the current graph. */
} IndexBuilder;

/* The layers of a graph and then its Equality, which may be NULL. */
static const void *part_of(const Graph *graph, size_t i)
{
    return i < graph->n_layers ? (const void *)graph->layers[i] : graph->equality;
}

static void collect_part(const Graph *graph, size_t i, IdSet *terms)
{
    if (i < graph->n_layers) {
        index_collect_keys(&graph->layers[i]->spo, terms);
        index_collect_keys(&graph->layers[i]->ops, terms);
        index_collect_keys(&graph->layers[i]->pso, terms);
    } else if (graph->equality) {
        idset_add_all(terms, graph->equality->aliased->ids, graph->equality->aliased->count);
    }
}

/* Fills `shared`, and returns the terms of those parts. */
static FrozenSet *find_common_terms(IndexBuilder *builder)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    for (size_t g = 0; g < builder->dataset->n_named; g++) {
        const Graph *graph = builder->dataset->named[g];
        for (size_t i = 0; i <= graph->n_layers; i++) {
            void *part = (void *)part_of(graph, i);
            if (part && !g_hash_table_add(seen, part) && g_hash_table_add(builder->shared, part))
                collect_part(graph, i, &builder->terms);
        }
    }
    return frozen_set_new(builder->terms.list.ids, builder->terms.list.count);
}

/* The terms of a graph's own parts, or NULL if the budget has failed. */
static const IdVec *own_terms(IndexBuilder *builder, size_t g)
{
    const Graph *graph = builder->dataset->named[g];
    idset_reset(&builder->terms);
    for (size_t i = 0; i <= graph->n_layers; i++)
        if (!g_hash_table_contains(builder->shared, part_of(graph, i)))
            collect_part(graph, i, &builder->terms);
    bool polls = g % GRAPHS_PER_POLL == 0 || builder->terms.list.count >= GRAPHS_PER_POLL;
    return !polls || budget_ok(builder->budget) ? &builder->terms.list : NULL;
}

/* A counting sort: one pass counts the lists, and a second fills each from its end. */
static bool fill_lists(IndexBuilder *builder, GraphIndex *index)
{
    const IdVec *terms = NULL;
    for (size_t g = 0; g < index->n_graphs && (terms = own_terms(builder, g)); g++)
        for (size_t i = 0; i < terms->count; i++)
            index->offsets[terms->ids[i]]++;
    for (Id term = 1; term <= index->end; term++)
        index->offsets[term] += index->offsets[term - 1];
    index->positions = g_new(uint32_t, (size_t)index->offsets[index->end] + 1);
    for (size_t g = index->n_graphs; terms && g-- > 0 && (terms = own_terms(builder, g));)
        for (size_t i = 0; i < terms->count; i++)
            index->positions[--index->offsets[terms->ids[i]]] = (uint32_t)g;
    return terms != NULL;
}

static size_t index_bytes(const Dataset *dataset, size_t n_pairs)
{
    return (dataset->n_named + dict_end(dataset->terms) + n_pairs) * sizeof(uint32_t);
}

static void *build_index(void *data, GError **error)
{
    IndexBuilder *builder = data;
    const Dataset *dataset = builder->dataset;
    g_autoptr(GHashTable) shared = builder->shared = g_hash_table_new(NULL, NULL);
    GraphIndex *index = g_new(GraphIndex, 1);
    *index = (GraphIndex){.n_graphs = dataset->n_named,
                          .all = g_new(uint32_t, dataset->n_named),
                          .common = find_common_terms(builder),
                          .end = dict_end(dataset->terms),
                          .offsets = g_new0(uint32_t, (size_t)dict_end(dataset->terms) + 1)};
    for (uint32_t g = 0; g < index->n_graphs; g++)
        index->all[g] = g;
    bool filled = fill_lists(builder, index);
    idset_clear(&builder->terms);
    if (filled && budget_charge(builder->budget, index_bytes(dataset, index->offsets[index->end])))
        return index;
    graph_index_free(index);
    budget_check(builder->budget, error);
    return NULL;
}

/* The cache. */

GraphIndexCache *graph_index_cache_new(void)
{
    GraphIndexCache *cache = g_new0(GraphIndexCache, 1);
    once_init(&cache->index, NULL);
    return cache;
}

void graph_index_cache_free(GraphIndexCache *cache)
{
    if (!cache)
        return;
    once_clear(&cache->index, (GDestroyNotify)graph_index_free);
    g_free(cache);
}

/* A part that the graph before has too counts once. */
static size_t bound_pairs(const Dataset *dataset)
{
    size_t count = 1;
    for (size_t g = 0; g < dataset->n_named; g++) {
        const Graph *graph = dataset->named[g];
        const Graph *before = g ? dataset->named[g - 1] : &(const Graph){0};
        for (size_t i = 0; i < graph->n_layers; i++) {
            const Layer *layer = graph->layers[i];
            if (i >= before->n_layers || before->layers[i] != layer)
                count += (size_t)layer->ndv.subjects + layer->ndv.objects + layer->pso.n_keys;
        }
        if (graph->equality && graph->equality != before->equality)
            count += graph->equality->aliased->count;
    }
    return count;
}

const GraphIndex *graph_index_cache_get(GraphIndexCache *cache, const Dataset *dataset,
                                        size_t n_rows, Budget *budget)
{
    if (once_peek(&cache->index) || dataset->n_named <= UNINDEXED_GRAPHS_MAX)
        return once_peek(&cache->index);
    if (!cache->n_pairs)
        cache->n_pairs = bound_pairs(dataset);
    size_t n_pairs = cache->n_pairs;
    size_t cost = dataset->n_named * (VISIT_COST + n_rows * LOOKUP_COST);
    size_t spent = atomic_fetch_add(&cache->spent, cost) + cost;
    if (spent < n_pairs + dict_end(dataset->terms) / DICTIONARY_TERMS_PER_COST ||
        n_pairs > UINT32_MAX || budget_room(budget) / 2 < index_bytes(dataset, n_pairs))
        return NULL;
    IndexBuilder builder = {.dataset = dataset, .budget = budget, .terms.list.budget = budget};
    return once_get(&cache->index, build_index, &builder, budget, NULL);
}
