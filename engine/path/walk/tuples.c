#include "engine/path/walk/tuples.h"

enum {
    FEWEST_SLOTS = 16
};

/* The slot that holds the tuple, or the free one where it belongs. */
static Id *find_slot(const Tuples *tuples, const Id *tuple)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < tuples->width; i++)
        hash = (hash ^ hash >> 32 ^ tuple[i]) * UINT64_C(0x9E3779B97F4A7C15);
    for (size_t at = hash >> 32;; at++) {
        Id *slot = &tuples->slots->ids[at & (tuples->slots->count - 1)];
        if (!*slot || memcmp(tuples_get(tuples, *slot - 1), tuple, tuples->width * sizeof(Id)) == 0)
            return slot;
    }
}

static void rehash(Tuples *tuples, size_t n_slots)
{
    tuples->slots->count = 0;
    idvec_reserve(tuples->slots, n_slots);
    tuples->slots->count = n_slots;
    memset(tuples->slots->ids, 0, n_slots * sizeof(Id));
    for (uint32_t number = 0; number < tuples->count; number++)
        *find_slot(tuples, tuples_get(tuples, number)) = number + 1;
}

Tuples tuples_new(PathContext *scope, size_t width)
{
    Tuples tuples = {width, 0, path_context_new_vec(scope), path_context_new_vec(scope)};
    idvec_reserve(tuples.cells, 1);
    tuples_reset(&tuples);
    return tuples;
}

void tuples_reset(Tuples *tuples)
{
    tuples->count = 0;
    tuples->cells->count = 0;
    rehash(tuples, FEWEST_SLOTS);
}

uint32_t tuples_add(Tuples *tuples, const Id *tuple)
{
    Id *slot = find_slot(tuples, tuple);
    if (*slot)
        return *slot - 1;
    idvec_append(tuples->cells, tuple, tuples->width);
    *slot = ++tuples->count;
    if (tuples->count > tuples->slots->count / 2)
        rehash(tuples, tuples->slots->count * 2);
    return tuples->count - 1;
}

uint32_t tuples_find(const Tuples *tuples, const Id *tuple)
{
    Id slot = *find_slot(tuples, tuple);
    return slot ? slot - 1 : NO_TUPLE;
}
