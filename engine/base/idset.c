#include "engine/base/idset.h"

#include <string.h>

enum {
    FREE_WORDS = 64,      /* A bitmap this short is always worth its memory. */
    WORDS_PER_MEMBER = 32 /* Longer ones pay up to this sparseness. */
};

/* Fresh zeroed memory costs nothing until it is touched, so only the members' words are copied. */
static void grow_bitmap(IdSet *set, Id id)
{
    size_t n_words = (size_t)id / 64 * 2 + FREE_WORDS;
    budget_charge(set->list.budget, (n_words - set->n_words) * sizeof(uint64_t));
    uint64_t *bits = g_new0(uint64_t, n_words);
    for (size_t i = 0; i < set->list.count; i++) {
        size_t word = set->list.ids[i] / 64;
        if (word < set->n_words)
            bits[word] = set->bits[word];
    }
    g_free(set->bits);
    set->bits = bits;
    set->n_words = n_words;
}

void idset_mark_last(IdSet *set)
{
    size_t count = set->list.count;
    size_t first = count == IDSET_LISTED_MAX + 1 ? 0 : count - 1;
    const Id *ids = set->list.ids;
    Id highest = 0;
    for (size_t i = first; i < count; i++)
        highest = MAX(highest, ids[i]);
    if (highest / 64 >= set->n_words)
        grow_bitmap(set, highest);
    for (size_t i = first; i < count; i++)
        set->bits[ids[i] / 64] |= UINT64_C(1) << (ids[i] % 64);
}

/* Branch-free insertion, up to the first id that is beyond the bitmap. Returns how many ids it
 * consumed. */
static size_t add_within_bitmap(IdSet *set, const Id *ids, size_t count)
{
    idvec_reserve(&set->list, count);
    uint64_t *bits = set->bits;
    size_t n_words = set->n_words;
    Id *end = set->list.ids + set->list.count;
    size_t i = 0;
    for (; i < count && ids[i] / 64 < n_words; i++) {
        Id id = ids[i];
        uint64_t word = bits[id / 64];
        bits[id / 64] = word | UINT64_C(1) << (id % 64);
        *end = id;
        end += ~word >> (id % 64) & 1U;
    }
    set->list.count = (size_t)(end - set->list.ids);
    return i;
}

static size_t count_leading_members(const IdSet *set, const Id *ids, size_t count)
{
    size_t i = 0;
    while (i < count && bits_have(set->bits, set->n_words, ids[i]))
        i++;
    return i;
}

/* Late in a search nearly all the ids are members, and a read-only test is much faster. */
void idset_add_all(IdSet *set, const Id *ids, size_t count)
{
    for (size_t i = count_leading_members(set, ids, count); i < count; i++) {
        if (set->list.count > IDSET_LISTED_MAX)
            i += add_within_bitmap(set, ids + i, count - i);
        if (i < count)
            idset_add(set, ids[i]);
    }
}

static Id *list_bits(const uint64_t *bits, size_t n_words, Id *out)
{
    for (size_t at = 0; at < n_words; at++)
        for (uint64_t word = bits[at]; word; word &= word - 1)
            *out++ = (Id)(at * 64 + (size_t)__builtin_ctzll(word));
    return out;
}

static void flip(uint64_t *bits, const Id *ids, size_t count)
{
    for (size_t i = 0; i < count; i++)
        bits[ids[i] / 64] ^= UINT64_C(1) << (ids[i] % 64);
}

void idset_sort_from(IdSet *set, size_t start)
{
    size_t count = set->list.count - start;
    if (count <= MAX(set->n_words / 8, IDSET_LISTED_MAX)) {
        ids_sort_unique(set->list.ids + start, count);
        return;
    }
    flip(set->bits, set->list.ids, start);
    list_bits(set->bits, set->n_words, set->list.ids + start);
    flip(set->bits, set->list.ids, start);
}

void idset_reset(IdSet *set)
{
    size_t count = set->list.count;
    set->list.count = 0;
    if (count <= IDSET_LISTED_MAX)
        return;
    if (count > set->n_words / 4)
        memset(set->bits, 0, set->n_words * sizeof(uint64_t));
    else
        for (size_t i = 0; i < count; i++)
            set->bits[set->list.ids[i] / 64] = 0;
}

void idset_clear(IdSet *set)
{
    idvec_clear(&set->list);
    set->bits = budget_realloc(set->list.budget, set->bits, set->n_words * sizeof(uint64_t), 0);
    set->n_words = 0;
}

FrozenSet *frozen_set_new(const Id *ids, size_t count)
{
    FrozenSet *set = g_atomic_rc_box_new0(FrozenSet);
    Id *sorted = g_memdup2(ids, count * sizeof(Id));
    set->ids = sorted;
    Id highest = 0;
    for (size_t i = 0; i < count; i++)
        highest = MAX(highest, ids[i]);
    size_t n_words = (size_t)highest / 64 + 1;
    if (n_words > FREE_WORDS + count * WORDS_PER_MEMBER) {
        set->count = ids_sort_unique(sorted, count);
        return set;
    }
    uint64_t *bits = g_new0(uint64_t, n_words);
    for (size_t i = 0; i < count; i++)
        bits[ids[i] / 64] |= UINT64_C(1) << (ids[i] % 64);
    set->count = (size_t)(list_bits(bits, n_words, sorted) - sorted);
    set->bits = bits;
    set->n_words = n_words;
    return set;
}

FrozenSet *frozen_set_ref(FrozenSet *set)
{
    return g_atomic_rc_box_acquire(set);
}

static void frozen_set_clear(void *data)
{
    FrozenSet *set = data;
    g_free((Id *)set->ids);
    g_free((uint64_t *)set->bits);
}

void frozen_set_unref(FrozenSet *set)
{
    if (set)
        g_atomic_rc_box_release_full(set, frozen_set_clear);
}

size_t frozen_set_bytes(const FrozenSet *set)
{
    return sizeof *set + set->count * sizeof(Id) + set->n_words * sizeof(uint64_t);
}
