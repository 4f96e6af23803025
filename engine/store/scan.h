/* A k-way merge of the SPO indexes of some layers, without duplicates. O(k) for each triple.
 *
 * Example: layers with the triples [a, c] and [b, c] yield a, b, c. */
#pragma once

#include "engine/store/graph.h"

typedef struct {
    const Index *index;
    uint32_t key, at;
} ScanCursor;

typedef struct {
    size_t n_cursors; /* One for each layer that has triples left. */
    ScanCursor cursors[GRAPH_MAX_LAYERS];
} Scan;

/* A layer may be NULL. */
Scan scan_start(const Layer *const *layers, size_t n_layers);

/* False at the end. */
bool scan_next(Scan *scan, Triple *triple);

/* Appends the subject, predicate and object of each of the layer's triples. */
void scan_append(const Layer *layer, IdVec *ids);
