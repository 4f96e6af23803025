#include "engine/store/active_domain.h"

/* `subjects` is the column of `index` that holds them, or NULL if they are its keys. */
static bool is_mentioned(const Graph *graph, const Dict *terms, const Index *index,
                         const Id *subjects, Id key)
{
    Range range = index_range(index, key);
    for (uint32_t i = range.begin; i < range.end; i++)
        if (!graph->generalised || dict_kind(terms, subjects ? subjects[i] : key) != TERM_LITERAL)
            return true;
    return false;
}

bool active_domain_has(ActiveDomain domain, const Graph *graph, const Dict *terms, Id term)
{
    term = equality_representative(graph->equality, term);
    if (domain == DOMAIN_ANY)
        return true;
    for (size_t i = 0; i < graph->n_layers; i++) {
        const Layer *layer = graph->layers[i];
        if ((domain == DOMAIN_TERMS &&
             is_mentioned(graph, terms, &layer->pso, layer->pso.second, term)) ||
            is_mentioned(graph, terms, &layer->spo, NULL, term) ||
            is_mentioned(graph, terms, &layer->ops, layer->ops.third, term))
            return true;
    }
    return false;
}

void index_collect_keys(const Index *index, IdSet *into)
{
    for (uint32_t k = 0; k < index->n_keys; k++)
        if (index->offsets[k] < index->offsets[k + 1])
            idset_add(into, index_key(index, k));
}

static void collect_all(ActiveDomain domain, const Graph *graph, IdSet *into)
{
    for (size_t i = 0; i < graph->n_layers; i++) {
        index_collect_keys(&graph->layers[i]->spo, into);
        index_collect_keys(&graph->layers[i]->ops, into);
        if (domain != DOMAIN_NODES)
            index_collect_keys(&graph->layers[i]->pso, into);
    }
    equality_add_names(graph->equality, into);
}

void active_domain_collect(ActiveDomain domain, const Graph *graph, const Dict *terms, IdSet *into)
{
    if (!graph->generalised) {
        collect_all(domain, graph, into);
        return;
    }
    g_auto(IdSet) all = {.list.budget = into->list.budget};
    collect_all(domain, graph, &all);
    for (size_t i = 0; i < all.list.count; i++)
        if (active_domain_has(domain, graph, terms, all.list.ids[i]))
            idset_add(into, all.list.ids[i]);
}

size_t active_domain_size_bound(const Graph *graph)
{
    size_t size = 0;
    for (size_t i = 0; i < graph->n_layers; i++) {
        const Layer *layer = graph->layers[i];
        size += (size_t)layer->ndv.subjects + layer->ndv.objects + layer->pso.n_keys;
    }
    return size;
}
