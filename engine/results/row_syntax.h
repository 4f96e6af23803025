/* What each format for rows provides to the RowWriter. */
#pragma once

#include "engine/rdf/dict.h"
#include "engine/rdf/prefixes.h"
#include "engine/results/format.h"

typedef struct TextTable TextTable;

typedef struct {
    void (*begin)(RowWriter *writer, GString *out);
    /* `terms` has a text for each column, empty where it is unbound. */
    bool (*row)(RowWriter *writer, const Span *terms, GString *out, GError **error);
    void (*end)(RowWriter *writer, GString *out); /* Or NULL. */
    const char *before_boolean, *after_boolean;
} RowSyntax;

struct RowWriter {
    const RowSyntax *syntax;
    char **names;
    size_t n_columns;
    const Dict *terms;
    const Prefixes *prefixes;
    bool begun;
    uint64_t n_rows; /* Before the one that is being written. */
    GString *buffer; /* Scratch space for the syntax. */
    TextTable *table;
};

extern const RowSyntax table_syntax;
extern const RowSyntax tsv_syntax;
extern const RowSyntax csv_syntax;
extern const RowSyntax json_syntax;
extern const RowSyntax xml_syntax;

void text_table_free(TextTable *table);
