#include "reasoner/remote/explain.h"

char *remote_explain_fallback(const RemoteAnswer *answer)
{
    const char *message = answer->fallback_reason->message;
    return g_strndup(message, strcspn(message, "\n"));
}

static const char *strategy_of(const RemoteAnswer *answer)
{
    return answer->reasoning ? STRATEGY_NAMES[answer->remote->reasoner->strategy] : "none";
}

static char *explain_pushdown(const RemoteAnswer *answer)
{
    return g_strdup_printf(
        "Way: one rewritten query, run by the store at %s%s%s\nStrategy: %s%s%s\n\n"
        "Rewritten query:\n%s",
        answer->remote->client->endpoint->name,
        answer->pushdown->paged ? "; it cut its answer, which was then fetched in pages" : "",
        answer->sorts ? "; its rows are sorted here" : "", strategy_of(answer),
        answer->reasoning ? ", under " : "",
        answer->reasoning ? answer->remote->reasoner->rules->set->name : "",
        answer->pushdown->text);
}

char *remote_explain_text(const void *state)
{
    const RemoteAnswer *answer = state;
    if (answer->pushdown)
        return explain_pushdown(answer);
    g_autofree char *reason = remote_explain_fallback(answer);
    g_autofree char *local = results_explain(answer->local, false);
    return g_strdup_printf("Way: fetch, and evaluate here; %zu triples came from the store at "
                           "%s\nReason: %s\n\nFetched with:\n%s\n%s",
                           answer->fetched.n_triples, answer->remote->client->endpoint->name,
                           reason, answer->fetched.request, local);
}

/* The public key "way" holds the execution mode. */
void remote_explain_json(const void *state, JsonWriter *json)
{
    const RemoteAnswer *answer = state;
    if (answer->pushdown) {
        json_writer_string(json, "way", answer->pushdown->paged ? "pages" : "store");
        json_writer_string(json, "strategy", strategy_of(answer));
        json_writer_string(json, "query", answer->pushdown->text);
        json_writer_null(json, "plan");
        return;
    }
    g_autofree char *reason = remote_explain_fallback(answer);
    json_writer_string(json, "way", "fetch");
    json_writer_string(json, "reason", reason);
    json_writer_count(json, "fetched", answer->fetched.n_triples);
    answer->local->source.explain_json(answer->local->source.state, json);
}
