/* Where results go: standard output, or a file that is replaced atomically. */
#pragma once

#include "app/cli/console.h"

typedef struct Output Output;

/* A `path` of NULL or "-" is standard output. Only one file can be open at a time. */
Output *output_open(const char *path, GError **error);

/* An output that was not committed leaves no trace in its folder, even after a signal. */
void output_free(Output *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Output, output_free)

/* A closed pipe gives G_FILE_ERROR_PIPE, which the command does not report. */
bool output_write(Output *output, const char *bytes, size_t length, GError **error);
bool output_commit(Output *output, GError **error);

/* Opens, writes and commits. */
bool output_text(const char *path, const char *text, GError **error);

/* Writes all of the results, and commits. */
bool output_results(Output *output, RhoResults *results, Console *console, GError **error);

/* The report called `name`: "table", which NULL means too, or "json". */
bool output_choose_report(const char *name, RhoReport *report, GError **error);

/* The format called `name`; without one, that of the extension of `path`; else one that suits a
 * terminal or a pipe. `graph` and `quads` say what it has to hold. `console` is for a warning, and
 * may be NULL. */
bool output_choose_format(const char *name, const char *path, bool graph, bool quads,
                          Console *console, RhoFormat *format, GError **error);
