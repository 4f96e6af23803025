#include "rules/proof/stored_matches.h"

static Range find_range(const Layer *layer, Triple pattern)
{
    if (!pattern.s && !pattern.o)
        return index_range(&layer->pso, pattern.p);
    const Index *index = pattern.s ? &layer->spo : &layer->ops;
    Range range = index_range(index, pattern.s ? pattern.s : pattern.o);
    return pattern.p ? index_narrow(index, range, pattern.p) : range;
}

static Triple triple_at(const Layer *layer, Triple pattern, uint32_t at)
{
    if (pattern.s)
        return (Triple){pattern.s, layer->spo.second[at], layer->spo.third[at]};
    if (pattern.o)
        return (Triple){layer->ops.third[at], layer->ops.second[at], pattern.o};
    return (Triple){layer->pso.second[at], pattern.p, layer->pso.third[at]};
}

static bool is_in_earlier_layer(const StoredMatches *matches, Triple triple)
{
    for (size_t i = 0; i + 1 < matches->n_started; i++)
        if (layer_contains(matches->graph->layers[i], triple))
            return true;
    return false;
}

bool stored_next(StoredMatches *matches, Triple *triple)
{
    const Graph *graph = matches->graph;
    Triple pattern = matches->pattern;
    for (;;) {
        while (matches->range.begin == matches->range.end) {
            if (matches->n_started == graph->n_layers)
                return false;
            matches->range = find_range(graph->layers[matches->n_started++], pattern);
        }
        *triple = triple_at(graph->layers[matches->n_started - 1], pattern, matches->range.begin++);
        if ((!pattern.o || triple->o == pattern.o) && !is_in_earlier_layer(matches, *triple))
            return true;
    }
}

Id stored_only_object(const Graph *graph, Id subject, Id predicate)
{
    StoredMatches matches = stored_matches(graph, (Triple){subject, predicate});
    Triple first, second;
    return subject && predicate && stored_next(&matches, &first) && !stored_next(&matches, &second)
               ? first.o
               : NO_ID;
}
