#include "reasoner/remote/table.h"

#include "engine/base/text.h"
#include "engine/rdf/iri.h"
#include "engine/rdf/names.h"

/* Virtuoso's labels are its own ids, and the same in every reply. */
#define STABLE_LABEL "nodeID://"

enum {
    MAX_TRIPLE_DEPTH = 64,
};

typedef struct {
    char *parts[3];
    size_t current;
} OpenTriple;

static void open_triple_clear(void *data)
{
    OpenTriple *triple = data;
    for (size_t i = 0; i < G_N_ELEMENTS(triple->parts); i++)
        g_free(triple->parts[i]);
}

static OpenTriple *innermost_triple(const RowBuilder *builder)
{
    return &g_array_index(builder->triples, OpenTriple, builder->triples->len - 1);
}

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* Outside its strings, printed SPARQL has \u only in an odd IRI. */
bool table_mentions_odd_term(const char *sparql)
{
    bool in_string = false;
    size_t open_triples = 0;
    for (const char *at = sparql; *at; at++) {
        if (*at == '"') {
            in_string = !in_string;
        } else if (*at == '\\') {
            if (at[1] && *++at == 'u' && !in_string)
                return true;
        } else if (!in_string) {
            open_triples += starts_with(at, "<<( ");
            open_triples -= open_triples && starts_with(at, " )>>");
            if (open_triples && starts_with(at, " _:"))
                return true;
        }
    }
    return false;
}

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
    builder.direction = g_string_new(NULL);
    builder.triples = g_array_new(FALSE, TRUE, sizeof(OpenTriple));
    g_array_set_clear_func(builder.triples, open_triple_clear);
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
    g_string_free(builder->direction, TRUE);
    g_string_free(builder->term, TRUE);
    g_array_unref(builder->triples);
}

static void reset_value(RowBuilder *builder)
{
    builder->kind = 0;
    builder->is_triple = false;
    builder->value->len = builder->language->len = 0;
    builder->direction->len = builder->datatype->len = 0;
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
    reset_value(builder);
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

static void escape_iri(RowBuilder *builder, GString *iri)
{
    if (iri_is_writable(span_in(iri)))
        return;
    builder->table->has_odd_terms = true;
    g_autoptr(GString) raw = g_string_new_len(iri->str, (gssize)iri->len);
    iri_append_escaped(g_string_truncate(iri, 0), span_in(raw));
}

/* Returns the fault, or NULL. */
static const char *write_term(RowBuilder *builder)
{
    Span language = span_in(builder->language);
    Span direction = span_in(builder->direction);
    if (language.length)
        builder->datatype->len = 0;
    g_string_truncate(builder->term, 0);
    if (!builder->kind)
        return "a value that is no IRI, literal, blank node or triple term";
    if (!is_utf8(span_in(builder->value)) || !is_utf8(span_in(builder->datatype)))
        return "text that is not UTF-8";
    if (language.length && name_language_length(language) != language.length)
        return "a malformed language tag";
    if (direction.length && (!language.length || (!span_equal(direction, span_of("ltr")) &&
                                                  !span_equal(direction, span_of("rtl")))))
        return "a malformed base direction";
    escape_iri(builder, builder->kind == TERM_IRI ? builder->value : builder->datatype);
    Span value = span_in(builder->value);
    Span datatype = span_in(builder->datatype);
    if (builder->kind == TERM_IRI)
        term_append_iri(builder->term, value);
    else if (builder->kind == TERM_BLANK)
        write_blank(builder);
    else
        term_append_literal(builder->term, value, language, datatype);
    if (builder->kind == TERM_LITERAL && direction.length)
        span_append(g_string_append(builder->term, "--"), direction);
    return NULL;
}

bool row_builder_begin_triple(RowBuilder *builder)
{
    g_array_set_size(builder->triples, builder->triples->len + 1);
    if (builder->triples->len > MAX_TRIPLE_DEPTH)
        builder->fault = "triple terms that are nested more than 64 deep";
    return !builder->fault;
}

void row_builder_begin_part(RowBuilder *builder, size_t part)
{
    innermost_triple(builder)->current = part;
    reset_value(builder);
}

/* Returns the fault, or NULL. */
static const char *write_triple(RowBuilder *builder)
{
    char **parts = innermost_triple(builder)->parts;
    if (!parts[0] || !parts[1] || !parts[2])
        return "a triple term that lacks a subject, a predicate or an object";
    if (term_kind(parts[1]) != TERM_IRI)
        return "a triple term whose predicate is not an IRI";
    g_string_printf(builder->term, "<<( %s %s %s )>>", parts[0], parts[1], parts[2]);
    builder->is_triple = builder->table->has_odd_terms = true;
    return NULL;
}

bool row_builder_end_triple(RowBuilder *builder)
{
    if (builder->column < builder->table->width)
        builder->fault = write_triple(builder);
    g_array_set_size(builder->triples, builder->triples->len - 1);
    return !builder->fault;
}

bool row_builder_end_value(RowBuilder *builder)
{
    ReplyTable *table = builder->table;
    if (builder->column == table->width)
        return true;
    builder->fault = builder->is_triple ? NULL : write_term(builder);
    if (builder->fault)
        return false;
    if (builder->triples->len) {
        OpenTriple *triple = innermost_triple(builder);
        g_free(triple->parts[triple->current]);
        triple->parts[triple->current] = g_strdup(builder->term->str);
    } else {
        builder->row.ids[builder->column] =
            dict_intern(table->terms, span_in(builder->term), table->cells.budget);
    }
    return true;
}

void row_builder_end_row(RowBuilder *builder)
{
    for (size_t i = 0; i < builder->row.count; i++) {
        idvec_push(&builder->table->cells, builder->row.ids[i]);
        builder->row.ids[i] = NO_ID;
    }
    builder->table->n_rows++;
}
