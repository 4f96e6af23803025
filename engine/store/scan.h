/* The triples of some layers, each once, in the order of subject, predicate and object. */
#pragma once

#include "engine/store/graph.h"

typedef struct {
    const Index *index;
    uint32_t key, at;
} ScanPlace;

typedef struct {
    size_t n_places; /* One for each layer that has triples left. */
    ScanPlace places[GRAPH_MAX_LAYERS];
} Scan;

/* A layer may be NULL. */
Scan scan_start(const Layer *const *layers, size_t n_layers);

/* False at the end. */
bool scan_next(Scan *scan, Triple *triple);

/* Appends the subject, predicate and object of each of the layer's triples. */
void scan_append(const Layer *layer, IdVec *ids);
