/* Answers a query on a store: by one rewritten query if that can be done, else by fetching. */
#include "engine/algebra/scope.h"
#include "engine/base/arena.h"
#include "engine/rdf/iri.h"
#include "reasoner/core/enums.h"
#include "reasoner/core/json.h"
#include "reasoner/core/results.h"
#include "reasoner/remote/describe.h"
#include "reasoner/remote/fetch.h"
#include "reasoner/remote/relay.h"
#include "reasoner/remote/schemas.h"
#include "reasoner/remote/service.h"
#include "reasoner/remote/split.h"
#include "reasoner/remote/trust.h"

typedef struct {
    Remote *remote;
    Arena *arena;
    RhoTask *task;
    Query *query;
    RhoDialect dialect;
    RhoQueryOptions options; /* With no dataset: the query has it. */
    bool reasoning;

    GError *obstacle; /* Why the store does not answer it. */
    Relay *relay;     /* If it does. */
    bool sorts;       /* The relay's rows are sorted here. */
    Fetched fetched;
    RhoResults *local; /* Of the query on fetched triples, or of its rest on the relay's rows. */
} Answer;

static void answer_clear(Answer *answer)
{
    g_clear_error(&answer->obstacle);
}

static bool take_graphs(Arena *arena, const GPtrArray *given, size_t *count, const char ***terms,
                        GError **error)
{
    *count = given->len;
    *terms = ARENA_NEW(arena, const char *, given->len);
    for (guint i = 0; i < given->len; i++) {
        (*terms)[i] = arena_strdup(arena, given->pdata[i]);
        Span iri = {(*terms)[i] + 1, strlen((*terms)[i]) - 2};
        if (!iri_is_absolute(iri) || !iri_is_writable(iri))
            return error_set(error, RHO_ERROR_INPUT, "a graph's name must be an absolute IRI");
    }
    return true;
}

static void note_service(Op *op, void *found)
{
    *(bool *)found |= op->kind == OP_SERVICE;
}

/* What rules out the store before any rewriting, or NULL. */
static const char *first_doubt(const Answer *answer)
{
    const RhoReasoner *reasoner = answer->remote->reasoner;
    bool has_service = false;
    query_walk(answer->query, note_service, &has_service);
    if (answer->reasoning && reasoner->strategy == RHO_STRATEGY_CLOSURE)
        return reasoner->rules->regime ? "the strategy is closure"
                                       : "the rules cannot be rewritten";
    if (answer->dialect != RHO_DIALECT_SPARQL)
        return "the query is in a path dialect";
    return has_service ? "SERVICE is called from here, not by the store" : NULL;
}

static bool lower(Remote *remote, Query *query, bool reasoning, RhoTask *task, GError **error)
{
    const RhoEndpoint *endpoint = remote->client->endpoint;
    Reading reading = reading_of(query);
    g_autoptr(Arena) arena = arena_new();
    const KnownSchema *known[N_PARTS] = {NULL};
    for (Part part = 0; part < N_PARTS; part++) {
        const StoreSchema *schema =
            !reasoning || !reading.reads[part]
                ? remote->unreasoned
                : ARENA_OWN(arena, schemas_get(remote, &reading, part, task, error),
                            store_schema_unref);
        if (!schema)
            return false;
        if (part == PART_NAMED && !reading.only_named && schema->n_fetched)
            return error_set(
                error, RHO_ERROR_UNSUPPORTED,
                "the store's named graphs have schemas of their own, and one query can "
                "be specialised to only one\nName the graph, or use 'rhopath query'.");
        known[part] = schema->left_in_store ? NULL : &schema->known;
    }
    for (Part part = 0; part < N_PARTS; part++)
        if (!reading.reads[part])
            known[part] = known[part == PART_NAMED ? PART_DEFAULT : PART_NAMED];
    bool reads = reading.reads[PART_DEFAULT] || reading.reads[PART_NAMED];
    Lowering lowering = {
        .regime = reasoning && reads ? remote->reasoner->rules->regime : &remote->no_rules,
        .default_schema = known[PART_DEFAULT],
        .named_schema = known[PART_NAMED],
        .duplicates = endpoint->duplicates || query->n_from > 1,
        .max_values = endpoint->max_values,
    };
    return rewrite_to_sparql(query, &lowering, task_budget(task), error);
}

bool remote_lower(Remote *remote, Query *query, RhoTask *task, GError **error)
{
    return lower(remote, query, !ruleset_is_empty(remote->reasoner->rules->set), task, error);
}

/* Runs what is left of a query that was split, and takes it. */
static bool run_rest(Answer *answer, Query *rest, GError **error)
{
    answer->local = ARENA_OWN(
        answer->arena,
        reasoner_answer(answer->remote->reasoner, RHO_STRATEGY_REWRITE, rest, RHO_DIALECT_SPARQL,
                        &(RhoQueryOptions){.no_reasoning = true}, answer->task, error),
        rho_results_free);
    return answer->local != NULL;
}

static bool has_blank_node(const Table *table)
{
    for (size_t i = 0; i < table->cells.count; i++)
        if (table->cells.ids[i] && dict_kind(table->terms, table->cells.ids[i]) == TERM_BLANK)
            return true;
    return false;
}

static bool note_doubt(Answer *answer, const char *doubt)
{
    if (doubt)
        error_set(&answer->obstacle, RHO_ERROR_UNSUPPORTED, "%s", doubt);
    return doubt != NULL;
}

/* Keeps a failure that fetching may get round as the obstacle, and returns whether it is one. */
static bool note_failure(Answer *answer, GError *failure, bool hopeless, GError **error)
{
    hopeless |= failure->code != RHO_ERROR_UNSUPPORTED && failure->code != RHO_ERROR_REMOTE;
    g_propagate_error(hopeless ? error : &answer->obstacle, failure);
    return !hopeless;
}

/* Rows that are sorted here must all be held, so the limit on fetching applies to them. */
static bool check_sortable(const Question *question, GError **error)
{
    size_t count;
    return whole_count(question, &count, error) &&
           (count <= question->client->endpoint->fetch_limit ||
            error_set(error, RHO_ERROR_UNSUPPORTED,
                      "the store is not trusted to sort (see the setting nested-patterns), and %zu "
                      "rows are too many to sort here",
                      count));
}

/* Lowers `query`, which came from `original`, and sets the relay or the obstacle, or fails. */
static bool send_to_store(Answer *answer, const Query *original, Query *query, bool gather,
                          GError **error)
{
    Remote *remote = answer->remote;
    prefixes_merge(query->prefixes, remote->reasoner->prefixes);
    GError *failure = NULL;
    const char *doubt = NULL;
    if (!lower(remote, query, answer->reasoning, answer->task, &failure))
        return note_failure(answer, failure, failure->code == RHO_ERROR_REMOTE, error);
    if (!trust_check(remote->client, original, query, &doubt, answer->task, error))
        return false;
    if (note_doubt(answer, doubt))
        return true;
    bool hopeless = false;
    Question question = {remote->client, query, answer->task};
    if (!answer->sorts || check_sortable(&question, &failure))
        answer->relay = relay_open(&question, gather, answer->arena, &hopeless, &failure);
    return answer->relay || note_failure(answer, failure, hopeless, error);
}

static Query *own_copy(Answer *answer, const Query *query)
{
    return ARENA_OWN(answer->arena, query_copy(query), query_free);
}

static bool sort_here(Answer *answer, GError **error)
{
    Query *unsorted = own_copy(answer, answer->query);
    split_at_order(unsorted);
    if (!send_to_store(answer, unsorted, own_copy(answer, unsorted), true, error))
        return false;
    return !answer->relay ||
           run_rest(answer, split_sort(answer->query, unsorted, &answer->relay->table), error);
}

static bool make_graph(Answer *answer, GError **error)
{
    Query *query = own_copy(answer, answer->query);
    bool describes = query->form == FORM_DESCRIBE;
    if (describes)
        describe_by_construct(query);
    split_at_template(query);
    if (!send_to_store(answer, answer->query, query, true, error))
        return false;
    if (answer->relay && describes && has_blank_node(&answer->relay->table)) {
        answer->relay = NULL;
        note_doubt(answer, "the description goes on through blank nodes");
    }
    return !answer->relay ||
           run_rest(answer, split_fill_template(query, &answer->relay->table), error);
}

/* Sets the relay or the obstacle, or fails. */
static bool try_store(Answer *answer, GError **error)
{
    Query *query = answer->query;
    if (note_doubt(answer, first_doubt(answer)))
        return true;
    bool store_sorts = true;
    if (split_can_sort(query) &&
        !trust_with_sorting(answer->remote->client, &store_sorts, answer->task, error))
        return false;
    answer->sorts = !store_sorts;
    if (answer->sorts)
        return sort_here(answer, error);
    if (query->form == FORM_CONSTRUCT || query->form == FORM_DESCRIBE)
        return make_graph(answer, error);
    return send_to_store(answer, query, own_copy(answer, query), false, error);
}

static char *first_line(const GError *error)
{
    return g_strndup(error->message, strcspn(error->message, "\n"));
}

/* Where the store had failed, that stays the kind of the error. */
static bool evaluate_here(Answer *answer, GError **error)
{
    g_autoptr(GError) failure = NULL;
    if (!fetch_for_query(&answer->fetched, answer->remote, answer->query, answer->reasoning,
                         answer->arena, answer->task, &failure)) {
        bool had_failed = answer->obstacle->code == RHO_ERROR_REMOTE;
        if (!budget_check(task_budget(answer->task), error))
            return false;
        if (had_failed && failure->code == RHO_ERROR_REMOTE)
            return error_set(error, RHO_ERROR_REMOTE, "%s", answer->obstacle->message);
        g_autofree char *reason = first_line(answer->obstacle);
        return error_set(error, had_failed ? RHO_ERROR_REMOTE : failure->code, "%s; and %s", reason,
                         failure->message);
    }
    const RhoReasoner *reasoner = answer->fetched.reasoner;
    Query *query = query_copy(answer->query);
    query->n_from = query->n_from_named = 0;
    answer->local = ARENA_OWN(answer->arena,
                              reasoner_answer(reasoner, reasoner->strategy, query, answer->dialect,
                                              &answer->options, answer->task, error),
                              rho_results_free);
    return answer->local != NULL;
}

static bool next_batch(void *state, Rows *rows, GError **error)
{
    Answer *answer = state;
    return answer->local ? results_next_batch(answer->local, rows, error)
                         : relay_next(answer->relay, rows, error);
}

static char *explain_relay(const Answer *answer, bool json)
{
    const RhoReasoner *reasoner = answer->remote->reasoner;
    const char *strategy = answer->reasoning ? strategy_name(reasoner->strategy) : "none";
    const Relay *relay = answer->relay;
    if (!json)
        return g_strdup_printf(
            "Way: one rewritten query, run by the store at %s%s%s\nStrategy: %s%s%s\n\n"
            "Rewritten query:\n%s",
            answer->remote->client->endpoint->name,
            relay->paged ? "; it cut its answer, which was then fetched in pages" : "",
            answer->sorts ? "; its rows are sorted here" : "", strategy,
            answer->reasoning ? ", under " : "",
            answer->reasoning ? rho_rules_name(reasoner->rules) : "", relay->text);
    g_autofree char *query = json_quote(relay->text);
    return g_strdup_printf(
        "{\"way\": \"%s\", \"strategy\": \"%s\", \"query\": %s, \"plan\": null}\n",
        relay->paged ? "pages" : "store", strategy, query);
}

static char *explain(const void *state, bool json)
{
    const Answer *answer = state;
    if (answer->relay)
        return explain_relay(answer, json);
    g_autofree char *reason = first_line(answer->obstacle);
    g_autofree char *local = rho_results_explain(answer->local, json);
    if (!json)
        return g_strdup_printf("Way: fetch, and evaluate here; %zu triples came from the store at "
                               "%s\nReason: %s\n\nFetched with:\n%s\n%s",
                               answer->fetched.n_triples, answer->remote->client->endpoint->name,
                               reason, answer->fetched.request, local);
    g_autofree char *quoted = json_quote(reason);
    return g_strdup_printf("{\"way\": \"fetch\", \"reason\": %s, \"fetched\": %zu, %s", quoted,
                           answer->fetched.n_triples, local + 1);
}

static RowSource source_of(Answer *answer)
{
    RowSource source = {0};
    if (answer->local) {
        source = *results_source(answer->local);
    } else {
        const Relay *relay = answer->relay;
        source.kind = answer->query->form == FORM_ASK ? RESULTS_BOOLEAN : RESULTS_ROWS;
        source.n_names = relay->table.width;
        source.names = relay->table.names;
        source.terms = relay->table.terms;
        source.prefixes = relay->question.query->prefixes;
    }
    source.state = answer;
    source.next = next_batch;
    source.explain = explain;
    source.suggest = NULL;
    return source;
}

/* One request has one dataset, and blank nodes cannot be matched up between two. */
static bool names_graphs(const Query *query)
{
    bool found = query->n_from || query->n_from_named;
    for (size_t i = 0; i < query->n_from_queries; i++)
        found |= names_graphs(query->from_queries[i]);
    return found;
}

/* Empties a GRAPH that the dataset rules out. Virtuoso would give it a solution with no bindings,
 * or after FROM without FROM NAMED, let a variable range over all of its graphs. */
static void drop_absent_graph(Op *op, void *data)
{
    const Answer *answer = data;
    const Query *query = answer->query;
    const RhoEndpoint *endpoint = answer->remote->client->endpoint;
    if (op->kind != OP_GRAPH)
        return;
    const char *name = op->name.term;
    bool present = !query->n_from && !query->n_from_named;
    for (size_t i = 0; i < query->n_from_named; i++)
        present |= !name || g_str_equal(name, query->from_named[i]);
    if (*endpoint->dataset)
        present = !name ||
                  g_ptr_array_find_with_equal_func(endpoint->named_graphs, name, g_str_equal, NULL);
    if (!present)
        *op = *op_new(query->arena, OP_UNION, NULL, 0);
}

RhoResults *remote_answer(Remote *remote, Query *query, RhoDialect dialect,
                          const RhoQueryOptions *options, RhoTask *task, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    Answer *answer = ARENA_OWN(arena, ARENA_NEW(arena, Answer, 1), answer_clear);
    task = task ? task : ARENA_OWN(arena, rho_task_new(0, 0), rho_task_free);
    *answer = (Answer){remote, arena, task, ARENA_OWN(arena, query, query_free), dialect};
    if (options)
        answer->options = *options;
    answer->options.has_dataset = false;
    answer->reasoning =
        !answer->options.no_reasoning && !ruleset_is_empty(remote->reasoner->rules->set);
    if (options && options->has_dataset)
        query->n_from_queries = 0;
    if (query->n_from_queries && names_graphs(query)) {
        error_set(error, RHO_ERROR_UNSUPPORTED,
                  "on a store, a query with FROM CONSTRUCT cannot name graphs with FROM as well\n"
                  "Read them with GRAPH in an inner query, or load a dump with -d.");
        return NULL;
    }
    if (options && options->has_dataset &&
        (!take_graphs(arena, options->default_graphs, &query->n_from, &query->from, error) ||
         !take_graphs(arena, options->named_graphs, &query->n_from_named, &query->from_named,
                      error)))
        return NULL;
    query_walk(query, drop_absent_graph, answer);
    if (!service_check(query, options, error) || !try_store(answer, error) ||
        (!answer->relay && !evaluate_here(answer, error)))
        return NULL;
    RowSource source = source_of(answer);
    return results_new(g_steal_pointer(&arena), &source);
}
