/* A graph is the union of a few layers, which may overlap: so a schema is added to every graph,
 * and inferred triples to asserted ones, without a copy. It is safe to read from many threads. */
#pragma once

#include "engine/store/equality.h"
#include "engine/store/layer.h"

enum {
    GRAPH_MAX_LAYERS = 8
};

typedef struct {
    size_t n_layers;
    const Layer *layers[GRAPH_MAX_LAYERS]; /* Borrowed; none is empty. */
    bool generalised;                      /* Some triple may have a literal as its subject. */
    const Equality *equality; /* Borrowed, or NULL. With one, it stands for more than it stores. */
    struct SetCache *cache;   /* Term sets that path tests reuse across queries. */
    struct ValueIndexes *value_indexes;
} Graph;

/* The layers of `base` and then `layer`. Either may be NULL; `base` need not outlive the result. */
Graph *graph_new(const Graph *base, const Layer *layer);
void graph_free(Graph *graph);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Graph, graph_free)

/* Whether it stores the triple. */
bool graph_contains(const Graph *graph, Triple triple);
bool graph_has_predicate(const Graph *graph, Id predicate);

/* An upper bound on the number of triples: the sum of the layers' sizes. */
size_t graph_size_bound(const Graph *graph);

/* The RDF dataset that a query runs on. It owns nothing. */
typedef struct {
    const Dict *terms;
    const Graph *default_graph;
    size_t n_named;
    const Id *names; /* Ascending. */
    const Graph *const *named;
    struct GraphIndexCache *index_cache; /* For `named`; or NULL, and each query has its own. */
} Dataset;

/* The graph of this name, or NULL. */
const Graph *dataset_find_graph(const Dataset *dataset, Id name);
