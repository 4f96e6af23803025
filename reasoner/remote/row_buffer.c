#include "reasoner/remote/row_buffer.h"

static void row_buffer_clear(RowBuffer *buffer)
{
    idvec_clear(&buffer->cells);
    idvec_clear(&buffer->sizes);
    g_free((void *)buffer->columns);
}

RowBuffer *row_buffer_new(Arena *arena, Budget *budget)
{
    RowBuffer *buffer = ARENA_OWN(arena, ARENA_NEW(arena, RowBuffer, 1), row_buffer_clear);
    *buffer = (RowBuffer){.cells.budget = budget, .sizes.budget = budget};
    return buffer;
}

void row_buffer_add(RowBuffer *buffer, const Rows *rows)
{
    if (!buffer->columns)
        buffer->columns = g_new(const Id *, rows->n_columns + 1);
    buffer->n_columns = rows->n_columns;
    buffer->n_rows += rows->n_rows;
    idvec_push(&buffer->sizes, (Id)rows->n_rows);
    for (size_t i = 0; i < rows->n_columns; i++)
        idvec_append(&buffer->cells, rows->columns[i], rows->n_rows);
}

bool row_buffer_next(RowBuffer *buffer, Rows *rows)
{
    if (buffer->n_given == buffer->sizes.count)
        return false;
    size_t n_rows = buffer->sizes.ids[buffer->n_given++];
    for (size_t i = 0; i < buffer->n_columns; i++, buffer->at += n_rows)
        buffer->columns[i] = buffer->cells.ids + buffer->at;
    *rows = (Rows){n_rows, buffer->n_columns, buffer->columns};
    return true;
}
