#include "reasoner/remote/fetch.h"

#include "engine/base/arena.h"
#include "engine/base/remedy.h"
#include "engine/store/dataset_layers.h"
#include "engine/store/scan.h"
#include "engine/syntax/print.h"
#include "reasoner/remote/fetch_equality.h"
#include "reasoner/remote/paging.h"
#include "reasoner/remote/relevance.h"
#include "reasoner/remote/respell.h"
#include "reasoner/remote/schema_cache.h"

/* One query's fetch. What it makes for the answer belongs to `arena`. */
typedef struct {
    Remote *remote;
    const Query *query;
    bool reasoning;
    Arena *arena;
    RhoTask *task;
    GraphsRead graphs;
    const KnownSchema *known[N_PARTS]; /* NULL for a part that the query does not read. */
    GHashTable *parameters;            /* For relevance_select(), if terms may be equal. */
    bool everything;                   /* A term of the schema has proved to have another name. */
} Fetch;

static bool prepare(Fetch *fetch, const QuerySchemas *schemas, GError **error)
{
    bool has_equality = false;
    for (DatasetPart part = 0; part < N_PARTS; part++) {
        const StoreSchema *schema = schemas->parts[part];
        if (!fetch->graphs.reads[part])
            continue;
        if (schema->left_in_store)
            schema = ARENA_OWN(
                fetch->arena,
                schemas_fetch_anyway(fetch->remote, &fetch->graphs, part, fetch->task, error),
                store_schema_unref);
        if (!schema)
            return false;
        fetch->known[part] = schema->known;
        has_equality |= schema->why_equalities_unknown != NULL;
    }
    if (has_equality)
        fetch->parameters =
            ARENA_OWN(fetch->arena, g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
                      g_hash_table_unref);
    return true;
}

/* The store's schema comes again with the data, since a blank node may be in both. */
static Query *request_for(const Fetch *fetch, GError **error)
{
    const RhoEndpoint *endpoint = fetch->remote->client->endpoint;
    Budget *budget = task_budget(fetch->task);
    g_autoptr(Arena) arena = arena_new();
    g_auto(FetchQuery) fetch_query = fetch_query_start(&fetch->graphs, endpoint->max_values);
    SchemaView *views[N_PARTS] = {NULL};
    for (DatasetPart part = 0; part < N_PARTS; part++) {
        const KnownSchema *known = fetch->known[part];
        if (!known)
            continue;
        views[part] =
            ARENA_OWN(arena, schema_view_new(known, known->listing, budget), schema_view_free);
        /* Relevance under unknown equalities needs definitions that derive them. */
        fetch_query.everything[part] =
            fetch->everything || (fetch->parameters && known->listing != known->equations);
        if (endpoint->schema != SCHEMA_GIVEN)
            schemas_select(&fetch_query, part, known);
    }
    relevance_select(&fetch_query, fetch->query, views, fetch->parameters);
    return budget_check(budget, error) ? fetch_query_build(&fetch_query, error) : NULL;
}

/* The store may only imply these, by triples that were not fetched. */
static void add_known_equations(const Fetch *fetch, DatasetPart part, ReplyTable *rows)
{
    const KnownSchema *known = fetch->known[part];
    const char *graph = part == PART_NAMED ? fetch->graphs.only_named : NULL;
    if (!known || known->listing == known->equations || (part == PART_NAMED && !graph))
        return;
    Budget *budget = rows->cells.budget;
    Scan scan = scan_start(known->stated->layers, known->stated->n_layers);
    for (Triple triple; scan_next(&scan, &triple);) {
        if (triple.p != known->equality)
            continue;
        const Id ids[] = {triple.s, triple.p, triple.o};
        for (size_t i = 0; i < G_N_ELEMENTS(ids); i++)
            idvec_push(&rows->cells,
                       dict_intern(rows->terms, dict_text(known->terms, ids[i]), budget));
        idvec_push(&rows->cells, graph ? dict_intern(rows->terms, span_of(graph), budget) : NO_ID);
        rows->n_rows++;
    }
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
    bool has_own_rules = reasoning && respell_affects_rules(rules->set);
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

/* Sets `fetch->everything` if the triples turn out not to be enough. */
static bool fetch_once(Fetched *fetched, Fetch *fetch, GError **error)
{
    const Remote *remote = fetch->remote;
    const RhoReasoner *reasoner = remote->reasoner;
    const RhoEndpoint *endpoint = remote->client->endpoint;
    Arena *arena = fetch->arena;
    RhoTask *task = fetch->task;
    g_autoptr(Query) request = request_for(fetch, error);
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
    const RhoRules *rules = respell(fetched, fetch->query, reasoner->rules, fetch->reasoning,
                                    &remote_query, &rows, arena, error);
    for (DatasetPart part = 0; part < N_PARTS; part++)
        add_known_equations(fetch, part, &rows);
    const RhoData *data = rules ? data_of(&reasoner->data->store, &rows, arena, error) : NULL;
    if (!data)
        return false;
    fetched->reasoner =
        ARENA_OWN(arena, reasoner_new(data, rules, reasoner->strategy, error), reasoner_free);
    return fetched->reasoner &&
           (!fetch->parameters || fetch->everything ||
            equality_reaches_schema(fetched->reasoner, &rows, fetch->known, fetch->parameters,
                                    &fetch->everything, task, error));
}

bool fetch_for_query(Fetched *fetched, const QuerySchemas *schemas, const Query *query,
                     Arena *arena, GError **error)
{
    Fetch fetch = {.remote = schemas->remote,
                   .query = query,
                   .reasoning = schemas->reasoning,
                   .arena = arena,
                   .task = schemas->task,
                   .graphs = schemas->graphs};
    return prepare(&fetch, schemas, error) && fetch_once(fetched, &fetch, error) &&
           (!fetch.everything || fetch_once(fetched, &fetch, error));
}
