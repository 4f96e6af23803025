/* The merge of graphs that share a dictionary. */
#pragma once

#include "engine/base/arena.h"
#include "engine/store/layer.h"

/* One layer with the triples of all `layers`, some of which may be NULL. If only one has triples it
 * is the result; otherwise they are copied and sorted into a layer that belongs to `arena`. */
const Layer *merge_layers(const Layer *const *layers, size_t count, Arena *arena, Budget *budget,
                          GError **error);
