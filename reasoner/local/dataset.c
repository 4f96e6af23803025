#include "reasoner/local/dataset.h"

#include "engine/base/arena.h"
#include "engine/store/dataset_layers.h"
#include "reasoner/core/graph_alias.h"
#include "reasoner/core/iri_check.h"
#include "reasoner/core/merge.h"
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
    bool from_options;
    GraphNames merged, named;
    size_t n_queries; /* CONSTRUCT queries whose results join the merged graphs. */
    Query *const *queries;

    /* What is not among the reasoner's graphs, or NULL: files as named layers, and the queries'
     * results as the default one. `entailment` has their terms. */
    const DatasetLayers *extra;
    Entailment *entailment;
    const Dict *terms;             /* Those of `entailment`, and the aliases in the clauses. */
    const UnionGraph *union_graph; /* Set if a clause has its alias. */
} DatasetChoice;

static bool is_loaded(const RhoReasoner *reasoner, const char *term)
{
    return graphs_find(&reasoner->graphs, dict_find(reasoner->graphs.terms, span_of(term)));
}

/* Adds a graph that is not loaded. */
static bool add_absent(const DatasetChoice *choice, Quads *quads, const char *term, GError **error)
{
    const LocalRequest *request = choice->request;
    bool allowed = request->options->read_files;
    g_autofree char *iri = g_strndup(term + 1, strlen(term) - 2);
    if (choice->from_options) {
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

static bool add_alias(DatasetChoice *choice, Quads *quads, const char *term, GError **error)
{
    dict_intern(quads->terms, span_of(term), quads->budget);
    choice->terms = quads->terms;
    if (graph_alias(term) == ALIAS_UNION) {
        choice->union_graph = reasoner_union_graph(choice->reasoner, choice->request->task, error);
        if (!choice->union_graph)
            return false;
    }
    return budget_check(quads->budget, error);
}

/* Adds those graphs that are neither loaded nor in `read`. */
static bool add_unloaded(DatasetChoice *choice, GraphNames names, Quads *quads, GHashTable *read,
                         GError **error)
{
    for (size_t i = 0; i < names.count; i++) {
        const char *term = names.terms[i];
        if (is_loaded(choice->reasoner, term))
            continue;
        if (graph_alias(term)
                ? !add_alias(choice, quads, term, error)
                : g_hash_table_add(read, (char *)term) && !add_absent(choice, quads, term, error))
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
    if (!add_unloaded(choice, choice->merged, quads, read, error) ||
        !add_unloaded(choice, choice->named, quads, read, error))
        return false;
    for (size_t i = 0; i < choice->n_queries; i++)
        if (!add_constructed(choice->request, choice->queries[i], quads, error))
            return false;
    if (!g_hash_table_size(read) && !choice->n_queries)
        return true;
    choice->terms = terms;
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
        ids[i] = dict_find(choice->terms, span_of(names.terms[i]));
    *count = ids_sort_unique(ids, names.count);
    return ids;
}

static const Layer *layer_called(const DatasetChoice *choice, Id name)
{
    const Store *store = &choice->reasoner->data->store;
    const DatasetLayers *extra = choice->extra;
    if (graphs_find(&choice->reasoner->graphs, name))
        return store->named[ids_lower_bound(store->names, 0, store->n_named, name)];
    GraphAlias alias = graph_alias(dict_text(choice->terms, name).data);
    if (alias)
        return alias == ALIAS_UNION ? choice->union_graph->layer : store->default_layer;
    return extra->named[ids_lower_bound(extra->names, 0, extra->n_named, name)];
}

static const Layer *copy_layers(const DatasetChoice *choice, const Id *names, size_t count,
                                GError **error)
{
    g_autofree const Layer **layers = g_new(const Layer *, count);
    for (size_t i = 0; i < count; i++)
        layers[i] = layer_called(choice, names[i]);
    return merge_layers(layers, count, choice->arena, task_budget(choice->request->task), error);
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
    GraphAlias alias = graph_alias(dict_text(choice->terms, name).data);
    if (alias)
        return alias == ALIAS_UNION ? choice->union_graph->graph
                                    : choice->reasoner->graphs.default_graph;
    Graph *schema = graph_new(NULL, choice->reasoner->data->store.schema);
    return entailed_new(choice->arena, choice->entailment, name,
                        stack(schema, layer_called(choice, name)));
}

/* The merge of some graphs and `constructed`, which may be NULL. A single graph is reused, with its
 * cached schema and closure. */
static EntailedGraph *merged_graph(const DatasetChoice *choice, GraphNames merged,
                                   const Layer *constructed, GError **error)
{
    size_t count;
    const Id *names = ids_of(choice, merged, &count);
    if (count == 1 && !constructed)
        return named_graph(choice, names[0]);
    const Layer *copy = count > MAX_STACKED ? copy_layers(choice, names, count, error) : NULL;
    if (count > MAX_STACKED && !copy)
        return NULL;
    Graph *graph = stack(graph_new(NULL, choice->reasoner->data->store.schema), copy);
    for (size_t i = 0; i < count && !copy; i++)
        graph = stack(graph, layer_called(choice, names[i]));
    return entailed_new(choice->arena, choice->entailment, NO_ID, stack(graph, constructed));
}

static GraphNames names_in(const GPtrArray *array)
{
    return (GraphNames){array->len, (const char *const *)array->pdata};
}

static bool has_clauses(const DatasetChoice *choice)
{
    return choice->merged.count || choice->named.count || choice->n_queries;
}

static void drop_whole_dataset_alias(DatasetChoice *choice)
{
    GraphNames merged = choice->merged;
    if (graph_alias_is_whole_dataset(merged.terms, merged.count, choice->named.count) &&
        !choice->n_queries && !is_loaded(choice->reasoner, merged.terms[0]))
        choice->merged.count = 0;
}

static void read_clauses(DatasetChoice *choice, const Query *query)
{
    const RhoQueryOptions *options = choice->request->options;
    if (options->has_dataset) {
        choice->merged = names_in(options->default_graphs);
        choice->named = names_in(options->named_graphs);
        drop_whole_dataset_alias(choice);
    }
    choice->from_options = has_clauses(choice);
    if (choice->from_options)
        return;
    choice->merged = (GraphNames){query->n_from, query->from};
    choice->named = (GraphNames){query->n_from_named, query->from_named};
    choice->n_queries = query->n_from_queries;
    choice->queries = query->from_queries;
    drop_whole_dataset_alias(choice);
}

static bool apply_clauses(Graphs *graphs, DatasetChoice *choice, GError **error)
{
    if (!gather_extra(choice, error))
        return false;
    graphs->terms = choice->terms;
    graphs->names = ids_of(choice, choice->named, &graphs->n_named);
    EntailedGraph **named = ARENA_NEW(choice->arena, EntailedGraph *, graphs->n_named);
    for (size_t i = 0; i < graphs->n_named; i++)
        named[i] = named_graph(choice, graphs->names[i]);
    graphs->named = named;
    const Layer *constructed = choice->n_queries ? choice->extra->default_layer : NULL;
    graphs->default_graph = merged_graph(choice, choice->merged, constructed, error);
    return graphs->default_graph != NULL;
}

/* The graph that an alias in GRAPH stands for. */
static EntailedGraph *aliased_graph(const Graphs *graphs, const DatasetChoice *choice,
                                    GraphAlias alias, GError **error)
{
    if (alias == ALIAS_DEFAULT)
        return graphs->default_graph;
    if (has_clauses(choice))
        return merged_graph(choice, choice->named, NULL, error);
    const UnionGraph *merged = reasoner_union_graph(choice->reasoner, choice->request->task, error);
    return merged ? merged->graph : NULL;
}

static bool add_aliased_graphs(Graphs *graphs, const DatasetChoice *choice, Query *query,
                               GError **error)
{
    g_autoptr(GPtrArray) aliases = graph_aliases_in_patterns(query);
    for (size_t i = 0; i < aliases->len; i++) {
        const char *term = aliases->pdata[i];
        if (is_loaded(choice->reasoner, term) ||
            graphs_find(graphs, dict_find(graphs->terms, span_of(term))))
            continue;
        EntailedGraph *graph = aliased_graph(graphs, choice, graph_alias(term), error);
        if (!graph || !graph_alias_hide(query, term, error) ||
            !graphs_insert(graphs, term, graph, choice->arena, task_budget(choice->request->task),
                           error))
            return false;
    }
    return true;
}

bool dataset_choose(Graphs *graphs, const LocalRequest *request, Query *query, Arena *arena,
                    GError **error)
{
    const RhoReasoner *reasoner = request->reasoner;
    DatasetChoice choice = {
        .request = request,
        .reasoner = reasoner,
        .arena = arena,
        .entailment = reasoner->entailment,
        .terms = reasoner->graphs.terms,
    };
    read_clauses(&choice, query);
    *graphs = reasoner->graphs;
    return (!has_clauses(&choice) || apply_clauses(graphs, &choice, error)) &&
           add_aliased_graphs(graphs, &choice, query, error);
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
