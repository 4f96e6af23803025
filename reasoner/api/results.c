#include "reasoner/core/results.h"

#include "reasoner/core/serialise.h"

static const ResultFormat FORMATS[] = {
    [RHO_FORMAT_TABLE] = RESULT_TABLE,       [RHO_FORMAT_TSV] = RESULT_TSV,
    [RHO_FORMAT_CSV] = RESULT_CSV,           [RHO_FORMAT_JSON] = RESULT_JSON,
    [RHO_FORMAT_XML] = RESULT_XML,           [RHO_FORMAT_TURTLE] = RESULT_TURTLE,
    [RHO_FORMAT_NTRIPLES] = RESULT_NTRIPLES, [RHO_FORMAT_NQUADS] = RESULT_NQUADS,
    [RHO_FORMAT_TRIG] = RESULT_TRIG,         [RHO_FORMAT_RDFXML] = RESULT_RDFXML,
};

void rho_results_free(RhoResults *results)
{
    results_free(results);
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
    return results_next_for_user(results, &results->batch, error) && !results->ended;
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
    if (rho_format_is_graph(format) != results_is_graph(results))
        return error_set(error, RHO_ERROR_USAGE, "%s cannot hold %s", rho_format_media_type(format),
                         results_is_graph(results) ? "a graph" : "rows");
    if (results->source.kind == RESULTS_QUADS && format != RHO_FORMAT_NQUADS &&
        format != RHO_FORMAT_TRIG)
        return error_set(error, RHO_ERROR_USAGE,
                         "the data has named graphs, which only the formats nq and trig can hold");
    results->format = FORMATS[format];
    return true;
}

gssize rho_results_read(RhoResults *results, char *buffer, size_t size, GError **error)
{
    return results_read(results, buffer, size, error);
}

uint64_t rho_results_count(const RhoResults *results)
{
    return results->count;
}

char *rho_results_explain(const RhoResults *results, bool json)
{
    return results_explain(results, json);
}

char *rho_results_suggest(const RhoResults *results)
{
    return results->source.suggest ? results->source.suggest(results->source.state) : NULL;
}
