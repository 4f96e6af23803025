#include "reasoner/remote/schemas.h"

#include "engine/base/arena.h"
#include "engine/base/remedy.h"
#include "reasoner/remote/equality_probe.h"
#include "reasoner/remote/paging.h"

enum {
    MAX_EQUALITY_ROUNDS = 4 /* Each costs every later query a request. */
};

#define TOO_LARGE                                                                                  \
    "the schema in the store at %s has %zu triples, and the limit is %zu\n"                        \
    "Raise %s, or give the part that matters as a schema and set schema=given."

static TermChoices texts_of(const KnownSchema *known, const FrozenSet *ids, GPtrArray *texts)
{
    g_ptr_array_set_size(texts, 0);
    for (size_t i = 0; i < ids->count; i++) {
        if (dict_kind(known->terms, ids->ids[i]) != TERM_IRI)
            return (TermChoices){0};
        g_ptr_array_add(texts, (char *)dict_text(known->terms, ids->ids[i]).data);
    }
    return (TermChoices){texts->len, (const char *const *)texts->pdata};
}

void schemas_select(FetchQuery *fetch_query, DatasetPart part, const KnownSchema *known)
{
    g_autoptr(GPtrArray) texts = g_ptr_array_new();
    if (known->predicates->count)
        fetch_query_add(fetch_query, part, (TermChoices){0},
                        texts_of(known, known->predicates, texts), (TermChoices){0});
    if (!known->declarations->count)
        return;
    const char *type = dict_text(known->terms, known->listing->type).data;
    fetch_query_add(fetch_query, part, (TermChoices){0}, term_choice(&type),
                    texts_of(known, known->declarations, texts));
    fetch_query_add(fetch_query, part, (TermChoices){0}, term_choice(&type),
                    (TermChoices){.kind = TERM_BLANK});
}

typedef struct {
    const Remote *remote;
    GraphsRead graphs;
    DatasetPart part;
    RhoTask *task;
    size_t limit;
    size_t count; /* Of the triples that were last asked for. */
    size_t
        n_predicates; /* Those whose triples were asked for, or SIZE_MAX before the first time. */
    SchemaTriples triples;
} SchemaFetch;

static SchemaFetch fetch_start(const Remote *remote, const GraphsRead *graphs, DatasetPart part,
                               RhoTask *task, size_t limit)
{
    return (SchemaFetch){
        .remote = remote,
        .graphs = *graphs,
        .part = part,
        .task = task,
        .limit = limit,
        .n_predicates = SIZE_MAX,
        .triples = schema_triples_start(task_budget(task)),
    };
}

static void fetch_clear(SchemaFetch *fetch)
{
    schema_triples_clear(&fetch->triples);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SchemaFetch, fetch_clear)

static StoreSchema *build(const SchemaFetch *fetch, bool merges, GError **error)
{
    return store_schema_new(fetch->remote, fetch->remote->reasoner->rules->set, &fetch->triples,
                            merges, error);
}

/* Past the limit it returns false with no error. */
static bool fetch_selected(SchemaFetch *fetch, const KnownSchema *known, GError **error)
{
    const RhoEndpoint *endpoint = fetch->remote->client->endpoint;
    g_auto(FetchQuery) fetch_query = fetch_query_start(&fetch->graphs, endpoint->max_values);
    schemas_select(&fetch_query, fetch->part, known);
    fetch->n_predicates = known->predicates->count;
    g_autoptr(Query) query = fetch_query_build(&fetch_query, error);
    RemoteQuery remote_query = {fetch->remote->client, query, fetch->task};
    if (!query || !paging_count_rows(&remote_query, &fetch->count, error) ||
        fetch->count > fetch->limit)
        return false;
    g_auto(ReplyTable) rows =
        table_for(query, fetch->triples.terms, query->arena, task_budget(fetch->task));
    if (!paging_fetch_distinct(&remote_query, fetch->count, &rows, error))
        return false;
    fetch->triples.stated.count = 0;
    fetch->triples.has_scoped_blanks = rows.n_scoped_blanks > 0;
    for (size_t i = 0; i < rows.n_rows; i++) {
        const Id *row = rows.cells.ids + i * FETCH_QUERY_WIDTH;
        if (row[0] && row[1] && row[2])
            idvec_append(&fetch->triples.stated, row, 3);
    }
    return true;
}

/* Past the limit it returns NULL with no error. */
static StoreSchema *fetch_fixpoint(SchemaFetch *fetch, bool merges, GError **error)
{
    for (;;) {
        g_autoptr(StoreSchema) schema = build(fetch, merges, error);
        if (!schema || !known_schema_is_read(schema->known) ||
            (fetch->n_predicates != SIZE_MAX &&
             schema->known->predicates->count <= fetch->n_predicates))
            return g_steal_pointer(&schema);
        if (!fetch_selected(fetch, schema->known, error))
            return NULL;
    }
}

static StoreSchema *rebuild(SchemaFetch *fetch, bool merges, GError **error)
{
    return fetch->remote->client->endpoint->schema == SCHEMA_GIVEN
               ? build(fetch, merges, error)
               : fetch_fixpoint(fetch, merges, error);
}

/* Sets `unknown` if the equalities cannot be part of the schema, and returns whether it found new
 * ones. */
static bool probe_again(SchemaFetch *fetch, const StoreSchema *schema, GPtrArray *probes,
                        const char **unknown, GError **error)
{
    *unknown = schema->why_equalities_unknown;
    if (*unknown)
        return false;
    const EqualityProbe *last = probes->len ? probes->pdata[probes->len - 1] : NULL;
    EqualityProbe *probe = equality_probe_new(fetch->remote, &fetch->graphs, fetch->part, schema,
                                              last, unknown, fetch->task, error);
    if (!probe)
        return false;
    g_ptr_array_add(probes, probe);
    bool has_new = equality_probe_add_new(probe, schema->known, &fetch->triples);
    if (has_new &&
        (schema->left_in_store || (fetch->part == PART_NAMED && !fetch->graphs.only_named)))
        *unknown = schema->left_in_store ? "the schema is left in the store"
                                         : "each named graph has equalities of its own";
    else if (has_new && probes->len >= MAX_EQUALITY_ROUNDS)
        *unknown = "they follow from each other in too many steps";
    return has_new && !*unknown;
}

/* The schema with the store's equalities, by fixpoint iteration: equalities imply others, and may
 * give a schema predicate another name. Takes `schema`. */
static StoreSchema *add_equalities(SchemaFetch *fetch, StoreSchema *schema, GError **error)
{
    if (!schema || !schema->known->equality)
        return schema;
    g_autoptr(GPtrArray) probes = g_ptr_array_new_with_free_func(equality_probe_free);
    g_autoptr(GError) failure = NULL;
    const char *unknown = NULL;
    while (schema && probe_again(fetch, schema, probes, &unknown, &failure)) {
        store_schema_unref(schema);
        schema = rebuild(fetch, true, error);
    }
    if (failure) {
        g_propagate_error(error, g_steal_pointer(&failure));
        g_clear_pointer(&schema, store_schema_unref);
    }
    if (schema && unknown &&
        (fetch->triples.equations.count || schema->known->graph != schema->known->stated)) {
        bool left_in_store = schema->left_in_store;
        fetch->triples.equations.count = 0;
        store_schema_unref(schema);
        schema = build(fetch, false, error);
        if (schema)
            schema->left_in_store = left_in_store;
    }
    if (schema && !unknown)
        schema->probes = g_steal_pointer(&probes);
    if (schema && unknown) {
        schema->why_equalities_unknown = unknown;
        schema->as_written = rule_program_as_written(schema->arena, schema->known->written);
    }
    return schema;
}

/* Adds the patterns that the schema-free definitions take the store to have no match for. It skips
 * those that are not about the five terms, since lowering refuses what depends on them. */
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
            fetch_query_add(fetch_query, part, term_choice(terms), term_choice(terms + 1),
                            term_choice(terms + 2));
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

static StoreSchema *leave_in_store(SchemaFetch *fetch, GError **error)
{
    fetch->triples.stated.count = fetch->triples.equations.count = 0;
    g_autoptr(StoreSchema) schema = build(fetch, false, error);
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

static bool is_past_limit(const SchemaFetch *fetch)
{
    return fetch->count > fetch->limit && fetch->count != SIZE_MAX;
}

StoreSchema *schemas_fetch(const Remote *remote, const GraphsRead *graphs, DatasetPart part,
                           RhoTask *task, GError **error)
{
    const RhoEndpoint *endpoint = remote->client->endpoint;
    g_auto(SchemaFetch) fetch = fetch_start(remote, graphs, part, task, endpoint->schema_limit);
    if (endpoint->schema != SCHEMA_STORE) {
        StoreSchema *schema = add_equalities(&fetch, rebuild(&fetch, true, error), error);
        if (schema || !is_past_limit(&fetch))
            return schema;
    }
    if (endpoint->schema != SCHEMA_FETCH)
        return add_equalities(&fetch, leave_in_store(&fetch, error), error);
    error_with_remedies(error, RHO_ERROR_LIMIT, RHO_REMEDY_GIVE_SCHEMA, TOO_LARGE, endpoint->name,
                        fetch.count, fetch.limit, "schema-limit");
    return NULL;
}

StoreSchema *schemas_fetch_anyway(const Remote *remote, const GraphsRead *graphs, DatasetPart part,
                                  RhoTask *task, GError **error)
{
    const RhoEndpoint *endpoint = remote->client->endpoint;
    g_auto(SchemaFetch) fetch = fetch_start(remote, graphs, part, task, endpoint->fetch_limit);
    StoreSchema *schema = add_equalities(&fetch, fetch_fixpoint(&fetch, true, error), error);
    if (!schema && is_past_limit(&fetch))
        error_with_remedies(error, RHO_ERROR_LIMIT, RHO_REMEDY_GIVE_SCHEMA, TOO_LARGE,
                            endpoint->name, fetch.count, fetch.limit, "fetch-limit");
    return schema;
}
