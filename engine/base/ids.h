/* Term ids, and growable arrays of them. */
#pragma once

#include "engine/base/budget.h"

#include <stdint.h>

/* A term's number in a dictionary. */
typedef uint32_t Id;

/* No term: an unbound variable, an expression's error, a term that a dictionary lacks. */
#define NO_ID ((Id)0)

/* Starts as `(IdVec){.budget = budget}`, which its memory counts against. */
typedef struct {
    Id *ids;
    size_t count;
    size_t capacity;
    Budget *budget;
} IdVec;

/* Makes room for `extra` more ids. */
void idvec_reserve(IdVec *vec, size_t extra);
void idvec_append(IdVec *vec, const Id *ids, size_t count);

/* Frees the memory and leaves the vector empty. */
void idvec_clear(IdVec *vec);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(IdVec, idvec_clear)

static inline void idvec_push(IdVec *vec, Id id)
{
    if (G_UNLIKELY(vec->count == vec->capacity))
        idvec_reserve(vec, 1);
    vec->ids[vec->count++] = id;
}

/* Sorts the ids, removes duplicates, and returns how many are left. */
size_t ids_sort_unique(Id *ids, size_t count);

/* Branch-free binary search: the first position in the sorted `ids[begin..end)` whose id is at
 * least `id`, else `end`. */
static inline size_t ids_lower_bound(const Id *ids, size_t begin, size_t end, Id id)
{
    size_t count = end - begin;
    while (count > 1) {
        size_t half = count / 2;
        begin = ids[begin + half - 1] < id ? begin + half : begin;
        count -= half;
    }
    return begin + (count == 1 && ids[begin] < id);
}
