#include "reasoner/local/explain.h"

#include "engine/syntax/print.h"
#include "reasoner/core/reasoner.h"
#include "rewrite/prune.h"

static const char *strategy_of(const LocalAnswer *answer)
{
    return answer->rules ? STRATEGY_NAMES[answer->strategy] : "none";
}

static char *describe_dropped(const LocalAnswer *answer)
{
    return answer->dropped ? prune_describe(answer->rewritten, answer->dropped) : g_strdup("");
}

char *local_explain_text(const void *state)
{
    const LocalAnswer *answer = state;
    g_autofree char *query = print_query_for_reading(answer->rewritten);
    g_autofree char *plan = cursor_explain(answer->cursor, false);
    g_autofree char *dropped = describe_dropped(answer);
    g_autofree char *section =
        *dropped ? g_strdup_printf("Dropped as redundant:\n%s\n", dropped) : g_strdup("");
    return g_strdup_printf("Strategy: %s%s%s\n\n%s%s:\n%s\n\nPlan:\n%s\n", strategy_of(answer),
                           answer->rules ? ", under " : "",
                           answer->rules ? answer->rules->set->name : "", section,
                           answer->rewritten == answer->original ? "Query" : "Rewritten query",
                           g_strchomp(query), g_strchomp(plan));
}

void local_explain_json(const void *state, JsonWriter *json)
{
    const LocalAnswer *answer = state;
    g_autofree char *query = print_query_for_reading(answer->rewritten);
    g_autofree char *plan = cursor_explain(answer->cursor, true);
    g_autofree char *dropped = describe_dropped(answer);
    json_writer_string(json, "strategy", strategy_of(answer));
    json_writer_string(json, "dropped", dropped);
    json_writer_string(json, "query", query);
    json_writer_raw(json, "plan", g_strchomp(plan));
}
