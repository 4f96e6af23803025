#include "reasoner/core/merge.h"

#include "engine/store/dataset_layers.h"
#include "engine/store/scan.h"

const Layer *merge_layers(const Layer *const *layers, size_t count, Arena *arena, Budget *budget,
                          GError **error)
{
    g_autoptr(GPtrArray) filled = g_ptr_array_new();
    for (size_t i = 0; i < count; i++)
        if (layers[i] && layers[i]->n_triples)
            g_ptr_array_add(filled, (Layer *)layers[i]);
    if (filled->len == 1)
        return filled->pdata[0];
    g_autoptr(Quads) quads = quads_new(NULL, NULL, budget);
    for (size_t i = 0; i < filled->len && budget_ok(budget); i++)
        scan_append(filled->pdata[i], &quads->triples);
    const DatasetLayers *merged =
        ARENA_OWN(arena, dataset_layers_from_quads(quads, error), dataset_layers_free);
    return merged && budget_check(budget, error) ? merged->default_layer : NULL;
}
