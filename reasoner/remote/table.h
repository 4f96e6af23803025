/* A table of rows from a store, as ids, and the row builder that the reply parsers fill it with. */
#pragma once

#include "engine/rdf/dict.h"

/* The caller sets the first five fields, and leaves the rest zero. */
typedef struct {
    Dict *terms;
    size_t width;
    const char *const *names; /* Of the columns. The values of other variables are dropped. */
    const char *blank_prefix; /* Keeps these blank nodes apart from others in `terms`. */
    IdVec cells;              /* Row by row. */

    size_t n_rows;
    size_t n_scoped_blanks; /* Blank node cells whose label is valid in this reply only. */
    bool has_odd_terms;     /* An IRI with a forbidden character, or a triple term. */
} ReplyTable;

/* Whether printed SPARQL has an IRI with a forbidden character, which the store may read as syntax,
 * or a triple term with a blank node, which it would read as a variable. */
bool table_mentions_odd_term(const char *sparql);

/* Drops the rows, and keeps the memory. */
void table_reset(ReplyTable *table);
void table_clear(ReplyTable *table);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ReplyTable, table_clear)

/* The row and the value that a parser is reading. */
typedef struct {
    ReplyTable *table;
    IdVec row;
    size_t column; /* Of the value that is being read; the table's width for none. */
    TermKind kind; /* 0 until it is known. */
    GString *value, *language, *direction, *datatype, *term;
    bool is_triple;  /* The value was a triple term, and `term` has its text. */
    GArray *triples; /* The triple terms that are open around the value, outermost first. */

    bool has_answer;   /* There was a list of rows, or a boolean, which is one row or none. */
    const char *fault; /* What is wrong with the reply, as the object of "sent". */
} RowBuilder;

RowBuilder row_builder_start(ReplyTable *table);
void row_builder_clear(RowBuilder *builder);

/* Starts a value of this variable. The parser then fills `kind` and the four strings. */
void row_builder_begin_value(RowBuilder *builder, Span variable);

/* "uri", "literal", "typed-literal" or "bnode". */
void row_builder_set_kind(RowBuilder *builder, Span name);

/* A value that is a triple term: begin it, read each part (0 to 2) as a value that starts with
 * row_builder_begin_part(), end it, and then end the value as any other. False on a fault. */
bool row_builder_begin_triple(RowBuilder *builder);
void row_builder_begin_part(RowBuilder *builder, size_t part);
bool row_builder_end_triple(RowBuilder *builder);

/* False if there is a fault. */
bool row_builder_end_value(RowBuilder *builder);
void row_builder_end_row(RowBuilder *builder);

/* A push parser. `feed` takes no bytes at the end, and on a failure leaves a fault. */
typedef struct {
    void *(*start)(RowBuilder *builder);
    bool (*feed)(void *parser, Span bytes);
    void (*free)(void *parser);
} ReplyFormat;

extern const ReplyFormat JSON_REPLY, XML_REPLY;
