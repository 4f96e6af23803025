/* Gathers the texts of a batch's terms before they are written. They are scattered over the
 * dictionary, and a tight loop overlaps the cache misses. */
#pragma once

#include "engine/exec/cursor.h"

/* Starts as `(Cells){terms, rows}`. */
typedef struct {
    const Dict *terms;
    const Rows *rows;
    size_t first_row; /* The first row that `texts` holds. */
    size_t n_rows;
    Span *texts; /* Row by row; empty for an unbound variable. */
} Cells;

/* Moves on to the next few rows. False at the end. */
bool cells_next(Cells *cells);
void cells_clear(Cells *cells);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Cells, cells_clear)

static inline const Span *cells_row(const Cells *cells, size_t row)
{
    return cells->texts + row * cells->rows->n_columns;
}
