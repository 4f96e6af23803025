/* SPARQL 1.1 Query Results CSV and TSV Formats. */
#include "engine/results/row_syntax.h"

static void begin_tsv(RowWriter *writer, GString *out)
{
    for (size_t i = 0; i < writer->n_columns; i++) {
        g_string_append(out, i ? "\t?" : "?");
        g_string_append(out, writer->names[i]);
    }
    g_string_append_c(out, '\n');
}

/* A term's text is valid as it is. Numbers and booleans get Turtle's short form (section 4.2). */
static bool write_tsv(RowWriter *writer, const Span *terms, GString *out, GError **error)
{
    for (size_t i = 0; i < writer->n_columns; i++) {
        if (i)
            g_string_append_c(out, '\t');
        if (terms[i].data[0] == '"' && terms[i].data[terms[i].length - 1] == '>')
            prefixes_append_term(NULL, out, terms[i]);
        else
            span_append(out, terms[i]);
    }
    g_string_append_c(out, '\n');
    return true;
}

const RowSyntax tsv_syntax = {
    .begin = begin_tsv, .row = write_tsv, .end = NULL, .before_boolean = "", .after_boolean = "\n"};

static void begin_csv(RowWriter *writer, GString *out)
{
    g_autofree char *heading = g_strjoinv(",", writer->names);
    g_string_append_printf(out, "%s\r\n", heading);
}

/* An empty string gets quotes too, which tell it from an unbound variable. */
static bool needs_quotes(Span text)
{
    bool special = !text.length;
    for (size_t i = 0; i < text.length; i++) {
        char c = text.data[i];
        special |= (c == '"') | (c == ',') | (c == '\n') | (c == '\r');
    }
    return special;
}

/* RFC 4180, section 2. */
static void append_csv_field(GString *out, Span text)
{
    if (!needs_quotes(text)) {
        span_append(out, text);
        return;
    }
    g_string_append_c(out, '"');
    for (size_t i = 0; i < text.length; i++) {
        if (text.data[i] == '"')
            g_string_append_c(out, '"');
        g_string_append_c(out, text.data[i]);
    }
    g_string_append_c(out, '"');
}

static bool write_csv(RowWriter *writer, const Span *terms, GString *out, GError **error)
{
    for (size_t i = 0; i < writer->n_columns; i++) {
        if (i)
            g_string_append_c(out, ',');
        if (!terms[i].length || term_kind(terms[i].data) == TERM_BLANK)
            span_append(out, terms[i]);
        else
            append_csv_field(out, row_syntax_unescape(writer, term_split(terms[i]).value));
    }
    span_append(out, span_of("\r\n"));
    return true;
}

const RowSyntax csv_syntax = {.begin = begin_csv,
                              .row = write_csv,
                              .end = NULL,
                              .before_boolean = "",
                              .after_boolean = "\r\n"};
