/* Writes the result of SELECT or ASK as it comes. Each call appends to a buffer, which the caller
 * may drain between calls. */
#pragma once

#include "engine/exec/cursor.h"
#include "engine/results/format.h"

/* `names` are the columns' variables without the question mark, and are copied. `terms` and
 * `prefixes`, which only the table uses and may be NULL, must outlive the writer. */
RowWriter *row_writer_new(ResultFormat format, const char *const *names, size_t n_columns,
                          const Dict *terms, const Prefixes *prefixes);
void row_writer_free(RowWriter *writer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RowWriter, row_writer_free)

/* The first call writes the heading too. The table holds its first rows back to measure them, so
 * a call may append nothing. Fails on a character that XML cannot carry. */
bool row_writer_write(RowWriter *writer, const Rows *rows, GString *out, GError **error);

/* Call it once, and only for a whole result: without it JSON and XML stay visibly cut short. */
void row_writer_finish(RowWriter *writer, GString *out);

/* The whole result of ASK, in one of the formats for rows. */
void result_append_boolean(ResultFormat format, bool answer, GString *out);
