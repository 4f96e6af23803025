#include "reasoner/core/serialise.h"

enum {
    /* A read waits this long to fill its buffer: few writes, yet slow rows show as they come. */
    READ_PATIENCE = G_USEC_PER_SEC / 4
};

static void start_writing(RhoResults *results)
{
    const RowSource *source = &results->source;
    results->bytes = g_string_new(NULL);
    if (results_is_graph(results))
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
    if (!results_next_for_user(results, &rows, NULL))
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

gssize results_read(RhoResults *results, char *buffer, size_t size, GError **error)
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
    if (!results_check(results, error))
        return -1;
    size_t length = MIN(size, results->bytes->len - results->n_read);
    memcpy(buffer, results->bytes->str + results->n_read, length);
    results->n_read += length;
    return (gssize)length;
}
