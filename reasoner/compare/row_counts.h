/* Compares multisets of rows by hash aggregation: one table holds each distinct row, with a count
 * for each run of the query. It takes expected O(rows * columns) time, and memory for the distinct
 * rows.
 *
 * Example: if rewriting gives :a, :a, :b and the closure gives :a, :b, the counts are (2, 1) for :a
 * and (1, 1) for :b, so the two differ on :a. */
#pragma once

#include "engine/exec/cursor.h"

typedef enum {
    RUN_REWRITE,
    RUN_CLOSURE,
    RUN_PLAIN, /* Without reasoning. */
    N_RUN_KINDS,
} RunKind;

typedef struct RowCounts RowCounts;

/* Every result's dictionary must descend from `shared`. */
RowCounts *row_counts_new(const Dict *shared, size_t n_columns, Budget *budget);
void row_counts_free(RowCounts *row_counts);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RowCounts, row_counts_free)

/* Counts rows whose ids are those of `terms`. The blank nodes that `shared` lacks, whose labels
 * mean nothing outside one result, all count as one. */
void row_counts_add(RowCounts *row_counts, RunKind kind, const Rows *rows, const Dict *terms);

size_t row_counts_n_rows(const RowCounts *row_counts);
uint64_t row_counts_get(const RowCounts *row_counts, size_t row, RunKind kind);

/* The row's terms, with tabs between them. Free it with g_free(). */
char *row_counts_row_text(const RowCounts *row_counts, size_t row, const Prefixes *prefixes);
