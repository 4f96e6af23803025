#include "reasoner/core/results.h"

#include "engine/results/graph_writer.h"
#include "engine/results/row_writer.h"

enum {
    /* A read waits this long to fill its buffer: few writes, yet slow rows show as they come. */
    READ_PATIENCE = G_USEC_PER_SEC / 4
};

static const ResultFormat FORMATS[] = {
    [RHO_FORMAT_TABLE] = RESULT_TABLE,       [RHO_FORMAT_TSV] = RESULT_TSV,
    [RHO_FORMAT_CSV] = RESULT_CSV,           [RHO_FORMAT_JSON] = RESULT_JSON,
    [RHO_FORMAT_XML] = RESULT_XML,           [RHO_FORMAT_TURTLE] = RESULT_TURTLE,
    [RHO_FORMAT_NTRIPLES] = RESULT_NTRIPLES, [RHO_FORMAT_NQUADS] = RESULT_NQUADS,
    [RHO_FORMAT_TRIG] = RESULT_TRIG,         [RHO_FORMAT_RDFXML] = RESULT_RDFXML,
};

struct RhoResults {
    Arena *arena;
    RowSource source;
    uint64_t count;
    bool started, ended;
    GError *failure; /* Sticky, so that no later call reports a clean end. */

    Rows batch; /* For rho_results_next(). */
    size_t row;

    ResultFormat format; /* For rho_results_read(). */
    RowWriter *row_writer;
    GraphWriter *graph_writer;
    GString *bytes;
    size_t n_read; /* Of `bytes`. */
};

static bool is_graph(const RhoResults *results)
{
    return results->source.kind >= RESULTS_TRIPLES;
}

RhoResults *results_new(Arena *arena, const RowSource *source)
{
    static const char *const places[] = {"subject", "predicate", "object", "graph"};
    RhoResults *results = ARENA_NEW(arena, RhoResults, 1);
    *results = (RhoResults){.arena = arena, .source = *source, .format = RESULT_TSV};
    if (is_graph(results)) {
        results->source.names = places;
        results->source.n_names = source->kind == RESULTS_TRIPLES ? 3 : 4;
        results->format = source->kind == RESULTS_QUADS ? RESULT_TRIG : RESULT_TURTLE;
    }
    return results;
}

void rho_results_free(RhoResults *results)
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

const RowSource *results_source(const RhoResults *results)
{
    return &results->source;
}

static bool check(const RhoResults *results, GError **error)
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
    return check(results, error);
}

size_t rho_results_n_columns(const RhoResults *results)
{
    return results->source.n_names;
}

const char *rho_results_column(const RhoResults *results, size_t column)
{
    return column < results->source.n_names ? results->source.names[column] : NULL;
}

bool rho_results_next(RhoResults *results, GError **error)
{
    if (results->bytes)
        return error_set(error, RHO_ERROR_USAGE, "these results are being read as bytes");
    if (++results->row < results->batch.n_rows)
        return true;
    results->row = 0;
    return results_next_batch(results, &results->batch, error) && !results->ended;
}

const char *rho_results_term(const RhoResults *results, size_t column)
{
    if (results->row >= results->batch.n_rows || column >= results->batch.n_columns)
        return NULL;
    Id id = results->batch.columns[column][results->row];
    return id ? dict_text(results->source.terms, id).data : NULL;
}

bool rho_results_set_format(RhoResults *results, RhoFormat format, GError **error)
{
    if (results->started)
        return error_set(error, RHO_ERROR_USAGE, "the format must be set before the first read");
    if (rho_format_is_graph(format) != is_graph(results))
        return error_set(error, RHO_ERROR_USAGE, "%s cannot hold %s", rho_format_media_type(format),
                         is_graph(results) ? "a graph" : "rows");
    if (results->source.kind == RESULTS_QUADS && format != RHO_FORMAT_NQUADS &&
        format != RHO_FORMAT_TRIG)
        return error_set(error, RHO_ERROR_USAGE,
                         "the data has named graphs, which only the formats nq and trig can hold");
    results->format = FORMATS[format];
    return true;
}

static void start_writing(RhoResults *results)
{
    const RowSource *source = &results->source;
    results->bytes = g_string_new(NULL);
    if (is_graph(results))
        results->graph_writer = graph_writer_new(results->format, source->terms, source->prefixes);
    else if (source->kind == RESULTS_ROWS)
        results->row_writer = row_writer_new(results->format, source->names, source->n_names,
                                             source->terms, source->prefixes);
}

static void write_end(RhoResults *results)
{
    if (results->graph_writer)
        graph_writer_finish(results->graph_writer, results->bytes);
    else if (results->row_writer)
        row_writer_finish(results->row_writer, results->bytes);
    else
        result_append_boolean(results->format, results->count > 0, results->bytes);
}

static bool write_batch(RhoResults *results)
{
    Rows rows;
    if (!results_next_batch(results, &rows, NULL))
        return false;
    if (results->ended) {
        write_end(results);
        return true;
    }
    if (results->graph_writer) {
        Id name = rows.n_columns > 3 ? rows.columns[3][0] : NO_ID;
        rows.n_columns = 3;
        return graph_writer_write(results->graph_writer, name, &rows, results->bytes,
                                  &results->failure);
    }
    return !results->row_writer ||
           row_writer_write(results->row_writer, &rows, results->bytes, &results->failure);
}

static void refill(RhoResults *results, size_t wanted)
{
    g_string_truncate(results->bytes, 0);
    results->n_read = 0;
    gint64 deadline = g_get_monotonic_time() + READ_PATIENCE;
    while (!results->ended && write_batch(results) && results->bytes->len < wanted)
        if (results->bytes->len && g_get_monotonic_time() > deadline)
            break;
}

gssize rho_results_read(RhoResults *results, char *buffer, size_t size, GError **error)
{
    if (!size || (results->started && !results->bytes)) {
        error_set(error, RHO_ERROR_USAGE,
                  size ? "these results are being read as rows" : "the buffer has no room");
        return -1;
    }
    if (!results->bytes)
        start_writing(results);
    if (results->n_read == results->bytes->len)
        refill(results, size);
    if (!check(results, error))
        return -1;
    size_t length = MIN(size, results->bytes->len - results->n_read);
    memcpy(buffer, results->bytes->str + results->n_read, length);
    results->n_read += length;
    return (gssize)length;
}

uint64_t rho_results_count(const RhoResults *results)
{
    return results->count;
}

char *rho_results_explain(const RhoResults *results, bool json)
{
    const RowSource *source = &results->source;
    return source->explain ? source->explain(source->state, json) : g_strdup(json ? "{}" : "");
}

char *rho_results_suggest(const RhoResults *results)
{
    return results->source.suggest ? results->source.suggest(results->source.state) : NULL;
}
