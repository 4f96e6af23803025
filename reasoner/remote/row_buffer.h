/* Holds back the first batches of a result, and gives them out later. */
#pragma once

#include "engine/exec/rows.h"

#include "engine/base/arena.h"

typedef struct {
    IdVec cells; /* Batch by batch, and in each column by column. */
    IdVec sizes; /* The number of rows of each batch. */
    size_t n_rows, n_columns;
    size_t n_given, at; /* The batches that have been given out, and their cells. */
    const Id **columns;
} RowBuffer;

/* The arena owns it. */
RowBuffer *row_buffer_new(Arena *arena, Budget *budget);

void row_buffer_add(RowBuffer *buffer, const Rows *rows);

/* False once all batches have been given out. */
bool row_buffer_next(RowBuffer *buffer, Rows *rows);
