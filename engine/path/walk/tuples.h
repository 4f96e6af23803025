/* Numbers distinct tuples of ids densely, from 0, in the order in which they come. */
#pragma once

#include "engine/path/context.h"

#define NO_TUPLE UINT32_MAX

typedef struct {
    size_t width;
    uint32_t count;
    IdVec *cells;
    IdVec *slots; /* A tuple's number plus one, in open addressing. */
} Tuples;

/* The scope owns the memory. */
Tuples tuples_new(PathContext *scope, size_t width);

/* Takes constant time. */
void tuples_reset(Tuples *tuples);

/* The tuple's number, which is `tuples->count - 1` afterwards if it is new. */
uint32_t tuples_add(Tuples *tuples, const Id *tuple);

/* Its number, or NO_TUPLE. */
uint32_t tuples_find(const Tuples *tuples, const Id *tuple);

/* Valid until the next tuples_add(). */
static inline const Id *tuples_get(const Tuples *tuples, uint32_t number)
{
    return tuples->cells->ids + number * tuples->width;
}
