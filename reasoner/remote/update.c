#include "reasoner/remote/update.h"

#include "reasoner/core/graphs_read.h"
#include "reasoner/remote/dataset.h"
#include "reasoner/remote/features.h"
#include "reasoner/remote/lifecycle.h"
#include "reasoner/remote/lowering.h"
#include "reasoner/remote/reply.h"
#include "reasoner/remote/split.h"
#include "reasoner/remote/update_deletes.h"
#include "reasoner/remote/update_graphs.h"
#include "reasoner/remote/update_sequence.h"

enum {
    LOCK_POLL_MICROSECONDS = 2000,
};

static bool refuse_where(const char *reason, GError **error)
{
    return !reason || error_set(error, RHO_ERROR_UNSUPPORTED,
                                "the store cannot run this WHERE whole: %s", reason);
}

static void find_service(Op *op, void *found)
{
    *(bool *)found |= op->kind == OP_SERVICE;
}

/* The checks that need no request. LOAD and SERVICE would make the store contact another host. */
static bool check_operation(const UpdateRequest *request, const UpdateOperation *operation,
                            GError **error)
{
    Query *where = operation->query;
    bool has_service = false;
    query_walk(where, find_service, &has_service);
    if (operation->kind == UPDATE_LOAD || has_service)
        return error_set(
            error, RHO_ERROR_UNSUPPORTED,
            "%s is not allowed in an update; use INSERT DATA, or the store's own loader",
            has_service ? "SERVICE" : "LOAD");
    if (request->options->has_dataset && (operation->with || where->n_from || where->n_from_named))
        return error_set(error, RHO_ERROR_INPUT,
                         "USING and WITH cannot be combined with a dataset in the request");
    if (request->options->has_dataset && operation->kind == UPDATE_MODIFY &&
        *request->remote->client->endpoint->dataset)
        return error_set(error, RHO_ERROR_UNSUPPORTED,
                         "the endpoint's URL sets the dataset, so the request cannot name another");
    return refuse_where(features_check_functions(where, false), error);
}

/* Makes the WHERE a SELECT of what the templates use, as for a CONSTRUCT of the same triples. */
static void select_for_templates(const UpdateOperation *operation)
{
    Query *where = operation->query;
    const QuadTemplate lists[] = {operation->deleted, operation->inserted};
    where->template =
        ARENA_NEW(where->arena, TemplateTriple, 2 * (lists[0].count + lists[1].count));
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++) {
        for (const TemplateQuad *quad = lists[i].quads; quad < lists[i].quads + lists[i].count;
             quad++) {
            where->template[where->n_template++] = quad->triple;
            if (quad->has_graph)
                where->template[where->n_template++] =
                    (TemplateTriple){quad->graph, quad->graph, quad->graph};
        }
    }
    split_at_template(where);
    where->n_template = 0;
}

static bool lower_where(const UpdateRequest *request, const UpdateOperation *operation,
                        GError **error)
{
    Remote *remote = request->remote;
    Query *where = operation->query;
    g_autoptr(Query) original = query_copy(where);
    select_for_templates(operation);
    g_auto(QuerySchemas) schemas = {0};
    g_autoptr(GError) failure = NULL;
    if (query_schemas_open(&schemas, remote, original, true, request->task, &failure) &&
        remote_lower_to_run(&schemas, original, where, &failure))
        return true;
    /* The lines after the first advise on queries. */
    if (failure->code == RHO_ERROR_UNSUPPORTED)
        return refuse_where(g_strdelimit(failure->message, "\n", '\0'), error);
    g_propagate_error(error, g_steal_pointer(&failure));
    return false;
}

static bool rewrite_where(const UpdateRequest *request, const UpdateOperation *operation,
                          bool needs_lowering, UpdateWrites *earlier, GError **error)
{
    Remote *remote = request->remote;
    Query *where = operation->query;
    size_t n_given =
        request->options->has_dataset ? request->options->default_graphs->len : where->n_from;
    if (!remote_dataset_apply(where, request->options, remote->client, request->task, where->arena,
                              error))
        return false;
    if (where->n_from > n_given && update_writes_any(earlier))
        return refuse_where("an earlier operation may add to the graphs of the union", error);
    GraphsRead graphs = graphs_read_by(where);
    bool reasons = needs_lowering && !request->options->no_reasoning &&
                   !ruleset_is_empty(remote->reasoner->rules->set) &&
                   (graphs.reads[PART_DEFAULT] || graphs.reads[PART_NAMED]);
    if (reasons && (!update_writes_check(earlier, request, where, error) ||
                    !lower_where(request, operation, error)))
        return false;
    update_graphs_use_url(where, remote->client->endpoint);
    return true;
}

static QuadTemplate copy_quads(Arena *arena, QuadTemplate list)
{
    return (QuadTemplate){list.count,
                          arena_copy(arena, list.quads, list.count * sizeof(TemplateQuad))};
}

static char *rewrite_operation(const UpdateRequest *request, UpdateOperation operation,
                               UpdateWrites *earlier, GError **error)
{
    g_autoptr(Query) query = operation.query = query_copy(operation.query);
    operation.deleted = copy_quads(query->arena, operation.deleted);
    operation.inserted = copy_quads(query->arena, operation.inserted);
    if (!reasoner_expand_query(request->remote->reasoner, query, !request->options->no_reasoning,
                               request->task, error))
        return NULL;
    bool needs_lowering = update_simplify_delete_where(request, &operation);
    if (!budget_check(task_budget(request->task), error) ||
        !check_operation(request, &operation, error) ||
        !update_graphs_resolve(&operation, request->remote->client->endpoint, error))
        return NULL;
    update_drop_reinserted(&operation);
    bool rewritten = update_delete_both_forms(request, &operation, error) &&
                     (operation.kind != UPDATE_MODIFY ||
                      rewrite_where(request, &operation, needs_lowering, earlier, error));
    return rewritten ? print_update_operation(&operation, error) : NULL;
}

char *remote_rewrite_update(const UpdateRequest *request, GError **error)
{
    g_autoptr(GString) text = g_string_new(NULL);
    g_auto(UpdateWrites) writes = update_writes_start();
    for (size_t i = 0; i < request->update->n_operations; i++) {
        const UpdateOperation *operation = &request->update->operations[i];
        g_autoptr(GError) failure = NULL;
        g_autofree char *printed = rewrite_operation(request, *operation, &writes, &failure);
        if (printed && text->len + strlen(printed) > QUERY_MAX_BYTES)
            error_set(&failure, RHO_ERROR_LIMIT, "the rewritten update passes the limit of %d MiB",
                      QUERY_MAX_BYTES >> 20);
        if (failure) {
            error_at(error, failure->code, &operation->query->source, operation->offset,
                     "no update was sent: %s", failure->message);
            return NULL;
        }
        g_string_append(g_string_append(text, i ? " ;\n" : ""), printed);
        update_writes_add(&writes, operation);
    }
    if (!reply_check_writable(request->remote->client, text->str, error))
        return NULL;
    return g_string_free(g_string_append_c(g_steal_pointer(&text), '\n'), FALSE);
}

/* A failed update may have been applied in part, so the schema is fetched after that too. */
static bool rewrite_and_send(const UpdateRequest *request, GError **error)
{
    Client *client = request->remote->client;
    g_autofree char *text = remote_rewrite_update(request, error);
    if (!text || !request->update->n_operations)
        return text != NULL;
    bool was_sent = false;
    bool done = transfer_update(client, text, task_budget(request->task), &was_sent, error);
    g_autoptr(GError) failure = NULL;
    if (!was_sent || !client->was_queried ||
        remote_refresh(request->remote, request->task, &failure) || !done)
        return done;
    return error_set(
        error, failure->code == RHO_ERROR_UNSUPPORTED ? RHO_ERROR_REMOTE : failure->code,
        "the update was applied, but the schema could not be fetched again: %s", failure->message);
}

/* The lock keeps one update from changing the schema that another was rewritten with. */
bool remote_update(const UpdateRequest *request, GError **error)
{
    GMutex *lock = &request->remote->client->update_lock;
    while (!g_mutex_trylock(lock)) {
        if (!budget_check(task_budget(request->task), error))
            return false;
        g_usleep(LOCK_POLL_MICROSECONDS);
    }
    bool done = rewrite_and_send(request, error);
    g_mutex_unlock(lock);
    return done;
}
