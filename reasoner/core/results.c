#include "reasoner/core/results.h"

RhoResults *results_new(Arena *arena, const RowSource *source)
{
    static const char *const places[] = {"subject", "predicate", "object", "graph"};
    RhoResults *results = ARENA_NEW(arena, RhoResults, 1);
    *results = (RhoResults){.arena = arena, .source = *source, .format = RESULT_TSV};
    if (results_is_graph(results)) {
        results->source.names = places;
        results->source.n_names = source->kind == RESULTS_TRIPLES ? 3 : 4;
        results->format = source->kind == RESULTS_QUADS ? RESULT_TRIG : RESULT_TURTLE;
    }
    return results;
}

void results_free(RhoResults *results)
{
    if (!results)
        return;
    row_writer_free(results->row_writer);
    graph_writer_free(results->graph_writer);
    if (results->bytes)
        g_string_free(results->bytes, TRUE);
    g_clear_error(&results->failure);
    arena_free(results->arena);
}

bool results_check(const RhoResults *results, GError **error)
{
    if (results->failure)
        g_propagate_error(error, g_error_copy(results->failure));
    return !results->failure;
}

bool results_next_batch(RhoResults *results, Rows *rows, GError **error)
{
    results->started = true;
    if (results->ended || results->failure ||
        !results->source.next(results->source.state, rows, &results->failure))
        *rows = (Rows){.n_columns = results->source.n_names};
    results->ended = !rows->n_rows;
    results->count += rows->n_rows;
    return results_check(results, error);
}

bool results_next_for_user(RhoResults *results, Rows *rows, GError **error)
{
    bool first = !results->started;
    if (!results_next_batch(results, rows, error))
        return false;
    if (first && results->ended && results->source.note_empty)
        results->source.note_empty(results->source.note_state);
    return true;
}

char *results_explain(const RhoResults *results, bool as_json)
{
    const RowSource *source = &results->source;
    if (!source->explain_text)
        return g_strdup(as_json ? "{}" : "");
    if (!as_json)
        return source->explain_text(source->state);
    GString *out = g_string_new(NULL);
    g_autoptr(JsonWriter) json = json_writer_new(out, JSON_COMPACT);
    json_writer_begin_object(json, NULL);
    source->explain_json(source->state, json);
    json_writer_end_object(json);
    return g_string_free(g_string_append_c(out, '\n'), FALSE);
}
