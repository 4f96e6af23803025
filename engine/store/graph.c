#include "engine/store/graph.h"

#include "engine/store/set_cache.h"
#include "engine/store/value_index.h"

Graph *graph_new(const Graph *base, const Layer *layer)
{
    Graph *graph = g_new0(Graph, 1);
    if (base)
        *graph = *base;
    if (layer && layer->n_triples) {
        g_assert(graph->n_layers < GRAPH_MAX_LAYERS);
        graph->layers[graph->n_layers++] = layer;
    }
    graph->cache = set_cache_new();
    graph->value_indexes = value_indexes_new(graph_size_bound(graph));
    return graph;
}

void graph_free(Graph *graph)
{
    if (!graph)
        return;
    set_cache_free(graph->cache);
    value_indexes_free(graph->value_indexes);
    g_free(graph);
}

bool graph_contains(const Graph *graph, Triple triple)
{
    for (size_t i = 0; i < graph->n_layers; i++)
        if (layer_contains(graph->layers[i], triple))
            return true;
    return false;
}

bool graph_has_predicate(const Graph *graph, Id predicate)
{
    for (size_t i = 0; i < graph->n_layers; i++) {
        Range range = index_range(&graph->layers[i]->pso, predicate);
        if (range.begin < range.end)
            return true;
    }
    return false;
}

size_t graph_size_bound(const Graph *graph)
{
    size_t size = 0;
    for (size_t i = 0; i < graph->n_layers; i++)
        size += graph->layers[i]->n_triples;
    return size;
}

const Graph *dataset_find_graph(const Dataset *dataset, Id name)
{
    size_t at = ids_lower_bound(dataset->names, 0, dataset->n_named, name);
    return at < dataset->n_named && dataset->names[at] == name ? dataset->named[at] : NULL;
}
