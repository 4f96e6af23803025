#include "reasoner/local/explain.h"

#include "engine/syntax/print.h"
#include "reasoner/core/reasoner.h"
#include "rewrite/describe.h"
#include "rewrite/prune.h"

static const char *strategy_of(const LocalAnswer *answer)
{
    return answer->rules ? STRATEGY_NAMES[answer->strategy] : "none";
}

static char *describe_dropped(const LocalAnswer *answer)
{
    return answer->dropped ? prune_describe(answer->pruned, answer->dropped) : g_strdup("");
}

/* Once the task has failed, only the query as it was written is known. */
static RewritingText describe_query(const LocalAnswer *answer, Arena *arena)
{
    RewritingText text = {0};
    if (answer->rewriter)
        text = rewriting_describe(answer->pruned, answer->closure, rewriter_calls(answer->rewriter),
                                  arena, answer->budget);
    if (!text.query)
        text.query = ARENA_OWN(arena, print_query_for_reading(answer->pruned), g_free);
    return text;
}

static size_t n_facts_on_demand(const LocalAnswer *answer)
{
    return answer->rewriter ? demand_calls_n_facts(rewriter_calls(answer->rewriter)) : 0;
}

static void append_definitions(GString *out, const LocalAnswer *answer, RewritingText text)
{
    g_string_append(out, text.n_definitions ? "Definitions:\n" : "");
    for (size_t i = 0; i < text.n_definitions; i++) {
        const DefinitionText *definition = &text.definitions[i];
        if (definition->path)
            g_string_append_printf(out, "  %s = %s\n", definition->name, definition->path);
        else
            g_string_append_printf(out, "  %s %s on demand, because of the rule `%s` (%s)\n",
                                   definition->name, definition->has_run ? "ran" : "would run",
                                   definition->obstacle->rule, definition->obstacle->place);
    }
    if (n_facts_on_demand(answer))
        g_string_append_printf(out, "Facts derived on demand: %zu\n", n_facts_on_demand(answer));
    g_string_append(out, text.n_definitions ? "\n" : "");
}

char *local_explain_text(const void *state)
{
    const LocalAnswer *answer = state;
    g_autoptr(Arena) arena = arena_new();
    RewritingText text = describe_query(answer, arena);
    g_autofree char *plan = cursor_explain(answer->cursor, false);
    g_autofree char *dropped = describe_dropped(answer);
    GString *out = g_string_new(NULL);
    g_string_append_printf(out, "Strategy: %s%s%s\n\n", strategy_of(answer),
                           answer->rules ? ", under " : "",
                           answer->rules ? answer->rules->set->name : "");
    if (*dropped)
        g_string_append_printf(out, "Dropped as redundant:\n%s\n", dropped);
    g_string_append_printf(out, "%s:\n%s\n\n", answer->rewriter ? "Rewritten query" : "Query",
                           g_strchomp(arena_strdup(arena, text.query)));
    append_definitions(out, answer, text);
    g_string_append_printf(out, "Plan:\n%s\n", g_strchomp(plan));
    return g_string_free(out, FALSE);
}

static void write_definition(JsonWriter *json, const DefinitionText *definition)
{
    json_writer_begin_object(json, NULL);
    json_writer_string(json, "name", definition->name);
    if (definition->path) {
        json_writer_string(json, "path", definition->path);
    } else {
        json_writer_string(json, "rule", definition->obstacle->rule);
        json_writer_bool(json, "ran", definition->has_run);
    }
    json_writer_end_object(json);
}

void local_explain_json(const void *state, JsonWriter *json)
{
    const LocalAnswer *answer = state;
    g_autoptr(Arena) arena = arena_new();
    RewritingText text = describe_query(answer, arena);
    g_autofree char *dropped = describe_dropped(answer);
    json_writer_string(json, "strategy", strategy_of(answer));
    json_writer_string(json, "dropped", dropped);
    json_writer_string(json, "query", text.query);
    json_writer_begin_array(json, "definitions");
    for (size_t i = 0; i < text.n_definitions; i++)
        write_definition(json, &text.definitions[i]);
    json_writer_end_array(json);
    json_writer_count(json, "facts_on_demand", n_facts_on_demand(answer));
    cursor_write_plan(answer->cursor, json, "plan");
}
