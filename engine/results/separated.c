/* SPARQL 1.2 Query Results CSV and TSV Formats. */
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
static void append_quoted(GString *out, Span text)
{
    g_string_append_c(out, '"');
    for (size_t i = 0; i < text.length; i++) {
        if (text.data[i] == '"')
            g_string_append_c(out, '"');
        g_string_append_c(out, text.data[i]);
    }
    g_string_append_c(out, '"');
}

/* A term's `value` without its escapes. It may lie in `buffer`. */
static Span unescape(Span value, GString *buffer)
{
    if (!memchr(value.data, '\\', value.length))
        return value;
    term_append_unescaped(g_string_truncate(buffer, 0), value);
    return (Span){buffer->str, buffer->len};
}

/* Section 3.2: the parts are written as in a field, but a literal always has quotes. */
static void append_triple(GString *out, Span term)
{
    g_autoptr(GString) buffer = g_string_new(NULL);
    Span parts[3];
    term_split_triple(term, parts);
    g_string_append(out, "<<( ");
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        TermParts part = term_split(parts[i]);
        if (term_is_triple(parts[i].data))
            append_triple(out, parts[i]);
        else if (part.kind == TERM_LITERAL)
            append_quoted(out, unescape(part.value, buffer));
        else
            span_append(out, part.kind == TERM_IRI ? unescape(part.value, buffer) : parts[i]);
        g_string_append_c(out, ' ');
    }
    g_string_append(out, ")>>");
}

/* The text of a term's field, before quoting. It may lie in `buffer`. */
static Span field_text(Span term, GString *buffer)
{
    if (term_kind(term.data) == TERM_BLANK)
        return term;
    if (!term_is_triple(term.data))
        return unescape(term_split(term).value, buffer);
    append_triple(g_string_truncate(buffer, 0), term);
    return (Span){buffer->str, buffer->len};
}

static bool write_csv(RowWriter *writer, const Span *terms, GString *out, GError **error)
{
    for (size_t i = 0; i < writer->n_columns; i++) {
        if (i)
            g_string_append_c(out, ',');
        if (!terms[i].length)
            continue;
        Span text = field_text(terms[i], writer->buffer);
        if (needs_quotes(text))
            append_quoted(out, text);
        else
            span_append(out, text);
    }
    span_append(out, span_of("\r\n"));
    return true;
}

const RowSyntax csv_syntax = {.begin = begin_csv,
                              .row = write_csv,
                              .end = NULL,
                              .before_boolean = "",
                              .after_boolean = "\r\n"};
