#include "engine/results/row_writer.h"

#include "engine/results/cells.h"
#include "engine/results/row_syntax.h"

static const RowSyntax *const syntaxes[] = {
    [RESULT_TABLE] = &table_syntax, [RESULT_TSV] = &tsv_syntax, [RESULT_CSV] = &csv_syntax,
    [RESULT_JSON] = &json_syntax,   [RESULT_XML] = &xml_syntax,
};

RowWriter *row_writer_new(ResultFormat format, const char *const *names, size_t n_columns,
                          const Dict *terms, const Prefixes *prefixes)
{
    g_return_val_if_fail(!result_format_is_graph(format), NULL);
    RowWriter *writer = g_new(RowWriter, 1);
    *writer = (RowWriter){
        .syntax = syntaxes[format],
        .names = g_new0(char *, n_columns + 1),
        .n_columns = n_columns,
        .terms = terms,
        .prefixes = prefixes,
        .buffer = g_string_new(NULL),
    };
    for (size_t i = 0; i < n_columns; i++)
        writer->names[i] = g_strdup(names[i]);
    return writer;
}

void row_writer_free(RowWriter *writer)
{
    if (!writer)
        return;
    text_table_free(writer->table);
    g_string_free(writer->buffer, TRUE);
    g_strfreev(writer->names);
    g_free(writer);
}

static void begin(RowWriter *writer, GString *out)
{
    if (!writer->begun)
        writer->syntax->begin(writer, out);
    writer->begun = true;
}

bool row_writer_write(RowWriter *writer, const Rows *rows, GString *out, GError **error)
{
    begin(writer, out);
    g_auto(Cells) cells = {writer->terms, rows};
    while (cells_next(&cells))
        for (size_t row = 0; row < cells.n_rows; row++, writer->n_rows++)
            if (!writer->syntax->row(writer, cells_row(&cells, row), out, error))
                return false;
    return true;
}

void row_writer_finish(RowWriter *writer, GString *out)
{
    begin(writer, out);
    if (writer->syntax->end)
        writer->syntax->end(writer, out);
}

void result_append_boolean(ResultFormat format, bool answer, GString *out)
{
    g_return_if_fail(!result_format_is_graph(format));
    g_string_append(out, syntaxes[format]->before_boolean);
    g_string_append(out, answer ? "true" : "false");
    g_string_append(out, syntaxes[format]->after_boolean);
}
