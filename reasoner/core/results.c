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
