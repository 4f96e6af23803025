#include "reasoner/remote/explain.h"

#include "engine/syntax/print.h"
#include "reasoner/local/evaluation.h"

static const char *strategy_of(const RemoteAnswer *answer)
{
    const QuerySchemas *schemas = &answer->schemas;
    return schemas->reasoning ? STRATEGY_NAMES[schemas->remote->reasoner->strategy] : "none";
}

static Cursor *residual_cursor(const RemoteAnswer *answer)
{
    return ((const LocalAnswer *)answer->local->source.state)->cursor;
}

static char *describe_fragment(const RemoteAnswer *answer, const Fragment *fragment)
{
    return g_strchomp(fragment->pushed ? print_query_for_reading(fragment->pushed)
                                       : print_pattern(answer->plan.query, fragment->pattern));
}

static void append_way(GString *out, const RemoteAnswer *answer)
{
    const RemotePlan *plan = &answer->plan;
    const char *store = answer->schemas.remote->client->endpoint->name;
    if (plan->kind == PLAN_PUSH_DOWN)
        g_string_append_printf(
            out, "Way: one rewritten query, run by the store at %s%s\n", store,
            answer->pushdown->paged ? "; it cut its answer, which was then fetched in pages" : "");
    else if (plan->kind == PLAN_FETCH)
        g_string_append_printf(
            out, "Way: fetch, and evaluate here; %zu triples came from the store at %s\n",
            answer->fetched.n_triples, store);
    else
        g_string_append_printf(out, "Way: %s, and join here; %zu rows came from the store at %s\n",
                               plan->kind == PLAN_ITERATE ? "iterate in rounds"
                                                          : "push down in part",
                               plan->traffic->n_fetched, store);
    g_string_append_printf(out, "Reason: %s\n", plan->reason);
}

static void append_fragments(GString *out, const RemoteAnswer *answer)
{
    const GPtrArray *fragments = answer->plan.fragments;
    for (guint i = 0; i < fragments->len; i++) {
        const Fragment *fragment = fragments->pdata[i];
        g_autofree char *text = describe_fragment(answer, fragment);
        g_string_append_printf(out, "Fragment %u, %s; rows: %zu\n%s\n\n", i + 1,
                               fragment->pushed ? "run by the store" : "in rounds",
                               fragment->join->rows.count, text);
    }
    g_autofree char *plan = cursor_explain(residual_cursor(answer), false);
    g_string_append_printf(out, "Plan:\n%s\n", g_strchomp(plan));
}

char *remote_explain_text(const void *state)
{
    const RemoteAnswer *answer = state;
    bool reasoning = answer->schemas.reasoning;
    GString *out = g_string_new(NULL);
    append_way(out, answer);
    if (answer->plan.kind == PLAN_FETCH) {
        g_autofree char *local = results_explain(answer->local, false);
        g_string_append_printf(out, "\nFetched with:\n%s\n%s", answer->fetched.request, local);
    } else {
        g_string_append_printf(out, "Strategy: %s%s%s\n\n", strategy_of(answer),
                               reasoning ? ", under " : "",
                               reasoning ? answer->schemas.remote->reasoner->rules->set->name : "");
    }
    if (answer->pushdown)
        g_string_append_printf(out, "Rewritten query:\n%s", answer->pushdown->text);
    if (answer->plan.fragments)
        append_fragments(out, answer);
    request_log_print(answer->requests, g_string_append_c(out, '\n'));
    return g_string_free(out, FALSE);
}

static void write_fragments(const RemoteAnswer *answer, JsonWriter *json)
{
    g_autofree char *residual = print_query_for_reading(answer->plan.query);
    json_writer_string(json, "strategy", strategy_of(answer));
    json_writer_string(json, "query", residual);
    json_writer_count(json, "fetched", answer->plan.traffic->n_fetched);
    json_writer_begin_array(json, "fragments");
    for (guint i = 0; i < answer->plan.fragments->len; i++) {
        const Fragment *fragment = answer->plan.fragments->pdata[i];
        g_autofree char *text = describe_fragment(answer, fragment);
        json_writer_begin_object(json, NULL);
        json_writer_string(json, fragment->pushed ? "query" : "pattern", text);
        json_writer_count(json, "rows", fragment->join->rows.count);
        json_writer_end_object(json);
    }
    json_writer_end_array(json);
    cursor_write_plan(residual_cursor(answer), json, "plan");
}

/* The public key "way" holds the kind of plan. */
void remote_explain_json(const void *state, JsonWriter *json)
{
    static const char *const WAYS[] = {[PLAN_PUSH_DOWN] = "store",
                                       [PLAN_IN_PART] = "parts",
                                       [PLAN_ITERATE] = "rounds",
                                       [PLAN_FETCH] = "fetch"};
    const RemoteAnswer *answer = state;
    bool is_paged = answer->pushdown && answer->pushdown->paged;
    json_writer_string(json, "way", is_paged ? "pages" : WAYS[answer->plan.kind]);
    json_writer_string(json, "reason", answer->plan.reason);
    if (answer->pushdown) {
        json_writer_string(json, "strategy", strategy_of(answer));
        json_writer_string(json, "query", answer->pushdown->text);
        json_writer_null(json, "plan");
    } else if (answer->plan.fragments) {
        write_fragments(answer, json);
    } else {
        json_writer_count(json, "fetched", answer->fetched.n_triples);
        answer->local->source.explain_json(answer->local->source.state, json);
    }
    request_log_write(answer->requests, json);
}
