#include "reasoner/core/loader.h"

#include "engine/base/arena.h"
#include "engine/base/pages.h"
#include "engine/rdf/iri.h"
#include "engine/store/dataset_layers.h"
#include "engine/store/scan.h"
#include "reasoner/core/iri_check.h"
#include "reasoner/core/merge.h"

RhoLoader *loader_new(RhoTask *task)
{
    Arena *arena = arena_new();
    Dict *terms = ARENA_OWN(arena, dict_new(NULL), dict_free);
    Prefixes *prefixes = ARENA_OWN(arena, prefixes_new(), prefixes_free);
    prefixes_add_standard(prefixes);

    RhoLoader *loader = g_new0(RhoLoader, 1);
    loader->task = task;
    loader->data = ARENA_NEW(arena, RhoData, 1);
    *loader->data = (RhoData){arena, {.terms = terms, .prefixes = prefixes}};
    loader->quads = quads_new(terms, prefixes, task_budget(task));
    loader->schema = quads_new(terms, prefixes, task_budget(task));
    loader->imports = imports_new();
    return loader;
}

void loader_free(RhoLoader *loader)
{
    if (!loader)
        return;
    quads_free(loader->quads);
    quads_free(loader->schema);
    snapshot_free(loader->held);
    imports_free(loader->imports);
    data_free(loader->data);
    g_free(loader->base);
    g_free(loader->graph_name);
    g_free(loader);
}

/* Marks the loader as closed. A step that succeeds reopens it. */
static bool begin_step(RhoLoader *loader, GError **error)
{
    if (loader->closed)
        return error_set(error, RHO_ERROR_USAGE, "the loader has failed or finished");
    loader->closed = true;
    return true;
}

/* Takes the snapshot. */
static bool copy_snapshot(RhoLoader *loader, Snapshot *snapshot, Quads *into,
                          const LoadOptions *options, GError **error)
{
    bool copied = snapshot_copy(snapshot_contents(snapshot), into, loader->schema, options, error);
    budget_release(into->budget, snapshot_bytes(snapshot));
    snapshot_free(snapshot);
    return copied;
}

static bool copy_held_snapshot(RhoLoader *loader, GError **error)
{
    Snapshot *held = g_steal_pointer(&loader->held);
    return !held || copy_snapshot(loader, held, loader->quads, &(LoadOptions){0}, error);
}

static bool add_snapshot(RhoLoader *loader, RhoInto into, const char *path,
                         const LoadOptions *options, GError **error)
{
    g_autoptr(Snapshot) snapshot = snapshot_open(path, task_budget(loader->task), error);
    if (!snapshot)
        return false;
    const Prefixes *prefixes = snapshot_contents(snapshot)->prefixes;
    for (size_t i = 0; i < prefixes_count(prefixes); i++)
        quads_declare(loader->quads, prefixes_name(prefixes, i), prefixes_iri(prefixes, i), path);
    if (into == RHO_INTO_DEFAULT && loader->n_inputs == 1) {
        loader->held = g_steal_pointer(&snapshot);
        return true;
    }
    Quads *quads = into == RHO_INTO_SCHEMA ? loader->schema : loader->quads;
    return copy_snapshot(loader, g_steal_pointer(&snapshot), quads, options, error);
}

bool loader_add(RhoLoader *loader, RhoInto into, const char *name, const Span *text, GError **error)
{
    if (!begin_step(loader, error) || !check_iri(loader->base, error) ||
        !check_iri(loader->graph_name, error) || !copy_held_snapshot(loader, error))
        return false;
    loader->n_inputs++;
    g_autofree char *own_iri = iri_of_file(name);
    LoadOptions options = load_options_for(loader->task);
    options.base = loader->base;
    options.skip_bad_lines = loader->skip_bad_lines;
    options.imports = loader->imports;
    options.merge_graphs = into == RHO_INTO_SCHEMA;
    if (into == RHO_INTO_NAMED)
        options.graph = loader->graph_name ? loader->graph_name : own_iri;
    Quads *quads = into == RHO_INTO_SCHEMA ? loader->schema : loader->quads;
    if (text)
        loader->closed = !load_memory(quads, name, text->data, text->length, &options, error);
    else if (snapshot_detect(name))
        loader->closed = !add_snapshot(loader, into, name, &options, error);
    else
        loader->closed = !load_path(quads, name, &options, error);
    return !loader->closed;
}

/* The schema is also copied into the default graph, which is faster to query as one layer. */
static bool finish_schema(RhoLoader *loader, GError **error)
{
    const IdVec *triples = &loader->schema->triples;
    if (!triples->count)
        return true;
    quads_enter_graph(loader->quads, NO_ID);
    idvec_append(&loader->quads->triples, triples->ids, triples->count);
    DatasetLayers *layers = ARENA_OWN(
        loader->data->arena, dataset_layers_from_quads(loader->schema, error), dataset_layers_free);
    loader->data->store.schema = layers ? layers->default_layer : NULL;
    return layers != NULL;
}

static bool finish_graphs(RhoLoader *loader, GError **error)
{
    task_say(loader->task, RHO_MESSAGE_PROGRESS, "%zu statements, sorting",
             quads_count(loader->quads));
    const DatasetLayers *layers = ARENA_OWN(
        loader->data->arena, dataset_layers_from_quads(loader->quads, error), dataset_layers_free);
    if (!layers)
        return false;
    Store *store = &loader->data->store;
    store->default_layer = layers->default_layer;
    store->n_named = layers->n_named;
    store->names = layers->names;
    store->named = (const Layer *const *)layers->named;
    return true;
}

static void use_held_snapshot(RhoLoader *loader)
{
    RhoData *data = loader->data;
    Snapshot *snapshot = g_steal_pointer(&loader->held);
    data->store = *snapshot_contents(ARENA_OWN(data->arena, snapshot, snapshot_free));
    data->store.prefixes = loader->quads->prefixes;
}

/* True of a snapshot that was saved with the merge, which can then keep its layer and closure. */
static bool default_contains_named(const Store *store, Budget *budget)
{
    g_autoptr(Graph) graph = graph_new(NULL, store->default_layer);
    for (size_t i = 0; i < store->n_named; i++) {
        Scan scan = scan_start(&store->named[i], 1);
        for (Triple triple; scan_next(&scan, &triple);)
            if (!graph_contains(graph, triple) || !budget_ok(budget))
                return false;
    }
    return true;
}

static bool merge_into_default(RhoData *data, Budget *budget, GError **error)
{
    Store *store = &data->store;
    if (default_contains_named(store, budget))
        return true;
    g_autofree const Layer **layers = g_new(const Layer *, store->n_named + 1);
    for (size_t i = 0; i <= store->n_named; i++)
        layers[i] = i ? store->named[i - 1] : store->default_layer;
    store->default_layer = merge_layers(layers, store->n_named + 1, data->arena, budget, error);
    data->default_closure_stale = true;
    return store->default_layer != NULL;
}

static bool finish_default_graph(RhoLoader *loader, GError **error)
{
    RhoData *data = loader->data;
    data->union_default_graph = loader->union_default_graph;
    if (data->union_default_graph)
        return merge_into_default(data, task_budget(loader->task), error);
    data->only_named = data_is_only_named(data);
    return true;
}

RhoData *loader_finish(RhoLoader *loader, GError **error)
{
    if (!begin_step(loader, error))
        return NULL;
    g_autofree char *lacking = imports_lacking(loader->imports);
    if (lacking)
        task_say(loader->task, RHO_MESSAGE_WARNING, "%s", lacking);
    if (loader->held)
        use_held_snapshot(loader);
    else if (!finish_schema(loader, error) || !finish_graphs(loader, error))
        return NULL;
    if (!finish_default_graph(loader, error))
        return NULL;
    pages_give_back(data_n_triples(loader->data) * sizeof(Triple));
    return g_steal_pointer(&loader->data);
}
