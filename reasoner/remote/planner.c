#include "reasoner/remote/planner.h"

#include "reasoner/remote/decompose.h"
#include "reasoner/remote/describe.h"
#include "reasoner/remote/split.h"

static void note_service(Op *op, void *found)
{
    *(bool *)found |= op->kind == OP_SERVICE;
}

/* DESCRIBE becomes CONSTRUCT, since its result differs between stores. */
static Query *copy_query(const PlanRequest *request, Arena *arena)
{
    Query *query = ARENA_OWN(arena, query_copy(request->query), query_free);
    if (query->form == FORM_DESCRIBE)
        describe_by_construct(query);
    prefixes_merge(query->prefixes, request->schemas->remote->reasoner->prefixes);
    return query;
}

static bool plan_pushdown(RemotePlan *plan, const PlanRequest *request, Arena *arena,
                          GError **error)
{
    Query *query = copy_query(request, arena);
    bool has_service = false;
    query_walk(query, note_service, &has_service);
    if (has_service)
        return error_set(error, RHO_ERROR_UNSUPPORTED,
                         "SERVICE is called from here, not by the store");
    if (query->form == FORM_CONSTRUCT)
        split_at_template(query);
    if (!remote_lower_to_run(request->schemas, request->query, query, error))
        return false;
    *plan = (RemotePlan){.kind = PLAN_PUSH_DOWN,
                         .reason = "standard SPARQL expresses the rewritten query, and the store "
                                   "can run it",
                         .query = query};
    return true;
}

static bool plan_fragments(RemotePlan *plan, const PlanRequest *request, Arena *arena,
                           GError **error)
{
    const QuerySchemas *schemas = request->schemas;
    Query *query = copy_query(request, arena);
    Traffic *traffic = ARENA_OWN(arena, ARENA_NEW(arena, Traffic, 1), traffic_clear);
    *traffic =
        (Traffic){.schemas = schemas, .client = schemas->remote->client, .task = schemas->task};
    GPtrArray *fragments = ARENA_OWN(arena, g_ptr_array_new(), g_ptr_array_unref);
    if (!decompose(query, traffic, request->first == PLAN_ITERATE, arena, fragments, error))
        return false;
    guint n_iterated = 0;
    for (guint i = 0; i < fragments->len; i++)
        n_iterated += !((const Fragment *)fragments->pdata[i])->pushed;
    *plan = (RemotePlan){.kind = n_iterated ? PLAN_ITERATE : PLAN_IN_PART,
                         .reason = plan->reason,
                         .query = query,
                         .fragments = fragments,
                         .traffic = traffic,
                         .iterates_all = n_iterated == fragments->len};
    return true;
}

/* Adds the first line of a refusal to the plan's reason. The lines after it are advice. */
static void add_reason(RemotePlan *plan, const char *message, Arena *arena)
{
    const char *line = arena_strndup(arena, message, strcspn(message, "\n"));
    if (!plan->reason)
        plan->reason = line;
    else if (!strstr(plan->reason, line))
        plan->reason = ARENA_OWN(arena, g_strdup_printf("%s; %s", plan->reason, line), g_free);
}

bool remote_plan(RemotePlan *plan, const PlanRequest *request, Arena *arena, GError **error)
{
    const QuerySchemas *schemas = request->schemas;
    *plan = (RemotePlan){.kind = PLAN_FETCH, .reason = request->reason};
    PlanKind next = request->first;
    if (schemas->reasoning && schemas->remote->reasoner->strategy == RHO_STRATEGY_CLOSURE) {
        add_reason(plan, "the strategy is closure", arena);
        next = PLAN_FETCH;
    } else if (request->dialect != RHO_DIALECT_SPARQL) {
        add_reason(plan, "the query is in a path dialect", arena);
        next = PLAN_FETCH;
    }
    for (; next != PLAN_FETCH; next = next == PLAN_PUSH_DOWN ? PLAN_IN_PART : PLAN_FETCH) {
        g_autoptr(GError) refusal = NULL;
        if ((next == PLAN_PUSH_DOWN ? plan_pushdown : plan_fragments)(plan, request, arena,
                                                                      &refusal))
            return true;
        if (refusal->code != RHO_ERROR_UNSUPPORTED) {
            g_propagate_error(error, g_steal_pointer(&refusal));
            return false;
        }
        add_reason(plan, refusal->message, arena);
    }
    return true;
}
