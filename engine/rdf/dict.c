#include "engine/rdf/dict.h"

#include "engine/base/pages.h"

#include <stdatomic.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum {
    MIN_SLOTS = 32,
    MIN_BLOCK_BYTES = 1024,
    MAX_BLOCK_BYTES = 32 << 20,
    TERM_BYTES = sizeof(uint64_t) + sizeof(uint8_t), /* In `offsets` and `kinds`. */
};

Dict *dict_new(const Dict *parent)
{
    Dict *dict = g_new0(Dict, 1);
    dict->parent = parent;
    dict->first = dict->end = parent ? parent->end : NO_ID + 1;
    return dict;
}

void dict_free(Dict *dict)
{
    if (!dict)
        return;
    g_slist_free_full(dict->blocks, pages_free);
    pages_free(dict->offsets);
    pages_free(dict->kinds);
    pages_free(dict->slots);
    dict_drop_decoded(dict);
    g_free(dict);
}

_Atomic uint64_t *dict_decoded(const Dict *dict)
{
    Dict *shared = (Dict *)dict;
    _Atomic uint64_t *known = atomic_load(&shared->decoded);
    if (known)
        return known;
    size_t count = MAX(dict->capacity, dict->end - dict->first);
    _Atomic uint64_t *made = pages_zeroed(NULL, count * sizeof(uint64_t));
    if (atomic_compare_exchange_strong(&shared->decoded, &known, made))
        return made;
    pages_free((void *)made);
    return known;
}

void dict_drop_decoded(Dict *dict)
{
    pages_free((void *)atomic_exchange(&dict->decoded, NULL));
}

size_t dict_bytes(const Dict *dict)
{
    return dict->capacity * TERM_BYTES + dict->n_slots * sizeof(DictSlot) + dict->block_bytes;
}

/* Snapshots store these hashes, so the function is part of their format. */
uint32_t dict_hash(Span term)
{
    return (uint32_t)XXH3_64bits(term.data, term.length);
}

/* The term's slot, or the empty one where it belongs. */
static DictSlot *probe(const Dict *dict, Span term, uint32_t hash)
{
    for (size_t at = hash;; at++) {
        DictSlot *slot = &dict->slots[at & (dict->n_slots - 1)];
        if (!slot->id || (slot->hash == hash && span_equal(dict_text(dict, slot->id), term)))
            return slot;
    }
}

static Id find_hashed(const Dict *dict, Span term, uint32_t hash)
{
    Id id = NO_ID;
    for (; dict && !id; dict = dict->parent)
        if (dict->n_slots)
            id = probe(dict, term, hash)->id;
    return id;
}

Id dict_find(const Dict *dict, Span term)
{
    return find_hashed(dict, term, dict_hash(term));
}

void dict_copy_slots(const Dict *dict, DictSlot *slots, size_t n_slots)
{
    for (size_t i = 0; i < dict->n_slots; i++) {
        if (!dict->slots[i].id)
            continue;
        size_t at = dict->slots[i].hash & (n_slots - 1);
        while (slots[at].id)
            at = (at + 1) & (n_slots - 1);
        slots[at] = dict->slots[i];
    }
}

static void grow_slots(Dict *dict, Budget *budget)
{
    size_t n_slots = MAX(dict->n_slots * 2, MIN_SLOTS);
    DictSlot *slots = pages_zeroed(budget, n_slots * sizeof(DictSlot));
    dict_copy_slots(dict, slots, n_slots);
    pages_realloc(budget, dict->slots, 0);
    dict->slots = slots;
    dict->n_slots = n_slots;
}

static void grow(Dict *dict, Budget *budget)
{
    dict_drop_decoded(dict);
    grow_slots(dict, budget);
    size_t capacity = dict_capacity(dict->n_slots);
    dict->offsets = pages_realloc(budget, dict->offsets, capacity * sizeof(uint64_t));
    dict->kinds = pages_realloc(budget, dict->kinds, capacity * sizeof(uint8_t));
    dict->capacity = capacity;
}

static char *allocate_record(Dict *dict, size_t bytes, Budget *budget)
{
    if (G_UNLIKELY(bytes > dict->n_spare)) {
        size_t size = MAX(bytes, CLAMP(dict->block_bytes, MIN_BLOCK_BYTES, MAX_BLOCK_BYTES));
        dict->spare = pages_realloc(budget, NULL, size);
        dict->n_spare = size;
        dict->block_bytes += size;
        dict->blocks = g_slist_prepend(dict->blocks, dict->spare);
    }
    dict->spare += bytes;
    dict->n_spare -= bytes;
    return dict->spare - bytes;
}

static Id append(Dict *dict, Span term, Budget *budget)
{
    uint32_t length = (uint32_t)term.length;
    char *record = allocate_record(dict, sizeof length + length + 1, budget);
    memcpy(record, &length, sizeof length);
    memcpy(record + sizeof length, term.data, length);
    record[sizeof length + length] = '\0';
    dict->offsets[dict->end - dict->first] = (uintptr_t)record;
    dict->kinds[dict->end - dict->first] = (uint8_t)term_kind(term.data);
    return dict->end++;
}

static bool within_limits(const Dict *dict, Span term, Budget *budget)
{
    if (G_LIKELY(dict->end <= DICT_MAX_TERMS && term.length <= DICT_MAX_TERM_BYTES))
        return true;
    GError *error = NULL;
    if (dict->end > DICT_MAX_TERMS)
        error_set(&error, RHO_ERROR_LIMIT, "more than %d distinct terms", DICT_MAX_TERMS);
    else
        error_set(&error, RHO_ERROR_LIMIT, "a term of more than %d bytes", DICT_MAX_TERM_BYTES);
    budget_fail(budget, error);
    return false;
}

Id dict_intern_hashed(Dict *dict, Span term, uint32_t hash, Budget *budget)
{
    Id inherited = find_hashed(dict->parent, term, hash);
    if (inherited)
        return inherited;
    if (G_UNLIKELY(dict->end - dict->first == dict->capacity))
        grow(dict, budget);
    DictSlot *slot = probe(dict, term, hash);
    if (!slot->id && within_limits(dict, term, budget))
        *slot = (DictSlot){hash, append(dict, term, budget)};
    return slot->id;
}

Id dict_intern(Dict *dict, Span term, Budget *budget)
{
    return dict_intern_hashed(dict, term, dict_hash(term), budget);
}

/* Writes "_:b" and the number so that they end at `end`. */
static Span blank_label(char *end, uint64_t number)
{
    char *at = end;
    for (; number; number /= 10)
        *--at = (char)('0' + number % 10);
    *--at = 'b';
    *--at = ':';
    *--at = '_';
    return (Span){at, (size_t)(end - at)};
}

/* The label is the id itself, unless a query or a remote store has taken that one. */
Id dict_new_blank(Dict *dict, Budget *budget)
{
    char buffer[32];
    Id fresh = dict->end;
    for (uint64_t number = fresh;; number += DICT_MAX_TERMS) {
        Id id = dict_intern(dict, blank_label(buffer + sizeof buffer, number), budget);
        if (id == fresh || id == NO_ID)
            return id;
    }
}
