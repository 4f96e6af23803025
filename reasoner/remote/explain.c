#include "reasoner/remote/explain.h"

#include "reasoner/core/json.h"

char *remote_explain_fallback(const RemoteAnswer *answer)
{
    const char *message = answer->fallback_reason->message;
    return g_strndup(message, strcspn(message, "\n"));
}

static char *explain_pushdown(const RemoteAnswer *answer, bool json)
{
    const RhoReasoner *reasoner = answer->remote->reasoner;
    const char *strategy = answer->reasoning ? STRATEGY_NAMES[reasoner->strategy] : "none";
    const Pushdown *pushdown = answer->pushdown;
    if (!json)
        return g_strdup_printf(
            "Way: one rewritten query, run by the store at %s%s%s\nStrategy: %s%s%s\n\n"
            "Rewritten query:\n%s",
            answer->remote->client->endpoint->name,
            pushdown->paged ? "; it cut its answer, which was then fetched in pages" : "",
            answer->sorts ? "; its rows are sorted here" : "", strategy,
            answer->reasoning ? ", under " : "",
            answer->reasoning ? reasoner->rules->set->name : "", pushdown->text);
    g_autofree char *query = json_quote(pushdown->text);
    return g_strdup_printf(
        "{\"way\": \"%s\", \"strategy\": \"%s\", \"query\": %s, \"plan\": null}\n",
        pushdown->paged ? "pages" : "store", strategy, query);
}

char *remote_explain(const void *state, bool json)
{
    const RemoteAnswer *answer = state;
    if (answer->pushdown)
        return explain_pushdown(answer, json);
    g_autofree char *reason = remote_explain_fallback(answer);
    g_autofree char *local = answer->local->source.explain(answer->local->source.state, json);
    if (!json)
        return g_strdup_printf("Way: fetch, and evaluate here; %zu triples came from the store at "
                               "%s\nReason: %s\n\nFetched with:\n%s\n%s",
                               answer->fetched.n_triples, answer->remote->client->endpoint->name,
                               reason, answer->fetched.request, local);
    g_autofree char *quoted = json_quote(reason);
    return g_strdup_printf("{\"way\": \"fetch\", \"reason\": %s, \"fetched\": %zu, %s", quoted,
                           answer->fetched.n_triples, local + 1);
}
