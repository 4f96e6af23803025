/* Sets of ids: a mutable one that is cheap to reset, and an immutable one.
 *
 * Both are a list of the members plus a bitmap indexed by id. A test or an insertion is O(1), and
 * iteration and reset are O(members), however large the ids. Example: after adding 70, 3 and 70 the
 * list is [70, 3]; the bitmap is first used when the 17th member is added. */
#pragma once

#include "engine/base/ids.h"

enum {
    IDSET_LISTED_MAX = 16 /* A set up to this size is searched linearly, without the bitmap. */
};

/* Starts as `(IdSet){.list.budget = budget}`. */
typedef struct {
    IdVec list;     /* The members, in insertion order. */
    uint64_t *bits; /* The bitmap. All zero up to IDSET_LISTED_MAX members. */
    size_t n_words;
} IdSet;

static inline bool bits_have(const uint64_t *bits, size_t n_words, Id id)
{
    return id / 64 < n_words && (bits[id / 64] >> (id % 64) & 1U);
}

static inline bool idset_has(const IdSet *set, Id id)
{
    if (set->list.count > IDSET_LISTED_MAX)
        return bits_have(set->bits, set->n_words, id);
    for (size_t i = 0; i < set->list.count; i++)
        if (set->list.ids[i] == id)
            return true;
    return false;
}

/* For idset_add(): sets the bits of the members that lack them. */
void idset_mark_last(IdSet *set);

/* Returns whether the id is new. */
static inline bool idset_add(IdSet *set, Id id)
{
    if (idset_has(set, id))
        return false;
    idvec_push(&set->list, id);
    if (set->list.count > IDSET_LISTED_MAX + 1 && id / 64 < set->n_words)
        set->bits[id / 64] |= UINT64_C(1) << (id % 64);
    else if (set->list.count > IDSET_LISTED_MAX)
        idset_mark_last(set);
    return true;
}

void idset_add_all(IdSet *set, const Id *ids, size_t count);

/* Sorts the list of members from position `start` on. */
void idset_sort_from(IdSet *set, size_t start);

/* Empties the set, in time proportional to its size, and keeps its memory. */
void idset_reset(IdSet *set);

/* Frees the memory and leaves the set empty. */
void idset_clear(IdSet *set);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(IdSet, idset_clear)

/* Immutable and reference-counted. */
typedef struct {
    size_t count;
    const Id *ids;        /* Ascending. */
    const uint64_t *bits; /* The bitmap, or NULL if it would be too sparse. */
    size_t n_words;
} FrozenSet;

/* `ids` may be in any order, with duplicates. */
FrozenSet *frozen_set_new(const Id *ids, size_t count);
FrozenSet *frozen_set_ref(FrozenSet *set);
void frozen_set_unref(FrozenSet *set);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FrozenSet, frozen_set_unref)

size_t frozen_set_bytes(const FrozenSet *set);

static inline bool frozen_set_has(const FrozenSet *set, Id id)
{
    if (set->bits)
        return bits_have(set->bits, set->n_words, id);
    size_t at = ids_lower_bound(set->ids, 0, set->count, id);
    return at < set->count && set->ids[at] == id;
}
