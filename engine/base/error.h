/* Errors that carry a source location. */
#pragma once

#include "rhopath/error.h"

#include <stdbool.h>
#include <stddef.h>

/* A piece of a named text, from the start of one of its lines. */
typedef struct {
    const char *name; /* The file as the user wrote it, or a label such as "<query>". */
    const char *text;
    size_t length;
    size_t lines_before; /* Lines of the file that come before `text`. */
} Source;

/* Sets `error` to "NAME:LINE:COLUMN: MESSAGE", then the line, then a caret under the byte at
 * `offset`. Columns count characters; a long line is cut around the caret; control characters and
 * broken UTF-8 are not echoed. Returns false. */
bool error_at(GError **error, RhoErrorCode code, const Source *source, size_t offset,
              const char *format, ...) G_GNUC_PRINTF(5, 6);

/* Sets an error that has no location. Returns false. */
bool error_set(GError **error, RhoErrorCode code, const char *format, ...) G_GNUC_PRINTF(3, 4);
