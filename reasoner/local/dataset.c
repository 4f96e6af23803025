#include "reasoner/local/dataset.h"

#include "engine/base/arena.h"
#include "engine/store/dataset_layers.h"
#include "engine/store/scan.h"
#include "reasoner/core/iri_check.h"
#include "reasoner/core/results.h"
#include "reasoner/local/answer.h"

enum {
    /* More graphs than this are merged by copying. The schema and reasoning add their own. */
    MAX_STACKED = 3
};

typedef struct {
    size_t count;
    const char *const *terms;
} GraphNames;

typedef struct {
    const LocalRequest *request;
    const RhoReasoner *reasoner; /* The request's. */
    Arena *arena;
    GraphNames merged, named;
    size_t n_queries; /* CONSTRUCT queries whose results join the merged graphs. */
    Query *const *queries;

    /* What is not among the reasoner's graphs, or NULL: files as named layers, and the queries'
     * results as the default one. `entailment` has their terms. */
    const DatasetLayers *extra;
    Entailment *entailment;
} DatasetChoice;

/* Adds a graph that is not loaded. */
static bool add_absent(const LocalRequest *request, Quads *quads, const char *term, GError **error)
{
    bool allowed = request->options->read_files;
    g_autofree char *iri = g_strndup(term + 1, strlen(term) - 2);
    if (request->options->has_dataset) {
        if (!check_iri(iri, error))
            return false;
        task_say(request->task, RHO_MESSAGE_WARNING, "%s is no loaded graph, so it is empty", term);
        quads_enter_graph(quads, dict_intern(quads->terms, span_of(term), quads->budget));
        return true;
    }
    g_autofree char *host = NULL;
    g_autofree char *path = allowed ? g_filename_from_uri(iri, &host, NULL) : NULL;
    if (!path || (host && strcmp(host, "localhost") != 0))
        return error_set(error, RHO_ERROR_INPUT,
                         "the query's dataset has %s, which is no loaded graph%s; graphs are never "
                         "fetched",
                         term, allowed ? " and no local file" : "");
    LoadOptions options = load_options_for(request->task);
    options.graph = iri;
    options.merge_graphs = true;
    return load_path(quads, path, &options, error);
}

/* Reads those graphs that are neither loaded nor in `read`. */
static bool read_files(const DatasetChoice *choice, GraphNames names, Quads *quads,
                       GHashTable *read, GError **error)
{
    for (size_t i = 0; i < names.count; i++) {
        const char *term = names.terms[i];
        if (!graphs_find(&choice->reasoner->graphs, dict_find(quads->terms, span_of(term))) &&
            g_hash_table_add(read, (char *)term) &&
            !add_absent(choice->request, quads, term, error))
            return false;
    }
    return true;
}

/* The id in `quads` of a result's term. `known` maps the ids that only the result has. */
static Id import_term(Quads *quads, const Dict *terms, Id id, IdVec *known)
{
    Id first_own = dict_end(quads->terms->parent);
    if (id < first_own)
        return id;
    while (known->count <= id - first_own)
        idvec_push(known, NO_ID);
    Id *ours = &known->ids[id - first_own];
    if (!*ours && dict_kind(terms, id) == TERM_BLANK)
        *ours = dict_new_blank(quads->terms, quads->budget);
    else if (!*ours)
        *ours = dict_intern(quads->terms, dict_text(terms, id), quads->budget);
    return *ours;
}

/* PSPARQL's FROM CONSTRUCT. The parser bounds how deep these nest. */
static bool add_constructed(const LocalRequest *request, const Query *query, Quads *quads,
                            GError **error)
{
    g_autoptr(Arena) scratch = arena_new();
    RhoResults *results =
        ARENA_OWN(scratch, local_answer(request, query_copy(query), RHO_DIALECT_PSPARQL, error),
                  results_free);
    g_auto(IdVec) known = {.budget = quads->budget};
    quads_enter_graph(quads, NO_ID);
    for (Rows rows; results && results_next_batch(results, &rows, error);) {
        if (!rows.n_rows)
            return true;
        const Dict *terms = results->source.terms;
        for (size_t i = 0; i < rows.n_rows * 3; i++)
            idvec_push(&quads->triples,
                       import_term(quads, terms, rows.columns[i % 3][i / 3], &known));
    }
    return false;
}

static bool gather_extra(DatasetChoice *choice, GError **error)
{
    const RhoReasoner *reasoner = choice->reasoner;
    Dict *terms = ARENA_OWN(choice->arena, dict_new(reasoner->graphs.terms), dict_free);
    g_autoptr(Quads) quads = quads_new(terms, NULL, task_budget(choice->request->task));
    g_autoptr(GHashTable) read = g_hash_table_new(g_str_hash, g_str_equal);
    if (!read_files(choice, choice->merged, quads, read, error) ||
        !read_files(choice, choice->named, quads, read, error))
        return false;
    for (size_t i = 0; i < choice->n_queries; i++)
        if (!add_constructed(choice->request, choice->queries[i], quads, error))
            return false;
    if (!g_hash_table_size(read) && !choice->n_queries)
        return true;
    choice->extra =
        ARENA_OWN(choice->arena, dataset_layers_from_quads(quads, error), dataset_layers_free);
    if (!choice->extra)
        return false;
    choice->entailment =
        entailment_new(choice->arena, reasoner->rules, terms, reasoner->prefixes, error);
    return choice->entailment != NULL;
}

/* The ids of the names, ascending and each once. */
static Id *ids_of(const DatasetChoice *choice, GraphNames names, size_t *count)
{
    Id *ids = ARENA_NEW(choice->arena, Id, names.count);
    for (size_t i = 0; i < names.count; i++)
        ids[i] = dict_find(choice->entailment->terms, span_of(names.terms[i]));
    *count = ids_sort_unique(ids, names.count);
    return ids;
}

static const Layer *layer_called(const DatasetChoice *choice, Id name)
{
    const Store *store = &choice->reasoner->data->store;
    const DatasetLayers *extra = choice->extra;
    if (graphs_find(&choice->reasoner->graphs, name))
        return store->named[ids_lower_bound(store->names, 0, store->n_named, name)];
    return extra->named[ids_lower_bound(extra->names, 0, extra->n_named, name)];
}

static const Layer *copy_layers(const DatasetChoice *choice, const Id *names, size_t count,
                                GError **error)
{
    g_autoptr(Quads) quads = quads_new(NULL, NULL, task_budget(choice->request->task));
    for (size_t i = 0; i < count && budget_ok(quads->budget); i++)
        scan_append(layer_called(choice, names[i]), &quads->triples);
    DatasetLayers *merged =
        ARENA_OWN(choice->arena, dataset_layers_from_quads(quads, error), dataset_layers_free);
    return merged ? merged->default_layer : NULL;
}

static Graph *stack(Graph *base, const Layer *layer)
{
    Graph *graph = graph_new(base, layer);
    graph_free(base);
    return graph;
}

static EntailedGraph *named_graph(const DatasetChoice *choice, Id name)
{
    EntailedGraph *loaded = graphs_find(&choice->reasoner->graphs, name);
    if (loaded)
        return loaded;
    Graph *schema = graph_new(NULL, choice->reasoner->data->store.schema);
    return entailed_new(choice->arena, choice->entailment, name,
                        stack(schema, layer_called(choice, name)));
}

/* A single loaded graph is reused, with its cached schema and closure. */
static EntailedGraph *default_graph(const DatasetChoice *choice, GError **error)
{
    size_t count;
    const Id *names = ids_of(choice, choice->merged, &count);
    if (count == 1 && !choice->n_queries)
        return named_graph(choice, names[0]);
    const Layer *copy = count > MAX_STACKED ? copy_layers(choice, names, count, error) : NULL;
    if (count > MAX_STACKED && !copy)
        return NULL;
    Graph *graph = stack(graph_new(NULL, choice->reasoner->data->store.schema), copy);
    for (size_t i = 0; i < count && !copy; i++)
        graph = stack(graph, layer_called(choice, names[i]));
    if (choice->extra)
        graph = stack(graph, choice->extra->default_layer);
    return entailed_new(choice->arena, choice->entailment, NO_ID, graph);
}

static GraphNames names_in(const GPtrArray *array)
{
    return (GraphNames){array->len, (const char *const *)array->pdata};
}

bool dataset_choose(Graphs *graphs, const LocalRequest *request, const Query *query, Arena *arena,
                    GError **error)
{
    const RhoReasoner *reasoner = request->reasoner;
    DatasetChoice choice = {
        .request = request,
        .reasoner = reasoner,
        .arena = arena,
        .entailment = reasoner->entailment,
    };
    if (request->options->has_dataset) {
        choice.merged = names_in(request->options->default_graphs);
        choice.named = names_in(request->options->named_graphs);
    } else {
        choice.merged = (GraphNames){query->n_from, query->from};
        choice.named = (GraphNames){query->n_from_named, query->from_named};
        choice.n_queries = query->n_from_queries;
        choice.queries = query->from_queries;
    }
    *graphs = reasoner->graphs;
    if (!choice.merged.count && !choice.named.count && !choice.n_queries)
        return true;

    if (!gather_extra(&choice, error))
        return false;
    graphs->terms = choice.entailment->terms;
    graphs->names = ids_of(&choice, choice.named, &graphs->n_named);
    EntailedGraph **named = ARENA_NEW(arena, EntailedGraph *, graphs->n_named);
    for (size_t i = 0; i < graphs->n_named; i++)
        named[i] = named_graph(&choice, graphs->names[i]);
    graphs->named = named;
    graphs->default_graph = default_graph(&choice, error);
    return graphs->default_graph != NULL;
}

typedef struct {
    const Graphs *graphs;
    bool all;
    IdVec names;
} ReachedGraphs;

static void note_graph(Op *op, void *data)
{
    ReachedGraphs *reach = data;
    if (op->kind != OP_GRAPH)
        return;
    reach->all |= !op->name.term;
    Id name = op->name.term ? dict_find(reach->graphs->terms, span_of(op->name.term)) : NO_ID;
    if (graphs_find(reach->graphs, name))
        idvec_push(&reach->names, name);
}

void dataset_narrow(Graphs *graphs, Query *query, Arena *arena)
{
    ReachedGraphs reach = {graphs};
    query_walk(query, note_graph, &reach);
    if (!reach.all) {
        size_t count = ids_sort_unique(reach.names.ids, reach.names.count);
        Id *names = ARENA_NEW(arena, Id, count);
        EntailedGraph **named = ARENA_NEW(arena, EntailedGraph *, count);
        for (size_t i = 0; i < count; i++) {
            names[i] = reach.names.ids[i];
            named[i] = graphs_find(graphs, names[i]);
        }
        *graphs = (Graphs){
            .terms = graphs->terms,
            .default_graph = graphs->default_graph,
            .n_named = count,
            .names = names,
            .named = named,
        };
    }
    idvec_clear(&reach.names);
}
