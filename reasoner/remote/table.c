#include "reasoner/remote/table.h"

#include "engine/base/text.h"
#include "engine/rdf/iri.h"
#include "engine/rdf/names.h"

/* Virtuoso's labels are its own ids, and the same in every reply. */
#define STABLE_LABEL "nodeID://"

void table_reset(ReplyTable *table)
{
    table->cells.count = table->n_rows = table->n_scoped_blanks = 0;
}

void table_clear(ReplyTable *table)
{
    idvec_clear(&table->cells);
}

RowBuilder row_builder_start(ReplyTable *table)
{
    RowBuilder builder = {table, {.budget = table->cells.budget}, table->width};
    for (size_t i = 0; i < table->width; i++)
        idvec_push(&builder.row, NO_ID);
    builder.value = g_string_new(NULL);
    builder.language = g_string_new(NULL);
    builder.datatype = g_string_new(NULL);
    builder.term = g_string_new(NULL);
    return builder;
}

void row_builder_clear(RowBuilder *builder)
{
    idvec_clear(&builder->row);
    g_string_free(builder->value, TRUE);
    g_string_free(builder->language, TRUE);
    g_string_free(builder->datatype, TRUE);
    g_string_free(builder->term, TRUE);
}

/* Values mostly come in the order of the columns, so the search starts after the last. */
void row_builder_begin_value(RowBuilder *builder, Span variable)
{
    const ReplyTable *table = builder->table;
    size_t column = builder->column;
    builder->column = table->width;
    for (size_t tried = 0; tried < table->width && builder->column == table->width; tried++) {
        column = column + 1 < table->width ? column + 1 : 0;
        if (span_equal(variable, span_of(table->names[column])))
            builder->column = column;
    }
    builder->kind = 0;
    builder->value->len = builder->language->len = builder->datatype->len = 0;
}

void row_builder_set_kind(RowBuilder *builder, Span name)
{
    if (span_equal(name, span_of("uri")))
        builder->kind = TERM_IRI;
    else if (span_equal(name, span_of("literal")) || span_equal(name, span_of("typed-literal")))
        builder->kind = TERM_LITERAL;
    else if (span_equal(name, span_of("bnode")))
        builder->kind = TERM_BLANK;
}

static Span span_in(const GString *string)
{
    return (Span){string->str, string->len};
}

static void write_blank(RowBuilder *builder)
{
    Span label = span_in(builder->value);
    size_t start = span_has_prefix(label, STABLE_LABEL) ? strlen(STABLE_LABEL) : 0;
    builder->table->n_scoped_blanks += !start;
    g_string_append(builder->term, builder->table->blank_prefix);
    for (size_t i = start; i < label.length; i++) {
        if (g_ascii_isalnum(label.data[i]))
            g_string_append_c(builder->term, label.data[i]);
        else
            g_string_append_printf(builder->term, "_%02X", (guchar)label.data[i]);
    }
}

static bool is_utf8(Span text)
{
    return text_valid_length(text.data, text.length) == text.length;
}

/* Returns the fault, or NULL. */
static const char *write_term(RowBuilder *builder)
{
    Span value = span_in(builder->value);
    Span language = span_in(builder->language);
    Span datatype = language.length ? (Span){"", 0} : span_in(builder->datatype);
    g_string_truncate(builder->term, 0);
    if (!builder->kind)
        return "a value that is no IRI, literal or blank node";
    if (!iri_is_writable(builder->kind == TERM_IRI ? value : datatype))
        return "an IRI with a character that RDF forbids there, such as a space";
    if (!is_utf8(value) || !is_utf8(datatype))
        return "text that is not UTF-8";
    if (language.length && name_language_length(language) != language.length)
        return "a malformed language tag";
    if (builder->kind == TERM_IRI)
        term_append_iri(builder->term, value);
    else if (builder->kind == TERM_BLANK)
        write_blank(builder);
    else
        term_append_literal(builder->term, value, language, datatype);
    return NULL;
}

bool row_builder_end_value(RowBuilder *builder)
{
    ReplyTable *table = builder->table;
    if (builder->column == table->width)
        return true;
    builder->fault = write_term(builder);
    if (!builder->fault)
        builder->row.ids[builder->column] =
            dict_intern(table->terms, span_in(builder->term), table->cells.budget);
    return !builder->fault;
}

void row_builder_end_row(RowBuilder *builder)
{
    for (size_t i = 0; i < builder->row.count; i++) {
        idvec_push(&builder->table->cells, builder->row.ids[i]);
        builder->row.ids[i] = NO_ID;
    }
    builder->table->n_rows++;
}
