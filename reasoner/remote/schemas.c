#include "reasoner/remote/schemas.h"

#include "engine/base/arena.h"
#include "engine/base/remedy.h"
#include "reasoner/remote/paging.h"

#define TOO_LARGE                                                                                  \
    "the schema in the store at %s has %zu triples, and the limit is %zu\n"                        \
    "Raise %s, or give the part that matters as a schema and set schema=given."

static void store_schema_clear(StoreSchema *schema)
{
    arena_free(schema->arena);
}

void store_schema_unref(StoreSchema *schema)
{
    if (schema)
        g_atomic_rc_box_release_full(schema, (GDestroyNotify)store_schema_clear);
}

static StoreSchema *store_schema_new(const Remote *remote, Dict **terms)
{
    StoreSchema *schema = g_atomic_rc_box_new0(StoreSchema);
    schema->arena = arena_new();
    *terms = ARENA_OWN(schema->arena, dict_new(remote->reasoner->data->store.terms), dict_free);
    return schema;
}

/* Computes the schema from the given triples and the fetched rows. */
static bool store_schema_finish(StoreSchema *schema, const Remote *remote, const RuleSet *rules,
                                const ReplyTable *rows, GError **error)
{
    Budget *budget = rows->cells.budget;
    Triple *triples = g_new(Triple, rows->n_rows);
    for (size_t i = 0; i < rows->n_rows; i++) {
        const Id *row = rows->cells.ids + i * FETCH_QUERY_WIDTH;
        if (!row[0] || !row[1] || !row[2])
            continue;
        triples[schema->n_fetched++] = (Triple){row[0], row[1], row[2]};
        schema->has_typed_literal |= term_split(dict_text(rows->terms, row[2])).datatype.length > 0;
    }
    Arena *arena = schema->arena;
    Layer *layer =
        ARENA_OWN(arena, layer_new(triples, schema->n_fetched, budget, error), layer_free);
    if (!layer)
        return false;
    g_autoptr(Graph) given = graph_new(NULL, remote->reasoner->data->store.default_layer);
    const Graph *graph = ARENA_OWN(arena, graph_new(given, layer), graph_free);
    KnownSchema *known = known_schema_new(arena, rules, remote->reasoner->rules->vocabulary, graph,
                                          rows->terms, budget, error);
    if (known)
        known->in_store = !data_n_triples(remote->reasoner->data);
    schema->known = known;
    return known != NULL;
}

StoreSchema *schemas_given(const Remote *remote, const RuleSet *rules, RhoTask *task,
                           GError **error)
{
    ReplyTable none = {.cells.budget = task_budget(task)};
    g_autoptr(StoreSchema) schema = store_schema_new(remote, &none.terms);
    return store_schema_finish(schema, remote, rules, &none, error) ? g_steal_pointer(&schema)
                                                                    : NULL;
}

static TermChoices texts_of(const KnownSchema *known, const FrozenSet *ids, GPtrArray *texts)
{
    g_ptr_array_set_size(texts, 0);
    for (size_t i = 0; i < ids->count; i++)
        g_ptr_array_add(texts, (char *)dict_text(known->terms, ids->ids[i]).data);
    return (TermChoices){texts->len, (const char *const *)texts->pdata};
}

void schemas_select(FetchQuery *fetch_query, DatasetPart part, const KnownSchema *known)
{
    g_autoptr(GPtrArray) texts = g_ptr_array_new();
    if (known->predicates->count)
        fetch_query_add(fetch_query, part, NULL, texts_of(known, known->predicates, texts),
                        (TermChoices){0});
    if (!known->declarations->count)
        return;
    const char *type = dict_text(known->terms, known->listing->type).data;
    fetch_query_add(fetch_query, part, NULL, (TermChoices){1, &type},
                    texts_of(known, known->declarations, texts));
    fetch_query_add_blank_objects(fetch_query, part, (TermChoices){1, &type});
}

typedef struct {
    const Remote *remote;
    const RuleSet *rules;
    GraphsRead graphs;
    DatasetPart part;
    RhoTask *task;
    size_t limit;
    size_t count; /* Of the triples that were last asked for. */
} SchemaFetch;

static SchemaFetch fetch_start(const Remote *remote, const GraphsRead *graphs, DatasetPart part,
                               RhoTask *task, size_t limit)
{
    return (SchemaFetch){
        .remote = remote,
        .rules = remote->reasoner->rules->set,
        .graphs = *graphs,
        .part = part,
        .task = task,
        .limit = limit,
    };
}

static StoreSchema *fetch_selected(SchemaFetch *fetch, const FetchQuery *fetch_query,
                                   GError **error)
{
    Budget *budget = task_budget(fetch->task);
    g_autoptr(Query) query = fetch_query_build(fetch_query, error);
    RemoteQuery remote_query = {fetch->remote->client, query, fetch->task};
    if (!query || !paging_count_rows(&remote_query, &fetch->count, error) ||
        fetch->count > fetch->limit)
        return NULL;
    Dict *terms;
    g_autoptr(StoreSchema) schema = store_schema_new(fetch->remote, &terms);
    g_auto(ReplyTable) rows = table_for(query, terms, query->arena, budget);
    return paging_fetch_distinct(&remote_query, fetch->count, &rows, error) &&
                   store_schema_finish(schema, fetch->remote, fetch->rules, &rows, error)
               ? g_steal_pointer(&schema)
               : NULL;
}

/* Past the limit it returns NULL with no error. */
static StoreSchema *fetch_fixpoint(SchemaFetch *fetch, GError **error)
{
    const RhoEndpoint *endpoint = fetch->remote->client->endpoint;
    g_auto(FetchQuery) fetch_query = fetch_query_start(&fetch->graphs, endpoint->max_values);
    GHashTable *predicates = fetch_query.predicates[fetch->part];
    StoreSchema *schema = schemas_given(fetch->remote, fetch->rules, fetch->task, error);
    for (bool is_first = true; schema && known_schema_is_read(schema->known); is_first = false) {
        guint before = g_hash_table_size(predicates);
        schemas_select(&fetch_query, fetch->part, schema->known);
        if (!is_first && g_hash_table_size(predicates) == before)
            break;
        store_schema_unref(schema);
        schema = fetch_selected(fetch, &fetch_query, error);
    }
    return schema;
}

/* Adds the patterns that the schema-free definitions take the store to have no match for. It
 * skips those that are not about the five terms, since lowering refuses what depends on them. */
static void select_assumptions(FetchQuery *fetch_query, DatasetPart part, const KnownSchema *known,
                               Budget *budget)
{
    g_autoptr(SchemaView) view = schema_view_new(known, known->walking, budget);
    const DerivedPredicates *derived = definitions_derived(view->definitions);
    for (size_t i = 0; derived && i < derived->count; i++)
        definitions_pattern(view->definitions, derived->predicates[i], NO_ID);
    definitions_hierarchy(view->definitions);
    const TupleTable *reads = &definitions_reads(view->definitions)->patterns;
    for (uint32_t i = 0; i < reads->count; i++) {
        const Id *read = tuple_table_get(reads, i);
        const char *terms[3];
        for (size_t k = 0; k < G_N_ELEMENTS(terms); k++)
            terms[k] = read[k] ? schema_view_term(view, read[k]) : NULL;
        if (known_schema_is_about_vocabulary(known, read))
            fetch_query_add(fetch_query, part, terms[0], (TermChoices){terms[1] != NULL, terms + 1},
                            (TermChoices){terms[2] != NULL, terms + 2});
    }
}

/* Whether the store describes one of the five RDFS terms itself, which a schema-free rewriting
 * would miss. */
static bool ask_if_meta_schema(const SchemaFetch *fetch, const KnownSchema *known,
                               bool *is_meta_schema, GError **error)
{
    g_auto(FetchQuery) fetch_query = fetch_query_start(&fetch->graphs, N_VOCAB);
    select_assumptions(&fetch_query, fetch->part, known, task_budget(fetch->task));
    if (!budget_check(task_budget(fetch->task), error))
        return false;
    size_t count = 0;
    g_autoptr(Query) query = fetch_query_build(&fetch_query, error);
    if (!query || (fetch_query.patterns[fetch->part]->len &&
                   !paging_count_rows(&(RemoteQuery){fetch->remote->client, query, fetch->task},
                                      &count, error)))
        return false;
    *is_meta_schema = count > 0;
    return true;
}

static StoreSchema *leave_in_store(const SchemaFetch *fetch, GError **error)
{
    g_autoptr(StoreSchema) schema = schemas_given(fetch->remote, fetch->rules, fetch->task, error);
    if (schema && !known_schema_is_read(schema->known))
        return g_steal_pointer(&schema);
    bool is_meta_schema = false;
    if (!schema || (schema->known->in_store &&
                    !ask_if_meta_schema(fetch, schema->known, &is_meta_schema, error)))
        return NULL;
    if (is_meta_schema || !schema->known->in_store) {
        error_with_remedies(
            error, fetch->count ? RHO_ERROR_LIMIT : RHO_ERROR_UNSUPPORTED, RHO_REMEDY_GIVE_SCHEMA,
            "the schema cannot be left in the store at %s, since %s\n"
            "Set schema=fetch with a higher schema-limit, or set schema=given and give the schema.",
            fetch->remote->client->endpoint->name,
            is_meta_schema
                ? "it has statements about the terms of RDFS, which a query cannot follow"
                : "the store lacks the given schema");
        return NULL;
    }
    schema->left_in_store = true;
    return g_steal_pointer(&schema);
}

StoreSchema *schemas_fetch(const Remote *remote, const GraphsRead *graphs, DatasetPart part,
                           RhoTask *task, GError **error)
{
    const RhoEndpoint *endpoint = remote->client->endpoint;
    SchemaFetch fetch = fetch_start(remote, graphs, part, task, endpoint->schema_limit);
    if (endpoint->schema == SCHEMA_GIVEN)
        return schemas_given(remote, fetch.rules, task, error);
    if (endpoint->schema == SCHEMA_STORE)
        return leave_in_store(&fetch, error);
    StoreSchema *schema = fetch_fixpoint(&fetch, error);
    if (schema || fetch.count <= fetch.limit || fetch.count == SIZE_MAX)
        return schema;
    if (endpoint->schema == SCHEMA_AUTO)
        return leave_in_store(&fetch, error);
    error_with_remedies(error, RHO_ERROR_LIMIT, RHO_REMEDY_GIVE_SCHEMA, TOO_LARGE, endpoint->name,
                        fetch.count, fetch.limit, "schema-limit");
    return NULL;
}

StoreSchema *schemas_fetch_anyway(const Remote *remote, const GraphsRead *graphs, DatasetPart part,
                                  RhoTask *task, GError **error)
{
    const RhoEndpoint *endpoint = remote->client->endpoint;
    SchemaFetch fetch = fetch_start(remote, graphs, part, task, endpoint->fetch_limit);
    StoreSchema *schema = fetch_fixpoint(&fetch, error);
    if (!schema && fetch.count > fetch.limit && fetch.count != SIZE_MAX)
        error_with_remedies(error, RHO_ERROR_LIMIT, RHO_REMEDY_GIVE_SCHEMA, TOO_LARGE,
                            endpoint->name, fetch.count, fetch.limit, "fetch-limit");
    return schema;
}
