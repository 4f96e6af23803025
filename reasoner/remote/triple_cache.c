#include "reasoner/remote/triple_cache.h"

#include "reasoner/remote/triple_requests.h"

enum {
    LEVEL_RATIO =
        4, /* A layer is merged into the one below once that is less than so much larger. */
};

/* A layer of the fetched triples from `begin` up to the next level's. */
typedef struct {
    Layer *layer;
    size_t begin;
} Level;

struct TripleCache {
    Traffic *traffic;
    const StoreSchema *schema;
    TripleRequests requests;
    TupleTable fetched; /* The triples, in the order of their arrival. */
    size_t n_levels;
    Level levels[GRAPH_MAX_LAYERS];
    Graph *graph;
    Tristate exists; /* TRISTATE_AUTO until it is known. */
};

static void drop_level(TripleCache *cache)
{
    Layer *layer = cache->levels[--cache->n_levels].layer;
    budget_release(cache->fetched.cells.budget, layer_bytes(layer));
    layer_free(layer);
}

static void triple_cache_clear(TripleCache *cache)
{
    graph_free(cache->graph);
    while (cache->n_levels)
        drop_level(cache);
    tuple_table_clear(&cache->fetched);
    triple_requests_clear(&cache->requests);
}

static void make_graph(TripleCache *cache)
{
    Graph layers = *cache->schema->known->graph;
    for (size_t i = 0; i < cache->n_levels; i++)
        layers.layers[layers.n_layers++] = cache->levels[i].layer;
    graph_free(cache->graph);
    cache->graph = graph_new(&layers, NULL);
}

TripleCache *triple_cache_new(Arena *arena, Traffic *traffic, DatasetPart part, const char *graph)
{
    TripleCache *cache = ARENA_OWN(arena, ARENA_NEW(arena, TripleCache, 1), triple_cache_clear);
    *cache = (TripleCache){.traffic = traffic, .schema = traffic->schemas->parts[part]};
    triple_requests_init(&cache->requests, traffic, part, graph);
    tuple_table_init(&cache->fetched, 3, task_budget(traffic->task));
    make_graph(cache);
    if (cache->schema->has_scoped_blanks)
        traffic_use_blank_nodes(traffic);
    return cache;
}

bool triple_cache_has_graph(TripleCache *cache)
{
    if (cache->exists == TRISTATE_AUTO)
        cache->exists = triple_requests_find_graph(&cache->requests) ? TRISTATE_YES : TRISTATE_NO;
    return cache->exists == TRISTATE_YES;
}

Dict *triple_cache_terms(TripleCache *cache)
{
    return cache->requests.terms;
}

const Graph *triple_cache_graph(const TripleCache *cache)
{
    return cache->graph;
}

/* Indexes the triples from `begin` on, together with the levels that are not much larger. */
static bool add_level(TripleCache *cache, size_t begin)
{
    size_t end = cache->fetched.count;
    size_t most = GRAPH_MAX_LAYERS - cache->schema->known->graph->n_layers;
    while (cache->n_levels &&
           (cache->n_levels >= most ||
            begin - cache->levels[cache->n_levels - 1].begin < LEVEL_RATIO * (end - begin))) {
        begin = cache->levels[cache->n_levels - 1].begin;
        drop_level(cache);
    }
    Triple *triples = g_memdup2(tuple_table_get(&cache->fetched, (uint32_t)begin),
                                (end - begin) * sizeof(Triple));
    GError *failure = NULL;
    Layer *layer = layer_new(triples, end - begin, cache->fetched.cells.budget, &failure);
    if (layer)
        cache->levels[cache->n_levels++] = (Level){layer, begin};
    make_graph(cache);
    return layer || traffic_fail(cache->traffic, failure);
}

bool triple_cache_fetch(TripleCache *cache, const IdVec *patterns, size_t work)
{
    size_t before = cache->fetched.count;
    triple_requests_send(&cache->requests, patterns, work, &cache->fetched);
    return traffic_ok(cache->traffic) && cache->fetched.count > before && add_level(cache, before);
}
