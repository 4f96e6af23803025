/* One layer for each graph of a dataset. */
#pragma once

#include "engine/rdf/quads.h"
#include "engine/store/layer.h"

/* It owns the layers and both arrays. A layer may be empty, but is never NULL. */
typedef struct {
    Layer *default_layer;
    size_t n_named;
    Id *names; /* Ascending. */
    Layer **named;
} DatasetLayers;

/* Sorts the statements, and leaves `quads` empty. */
DatasetLayers *dataset_layers_from_quads(Quads *quads, GError **error);
void dataset_layers_free(DatasetLayers *layers);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DatasetLayers, dataset_layers_free)
