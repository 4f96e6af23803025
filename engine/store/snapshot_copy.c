#include "engine/store/snapshot.h"

#include "engine/base/pages.h"

enum {
    POLL_TRIPLES = 1 << 14
};

typedef struct {
    const Dict *from;
    Dict *to;
    Id *ids; /* Each term's id in `to`, once it has one. */
    Budget *budget;
} Copy;

static Id translate(const Copy *copy, Id id)
{
    if (!copy->ids[id])
        copy->ids[id] = dict_kind(copy->from, id) == TERM_BLANK
                            ? dict_new_blank(copy->to, copy->budget)
                            : dict_intern(copy->to, dict_text(copy->from, id), copy->budget);
    return copy->ids[id];
}

static void copy_layer(const Copy *copy, const Layer *layer, Quads *quads, Id graph)
{
    quads_enter_graph(quads, graph);
    for (uint32_t k = 0; layer && k < layer->spo.n_keys; k++) {
        const Index *spo = &layer->spo;
        for (uint32_t i = spo->offsets[k]; i < spo->offsets[k + 1]; i++) {
            if (i % POLL_TRIPLES == 0 && !budget_ok(copy->budget))
                return;
            Id subject = translate(copy, index_key(spo, k));
            Id predicate = translate(copy, spo->second[i]);
            quads_add(quads, subject, predicate, translate(copy, spo->third[i]), graph);
        }
    }
}

bool snapshot_copy(const Store *store, Quads *data, Quads *schema, const LoadOptions *options,
                   GError **error)
{
    Id graph;
    if (!load_enter_graph(data, options, &graph, error))
        return false;
    Id *ids = pages_zeroed(data->budget, dict_end(store->terms) * sizeof(Id));
    Copy copy = {.from = store->terms, .to = data->terms, .ids = ids, .budget = data->budget};
    quads_merge_prefixes(data, store->prefixes);
    copy_layer(&copy, store->default_layer, data, graph);
    for (size_t i = 0; i < store->n_named; i++)
        copy_layer(&copy, store->named[i], data,
                   options && options->merge_graphs ? graph : translate(&copy, store->names[i]));
    copy_layer(&copy, store->schema, schema, NO_ID);
    pages_realloc(data->budget, ids, 0);
    return budget_check(data->budget, error);
}
