/* An aligned table for a terminal. The first rows set the widths; a cell that is wider than its
 * column is written whole, and the rest of its row catches up where it can. */
#include "engine/results/row_syntax.h"

enum {
    MEASURED_ROWS = 1000,
    MEASURED_BYTES = 1 << 20,
    WIDEST_COLUMN = 72,
    GAP = 2,
};

struct TextTable {
    size_t *widths;
    GString *held; /* The cells that are not yet written, each ended by a NUL. */
    size_t n_held; /* Rows, with the heading. */
    bool measured;
};

void text_table_free(TextTable *table)
{
    if (!table)
        return;
    g_string_free(table->held, TRUE);
    g_free(table->widths);
    g_free(table);
}

/* Controls, and the marks that reorder text. Joiners belong to words and emoji, and stay. */
static bool disturbs_terminal(gunichar c)
{
    GUnicodeType type = g_unichar_type(c);
    return type == G_UNICODE_CONTROL || type == G_UNICODE_LINE_SEPARATOR ||
           type == G_UNICODE_PARAGRAPH_SEPARATOR || c == 0x061C || c == 0x200E || c == 0x200F ||
           (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

static size_t character_width(gunichar c)
{
    return g_unichar_iszerowidth(c) ? 0 : g_unichar_iswide(c) ? 2 : 1;
}

static size_t width_of(const char *text)
{
    size_t width = 0;
    for (; *text; text = g_utf8_next_char(text)) {
        width += g_ascii_isprint(*text) ? 1 : character_width(g_utf8_get_char(text));
    }
    return width;
}

static void hold_cell(TextTable *table, size_t column, const char *text)
{
    size_t start = table->held->len;
    for (; *text; text = g_utf8_next_char(text)) {
        if (g_ascii_isprint(*text)) {
            g_string_append_c(table->held, *text);
            continue;
        }
        gunichar c = g_utf8_get_char(text);
        if (disturbs_terminal(c))
            g_string_append_printf(table->held, "\\u%04X", c);
        else
            g_string_append_unichar(table->held, c);
    }
    if (!table->measured) {
        size_t width = width_of(table->held->str + start);
        table->widths[column] = MAX(table->widths[column], MIN(width, WIDEST_COLUMN));
    }
    g_string_append_c(table->held, '\0');
}

static void append_repeated(GString *out, char c, size_t count)
{
    while (count--)
        g_string_append_c(out, c);
}

/* Returns the first cell of the next row. */
static const char *append_line(const RowWriter *writer, const char *cell, GString *out)
{
    size_t position = 0;
    size_t column_start = 0;
    for (size_t i = 0; i < writer->n_columns; i++, cell += strlen(cell) + 1) {
        if (*cell) {
            size_t start = MAX(column_start, position ? position + GAP : 0);
            append_repeated(out, ' ', start - position);
            g_string_append(out, cell);
            position = start + width_of(cell);
        }
        column_start += writer->table->widths[i] + GAP;
    }
    g_string_append_c(out, '\n');
    return cell;
}

static void append_rule(const RowWriter *writer, GString *out)
{
    for (size_t i = 0; i < writer->n_columns; i++) {
        append_repeated(out, ' ', i ? GAP : 0);
        append_repeated(out, '-', writer->table->widths[i]);
    }
    g_string_append_c(out, '\n');
}

static void release_rows(RowWriter *writer, GString *out)
{
    TextTable *table = writer->table;
    for (const char *cell = table->held->str; table->n_held; table->n_held--) {
        cell = append_line(writer, cell, out);
        if (!table->measured)
            append_rule(writer, out);
        table->measured = true;
    }
    g_string_truncate(table->held, 0);
}

static void begin_table(RowWriter *writer, GString *out)
{
    writer->table = g_new(TextTable, 1);
    *writer->table =
        (TextTable){g_new0(size_t, writer->n_columns), g_string_new(NULL), .n_held = 1};
    for (size_t i = 0; i < writer->n_columns; i++) {
        g_string_printf(writer->buffer, "?%s", writer->names[i]);
        hold_cell(writer->table, i, writer->buffer->str);
    }
}

static void append_term(const Prefixes *prefixes, GString *out, Span term)
{
    if (!term_is_triple(term.data)) {
        prefixes_append_term(prefixes, out, term);
        return;
    }
    Span parts[3];
    term_split_triple(term, parts);
    g_string_append(out, "<<(");
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        append_term(prefixes, g_string_append_c(out, ' '), parts[i]);
    g_string_append(out, " )>>");
}

static bool write_table(RowWriter *writer, const Span *terms, GString *out, GError **error)
{
    TextTable *table = writer->table;
    for (size_t i = 0; i < writer->n_columns; i++) {
        g_string_truncate(writer->buffer, 0);
        if (terms[i].length)
            append_term(writer->prefixes, writer->buffer, terms[i]);
        hold_cell(table, i, writer->buffer->str);
    }
    table->n_held++;
    if (table->measured || table->n_held > MEASURED_ROWS || table->held->len > MEASURED_BYTES)
        release_rows(writer, out);
    return true;
}

const RowSyntax table_syntax = {.begin = begin_table,
                                .row = write_table,
                                .end = release_rows,
                                .before_boolean = "",
                                .after_boolean = "\n"};
