#include "reasoner/remote/answer.h"

#include "engine/base/remedy.h"
#include "reasoner/local/answer.h"
#include "reasoner/remote/dataset.h"
#include "reasoner/remote/explain.h"
#include "reasoner/remote/service.h"
#include "reasoner/remote/split.h"

typedef enum {
    RUN_STARTED,
    RUN_AVOIDABLE, /* It failed, and a later plan may not. */
    RUN_FAILED,
} RunOutcome;

static void drop_plan(RemoteAnswer *answer)
{
    g_clear_pointer(&answer->plan_arena, arena_free);
    answer->pushdown = NULL;
    answer->local = NULL;
    answer->buffer = NULL;
}

static void answer_clear(RemoteAnswer *answer)
{
    drop_plan(answer);
    query_schemas_clear(&answer->schemas);
    query_free(answer->query);
    request_log_free(answer->requests);
}

/* Runs a query here, and takes it. */
static bool run_locally(RemoteAnswer *answer, const RhoReasoner *reasoner, bool reasoning,
                        Query *query, GError **error)
{
    RhoQueryOptions *options = arena_copy(answer->plan_arena, &answer->options, sizeof *options);
    options->no_reasoning |= !reasoning;
    LocalRequest request = {
        .reasoner = reasoner,
        .strategy = reasoner->strategy,
        .options = options,
        .services = &HTTP_SERVICES,
        .task = answer->task,
    };
    query->n_from = query->n_from_named = 0;
    answer->local = ARENA_OWN(answer->plan_arena,
                              local_answer(&request, query, answer->dialect, error), results_free);
    return answer->local != NULL;
}

/* A description goes on through blank nodes, which no later request can name. */
static bool check_description(const RemoteAnswer *answer, const IdVec *cells, const Dict *terms,
                              GError **error)
{
    for (size_t i = 0; answer->query->form == FORM_DESCRIBE && i < cells->count; i++)
        if (cells->ids[i] && dict_kind(terms, cells->ids[i]) == TERM_BLANK)
            return error_set(error, RHO_ERROR_UNSUPPORTED,
                             "the description goes on through blank nodes");
    return true;
}

static RunOutcome run_pushdown(RemoteAnswer *answer, GError **error)
{
    const Query *query = answer->plan.query;
    bool has_template = answer->query->form != query->form, fatal = false;
    RemoteQuery request = {answer->schemas.remote->client, query, answer->task};
    answer->pushdown = pushdown_open(&request, has_template, answer->plan_arena, &fatal, error);
    if (!answer->pushdown)
        return fatal ? RUN_FAILED : RUN_AVOIDABLE;
    const ReplyTable *rows = &answer->pushdown->table;
    if (!check_description(answer, &rows->cells, rows->terms, error))
        return RUN_AVOIDABLE;
    return !has_template || run_locally(answer, answer->schemas.remote->reasoner, false,
                                        split_fill_template(query, rows), error)
               ? RUN_STARTED
               : RUN_FAILED;
}

/* The next rows of what runs here. Those that came out after a fragment failed are not valid. */
static bool next_local(RemoteAnswer *answer, Rows *rows, GError **error)
{
    Traffic *traffic = answer->plan.traffic;
    if (!results_next_batch(answer->local, rows, error))
        return false;
    if (traffic && traffic->failure)
        g_propagate_error(error, g_error_copy(traffic->failure));
    return !traffic || !traffic->failure;
}

/* Holds back as many rows as a plan may fetch, and all those of a description. */
static RunOutcome run_fragments(RemoteAnswer *answer, GError **error)
{
    const Remote *remote = answer->schemas.remote;
    const Traffic *traffic = answer->plan.traffic;
    if (!run_locally(answer, remote->reasoner, false, query_copy(answer->plan.query), error))
        return RUN_FAILED;
    RowBuffer *buffer = row_buffer_new(answer->plan_arena, task_budget(answer->task));
    answer->buffer = buffer;
    while (buffer->n_rows <= remote->client->endpoint->fetch_limit ||
           answer->query->form == FORM_DESCRIBE) {
        Rows rows;
        if (!next_local(answer, &rows, error))
            return traffic->failure && !traffic->is_fatal ? RUN_AVOIDABLE : RUN_FAILED;
        if (!rows.n_rows)
            break;
        row_buffer_add(buffer, &rows);
    }
    return check_description(answer, &buffer->cells, answer->local->source.terms, error)
               ? RUN_STARTED
               : RUN_AVOIDABLE;
}

/* If an earlier plan ended in RHO_ERROR_REMOTE, a failure here keeps that code. */
static bool run_fetch(RemoteAnswer *answer, const GError *store_failure, GError **error)
{
    g_autoptr(GError) failure = NULL;
    Fetched *fetched = &answer->fetched;
    if (fetch_for_query(fetched, &answer->schemas, answer->query, answer->plan_arena, &failure))
        return run_locally(answer, fetched->reasoner, true, query_copy(fetched->query), error);
    if (!budget_check(task_budget(answer->task), error))
        return false;
    if (store_failure && failure->code == RHO_ERROR_REMOTE)
        return error_set(error, RHO_ERROR_REMOTE, "%s", store_failure->message);
    return error_with_remedies(error, store_failure ? RHO_ERROR_REMOTE : failure->code,
                               error_remedies(failure), "%s; and %s", answer->plan.reason,
                               failure->message);
}

/* A store that rejected a query may still answer triple patterns. */
static PlanKind plan_after(const RemotePlan *failed, const GError *failure)
{
    return failure->code == RHO_ERROR_REMOTE && !failed->iterates_all ? PLAN_ITERATE : PLAN_FETCH;
}

static bool plan_and_run(RemoteAnswer *answer, GError **error)
{
    PlanRequest request = {&answer->schemas, answer->query, answer->dialect};
    g_autoptr(GError) store_failure = NULL;
    for (;;) {
        RemotePlan *plan = &answer->plan;
        answer->plan_arena = arena_new();
        if (!remote_plan(plan, &request, answer->plan_arena, error))
            return false;
        if (plan->kind == PLAN_FETCH)
            return run_fetch(answer, store_failure, error);
        g_autoptr(GError) failure = NULL;
        RunOutcome outcome =
            (plan->kind == PLAN_PUSH_DOWN ? run_pushdown : run_fragments)(answer, &failure);
        if (outcome == RUN_STARTED)
            return true;
        if (outcome == RUN_FAILED || !budget_ok(task_budget(answer->task))) {
            g_propagate_error(error, g_steal_pointer(&failure));
            return false;
        }
        request.first = plan_after(plan, failure);
        if (!store_failure)
            request.reason =
                arena_strndup(answer->arena, failure->message, strcspn(failure->message, "\n"));
        if (!store_failure && failure->code == RHO_ERROR_REMOTE)
            store_failure = g_steal_pointer(&failure);
        drop_plan(answer);
    }
}

static bool next_batch(void *state, Rows *rows, GError **error)
{
    RemoteAnswer *answer = state;
    if (answer->buffer && row_buffer_next(answer->buffer, rows))
        return true;
    RequestLog *outer = answer->task->requests;
    answer->task->requests = answer->requests;
    bool has_rows = answer->local ? next_local(answer, rows, error)
                                  : pushdown_next(answer->pushdown, rows, error);
    answer->task->requests = outer;
    return has_rows;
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

static bool start(RemoteAnswer *answer, Remote *remote, const RhoQueryOptions *options,
                  GError **error)
{
    Query *query = answer->query;
    bool reasoning = !options->no_reasoning && !ruleset_is_empty(remote->reasoner->rules->set);
    return remote_dataset_apply(query, options, remote->client, answer->task, query->arena,
                                error) &&
           HTTP_SERVICES.check(query, options, error) &&
           query_schemas_open(&answer->schemas, remote, query, reasoning, answer->task, error) &&
           plan_and_run(answer, error);
}

RhoResults *remote_answer(Remote *remote, Query *query, RhoDialect dialect,
                          const RhoQueryOptions *options, RhoTask *task, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    task = task_or_unlimited(task, arena);
    RemoteAnswer *answer = ARENA_OWN(arena, ARENA_NEW(arena, RemoteAnswer, 1), answer_clear);
    *answer = (RemoteAnswer){
        .arena = arena,
        .task = task,
        .query = query,
        .dialect = dialect,
        .options = *options,
        .requests = request_log_new(),
    };
    answer->options.has_dataset = false;
    RequestLog *outer = task->requests;
    task->requests = answer->requests;
    bool started = start(answer, remote, options, error);
    task->requests = outer;
    if (!started)
        return NULL;
    RowSource source = source_of(answer);
    return results_new(g_steal_pointer(&arena), &source);
}
