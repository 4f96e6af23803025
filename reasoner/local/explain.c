#include "reasoner/local/explain.h"

#include "engine/syntax/print.h"
#include "reasoner/core/json.h"
#include "reasoner/core/reasoner.h"
#include "rewrite/prune.h"

char *local_explain(const void *state, bool json)
{
    const LocalAnswer *answer = state;
    const char *strategy = answer->rules ? STRATEGY_NAMES[answer->strategy] : "none";
    g_autofree char *query = print_query_for_reading(answer->rewritten);
    g_autofree char *plan = cursor_explain(answer->cursor, json);
    g_autofree char *dropped =
        answer->dropped ? prune_describe(answer->rewritten, answer->dropped) : g_strdup("");
    g_autofree char *section =
        *dropped ? g_strdup_printf("Dropped as redundant:\n%s\n", dropped) : g_strdup("");
    if (!json)
        return g_strdup_printf("Strategy: %s%s%s\n\n%s%s:\n%s\n\nPlan:\n%s\n", strategy,
                               answer->rules ? ", under " : "",
                               answer->rules ? answer->rules->set->name : "", section,
                               answer->rewritten == answer->original ? "Query" : "Rewritten query",
                               g_strchomp(query), g_strchomp(plan));
    g_autofree char *quoted = json_quote(query);
    g_autofree char *quoted_dropped = json_quote(dropped);
    return g_strdup_printf("{\"strategy\": \"%s\", \"dropped\": %s, \"query\": %s, \"plan\": %s}\n",
                           strategy, quoted_dropped, quoted, g_strchomp(plan));
}
