#include "reasoner/remote/fetch.h"

#include "engine/base/arena.h"
#include "engine/base/remedy.h"
#include "engine/store/dataset_layers.h"
#include "engine/store/scan.h"
#include "engine/syntax/print.h"
#include "reasoner/remote/paging.h"
#include "reasoner/remote/relevance.h"
#include "reasoner/remote/respell.h"
#include "reasoner/remote/schema_cache.h"

/* The hierarchy of one part, which belongs to `arena`. */
static Hierarchy *hierarchy_of(Remote *remote, const GraphsRead *graphs, DatasetPart part,
                               bool has_regime, Arena *arena, RhoTask *task, GError **error)
{
    if (!has_regime)
        return ARENA_OWN(arena,
                         hierarchy_new(&remote->no_rules, &remote->schema_without_rules->known,
                                       task_budget(task)),
                         hierarchy_free);
    StoreSchema *schema =
        ARENA_OWN(arena, schema_cache_get(remote, graphs, part, task, error), store_schema_unref);
    if (schema && schema->left_in_store)
        schema = ARENA_OWN(arena, schemas_fetch_anyway(remote, graphs, part, task, error),
                           store_schema_unref);
    if (!schema)
        return NULL;
    const Regime *regime = remote->reasoner->rules->regime;
    return ARENA_OWN(arena, hierarchy_new(regime, &schema->known, task_budget(task)),
                     hierarchy_free);
}

/* The store's schema comes again with the data, since a blank node may be in both. */
static Query *request_for(Remote *remote, const Query *query, bool reasoning, RhoTask *task,
                          GError **error)
{
    const RhoRules *rules = remote->reasoner->rules;
    const RhoEndpoint *endpoint = remote->client->endpoint;
    bool has_regime = reasoning && rules->regime;
    GraphsRead graphs = graphs_read_by(query);
    g_autoptr(Arena) arena = arena_new();
    g_auto(FetchQuery) fetch_query = fetch_query_start(&graphs, endpoint->max_values);
    Hierarchy *hierarchies[N_PARTS] = {NULL};
    for (DatasetPart part = 0; part < N_PARTS; part++) {
        if (!graphs.reads[part])
            continue;
        hierarchies[part] = hierarchy_of(remote, &graphs, part, has_regime, arena, task, error);
        if (!hierarchies[part])
            return NULL;
        if (endpoint->schema != SCHEMA_GIVEN)
            schemas_select(&fetch_query, part, hierarchies[part]);
    }
    if (reasoning && !has_regime)
        relevance_select_by_rules(&fetch_query, query, hierarchies, rules->set);
    else
        relevance_select(&fetch_query, query, hierarchies);
    return budget_check(task_budget(task), error) ? fetch_query_build(&fetch_query, error) : NULL;
}

/* The given schema goes into the default graph too, as a loader puts it there. */
static const RhoData *data_of(const Store *given, const ReplyTable *rows, Arena *arena,
                              GError **error)
{
    g_autoptr(Quads) quads = quads_new(rows->terms, NULL, rows->cells.budget);
    if (given->default_layer)
        scan_append(given->default_layer, &quads->triples);
    for (const Id *row = rows->cells.ids; row < rows->cells.ids + rows->cells.count;
         row += FETCH_QUERY_WIDTH) {
        if (row[0] && row[1] && row[2])
            quads_add(quads, row[0], row[1], row[2], row[3]);
        else
            quads_enter_graph(quads, row[3]);
    }
    const DatasetLayers *layers =
        ARENA_OWN(arena, dataset_layers_from_quads(quads, error), dataset_layers_free);
    if (!layers)
        return NULL;
    RhoData *data = ARENA_NEW(arena, RhoData, 1);
    data->store = (Store){
        .terms = rows->terms,
        .prefixes = given->prefixes,
        .schema = given->default_layer,
        .default_layer = layers->default_layer,
        .n_named = layers->n_named,
        .names = layers->names,
        .named = (const Layer *const *)layers->named,
    };
    return data;
}

/* Sets the query to run on `triples`, and returns the rules to run it under: both with their
 * literal constants as the store spells them. */
static const RhoRules *respell(Fetched *fetched, const Query *query, const RhoRules *rules,
                               bool reasoning, const RemoteQuery *fetch, const ReplyTable *triples,
                               Arena *arena, GError **error)
{
    bool has_own_rules = reasoning && !rules->regime;
    Spellings *spellings = spellings_new(arena);
    g_autoptr(Query) scratch = query_copy(query);
    respell_query(scratch, spellings);
    GraphsRead graphs = graphs_read_by(query);
    if ((has_own_rules && !respell_rules(rules->set, spellings, arena, error)) ||
        !spellings_ask(spellings, fetch, &graphs, triples, has_own_rules, error))
        return NULL;
    Query *respelled = ARENA_OWN(arena, query_copy(query), query_free);
    respell_query(respelled, spellings);
    fetched->query = respelled;
    if (!has_own_rules)
        return rules;
    RhoRules *copy = arena_copy(arena, rules, sizeof *rules);
    copy->set = respell_rules(rules->set, spellings, arena, error);
    return copy->set ? copy : NULL;
}

bool fetch_for_query(Fetched *fetched, Remote *remote, const Query *query, bool reasoning,
                     Arena *arena, RhoTask *task, GError **error)
{
    const RhoReasoner *reasoner = remote->reasoner;
    const RhoEndpoint *endpoint = remote->client->endpoint;
    g_autoptr(Query) request = request_for(remote, query, reasoning, task, error);
    RemoteQuery remote_query = {remote->client, request, task};
    if (!request || !paging_count_rows(&remote_query, &fetched->n_triples, error))
        return false;
    if (fetched->n_triples > endpoint->fetch_limit)
        return error_with_remedies(
            error, RHO_ERROR_LIMIT, RHO_REMEDY_LOAD_DUMP,
            "evaluating the query here takes %zu triples from the store at %s, and the "
            "limit is %zu\nRaise the endpoint's fetch-limit, narrow the query, or load "
            "a dump.",
            fetched->n_triples, endpoint->name, endpoint->fetch_limit);
    fetched->request = ARENA_OWN(arena, print_query_for_reading(request), g_free);

    Dict *terms = ARENA_OWN(arena, dict_new(reasoner->data->store.terms), dict_free);
    g_auto(ReplyTable) rows = table_for(request, terms, request->arena, task_budget(task));
    if (!paging_fetch_distinct(&remote_query, fetched->n_triples, &rows, error))
        return false;
    const RhoRules *rules =
        respell(fetched, query, reasoner->rules, reasoning, &remote_query, &rows, arena, error);
    const RhoData *data = rules ? data_of(&reasoner->data->store, &rows, arena, error) : NULL;
    if (data)
        fetched->reasoner =
            ARENA_OWN(arena, reasoner_new(data, rules, reasoner->strategy, error), reasoner_free);
    return fetched->reasoner != NULL;
}
