#include "reasoner/remote/answer.h"

#include "engine/algebra/scope.h"
#include "engine/base/arena.h"
#include "engine/base/remedy.h"
#include "reasoner/core/results.h"
#include "reasoner/local/answer.h"
#include "reasoner/remote/capabilities.h"
#include "reasoner/remote/dataset.h"
#include "reasoner/remote/describe.h"
#include "reasoner/remote/explain.h"
#include "reasoner/remote/fetch.h"
#include "reasoner/remote/lowering.h"
#include "reasoner/remote/pushdown.h"
#include "reasoner/remote/service.h"
#include "reasoner/remote/split.h"
#include "reasoner/remote/string_forms.h"

static void answer_clear(RemoteAnswer *answer)
{
    g_clear_error(&answer->fallback_reason);
}

static void note_service(Op *op, void *found)
{
    *(bool *)found |= op->kind == OP_SERVICE;
}

/* A reason against pushdown that is known before lowering, or NULL. */
static const char *early_fallback_reason(const RemoteAnswer *answer)
{
    const RhoReasoner *reasoner = answer->remote->reasoner;
    bool has_service = false;
    query_walk(answer->query, note_service, &has_service);
    if (answer->reasoning && reasoner->strategy == RHO_STRATEGY_CLOSURE)
        return "the strategy is closure";
    if (answer->dialect != RHO_DIALECT_SPARQL)
        return "the query is in a path dialect";
    return has_service ? "SERVICE is called from here, not by the store" : NULL;
}

/* Runs the residual of a query that was split, and takes it. */
static bool run_residual(RemoteAnswer *answer, Query *residual, GError **error)
{
    LocalRequest request = {
        .reasoner = answer->remote->reasoner,
        .strategy = RHO_STRATEGY_REWRITE,
        .options = &(RhoQueryOptions){.no_reasoning = true},
        .services = &HTTP_SERVICES,
        .task = answer->task,
    };
    answer->local = ARENA_OWN(
        answer->arena, local_answer(&request, residual, RHO_DIALECT_SPARQL, error), results_free);
    return answer->local != NULL;
}

static bool has_blank_node(const ReplyTable *table)
{
    for (size_t i = 0; i < table->cells.count; i++)
        if (table->cells.ids[i] && dict_kind(table->terms, table->cells.ids[i]) == TERM_BLANK)
            return true;
    return false;
}

static bool fall_back(RemoteAnswer *answer, const char *reason)
{
    if (reason)
        error_set(&answer->fallback_reason, RHO_ERROR_UNSUPPORTED, "%s", reason);
    return reason != NULL;
}

/* Takes `failure`. If fetching may avoid it, makes it the fallback reason and returns true. */
static bool note_failure(RemoteAnswer *answer, GError *failure, bool fatal, GError **error)
{
    fatal |= failure->code != RHO_ERROR_UNSUPPORTED && failure->code != RHO_ERROR_REMOTE;
    g_propagate_error(fatal ? error : &answer->fallback_reason, failure);
    return !fatal;
}

/* Rows that are sorted here must all be held, so the limit on fetching applies to them. */
static bool check_sortable(const RemoteQuery *remote_query, GError **error)
{
    size_t count;
    return paging_count_rows(remote_query, &count, error) &&
           (count <= remote_query->client->endpoint->fetch_limit ||
            error_set(error, RHO_ERROR_UNSUPPORTED,
                      "sorting is not pushed down to this store (see the setting nested-patterns), "
                      "and %zu "
                      "rows are too many to sort here",
                      count));
}

/* Lowers `query`, which came from `original`, and sends it. On success, either `pushdown` or
 * `fallback_reason` is set. */
static bool push_down(RemoteAnswer *answer, const Query *original, Query *query, bool materialise,
                      GError **error)
{
    Remote *remote = answer->remote;
    prefixes_merge(query->prefixes, remote->reasoner->prefixes);
    GError *failure = NULL;
    bool is_virtuoso = false;
    if (string_forms_depend_on_store(query) &&
        !capabilities_is_virtuoso(remote->client, &is_virtuoso, answer->task, error))
        return false;
    const char *reason = string_forms_prepare(query, is_virtuoso);
    if (fall_back(answer, reason))
        return true;
    if (!remote_lower(remote, query, answer->reasoning, answer->task, &failure))
        return note_failure(answer, failure, failure->code == RHO_ERROR_REMOTE, error);
    if (!capabilities_check(remote->client, original, query, &reason, answer->task, error))
        return false;
    if (fall_back(answer, reason))
        return true;
    string_forms_expand(query, is_virtuoso);
    bool fatal = false;
    RemoteQuery remote_query = {remote->client, query, answer->task};
    if (!answer->sorts || check_sortable(&remote_query, &failure))
        answer->pushdown =
            pushdown_open(&remote_query, materialise, answer->arena, &fatal, &failure);
    return answer->pushdown || note_failure(answer, failure, fatal, error);
}

static Query *own_copy(RemoteAnswer *answer, const Query *query)
{
    return ARENA_OWN(answer->arena, query_copy(query), query_free);
}

static bool push_down_unsorted(RemoteAnswer *answer, GError **error)
{
    Query *unsorted = own_copy(answer, answer->query);
    split_at_order(unsorted);
    if (!push_down(answer, unsorted, own_copy(answer, unsorted), true, error))
        return false;
    return !answer->pushdown ||
           run_residual(answer, split_sort(answer->query, unsorted, &answer->pushdown->table),
                        error);
}

static bool push_down_graph_form(RemoteAnswer *answer, GError **error)
{
    Query *query = own_copy(answer, answer->query);
    bool describes = query->form == FORM_DESCRIBE;
    if (describes)
        describe_by_construct(query);
    split_at_template(query);
    if (!push_down(answer, answer->query, query, true, error))
        return false;
    if (answer->pushdown && describes && has_blank_node(&answer->pushdown->table)) {
        answer->pushdown = NULL;
        fall_back(answer, "the description goes on through blank nodes");
    }
    return !answer->pushdown ||
           run_residual(answer, split_fill_template(query, &answer->pushdown->table), error);
}

/* On success, either `pushdown` or `fallback_reason` is set. */
static bool try_pushdown(RemoteAnswer *answer, GError **error)
{
    Query *query = answer->query;
    if (fall_back(answer, early_fallback_reason(answer)))
        return true;
    bool store_sorts = true;
    if (split_can_sort(query) &&
        !capabilities_can_sort(answer->remote->client, &store_sorts, answer->task, error))
        return false;
    answer->sorts = !store_sorts;
    if (answer->sorts)
        return push_down_unsorted(answer, error);
    if (query->form == FORM_CONSTRUCT || query->form == FORM_DESCRIBE)
        return push_down_graph_form(answer, error);
    return push_down(answer, query, own_copy(answer, query), false, error);
}

/* If pushdown ended in RHO_ERROR_REMOTE, a failure here keeps that code. */
static bool fetch_and_evaluate(RemoteAnswer *answer, GError **error)
{
    g_autoptr(GError) failure = NULL;
    if (!fetch_for_query(&answer->fetched, answer->remote, answer->query, answer->reasoning,
                         answer->arena, answer->task, &failure)) {
        bool had_failed = answer->fallback_reason->code == RHO_ERROR_REMOTE;
        if (!budget_check(task_budget(answer->task), error))
            return false;
        if (had_failed && failure->code == RHO_ERROR_REMOTE)
            return error_set(error, RHO_ERROR_REMOTE, "%s", answer->fallback_reason->message);
        g_autofree char *reason = remote_explain_fallback(answer);
        return error_with_remedies(error, had_failed ? RHO_ERROR_REMOTE : failure->code,
                                   error_remedies(failure), "%s; and %s", reason, failure->message);
    }
    const RhoReasoner *reasoner = answer->fetched.reasoner;
    Query *query = query_copy(answer->fetched.query);
    query->n_from = query->n_from_named = 0;
    LocalRequest request = {
        .reasoner = reasoner,
        .strategy = reasoner->strategy,
        .options = &answer->options,
        .services = &HTTP_SERVICES,
        .task = answer->task,
    };
    answer->local = ARENA_OWN(answer->arena, local_answer(&request, query, answer->dialect, error),
                              results_free);
    return answer->local != NULL;
}

static bool next_batch(void *state, Rows *rows, GError **error)
{
    RemoteAnswer *answer = state;
    return answer->local ? results_next_batch(answer->local, rows, error)
                         : pushdown_next(answer->pushdown, rows, error);
}

static RowSource source_of(RemoteAnswer *answer)
{
    RowSource source = {0};
    if (answer->local) {
        source = answer->local->source;
    } else {
        const Pushdown *pushdown = answer->pushdown;
        source.kind = answer->query->form == FORM_ASK ? RESULTS_BOOLEAN : RESULTS_ROWS;
        source.n_names = pushdown->table.width;
        source.names = pushdown->table.names;
        source.terms = pushdown->table.terms;
        source.prefixes = pushdown->remote_query.query->prefixes;
    }
    source.state = answer;
    source.next = next_batch;
    source.explain_text = remote_explain_text;
    source.explain_json = remote_explain_json;
    source.suggest = NULL;
    return source;
}

RhoResults *remote_answer(Remote *remote, Query *query, RhoDialect dialect,
                          const RhoQueryOptions *options, RhoTask *task, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    RemoteAnswer *answer = ARENA_OWN(arena, ARENA_NEW(arena, RemoteAnswer, 1), answer_clear);
    task = task_or_unlimited(task, arena);
    *answer = (RemoteAnswer){
        .remote = remote,
        .arena = arena,
        .task = task,
        .query = ARENA_OWN(arena, query, query_free),
        .dialect = dialect,
        .options = *options,
    };
    answer->options.has_dataset = false;
    answer->reasoning =
        !answer->options.no_reasoning && !ruleset_is_empty(remote->reasoner->rules->set);
    if (!remote_dataset_apply(query, options, remote->client, task, arena, error))
        return NULL;
    if (!HTTP_SERVICES.check(query, options, error) || !try_pushdown(answer, error) ||
        (!answer->pushdown && !fetch_and_evaluate(answer, error)))
        return NULL;
    RowSource source = source_of(answer);
    return results_new(g_steal_pointer(&arena), &source);
}
