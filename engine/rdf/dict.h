/* Dictionary encoding: each term is stored once and has a dense id, in order of first appearance.
 * Term to id is a hash table with linear probing, expected O(1); id to term is an array lookup.
 *
 * Dictionaries stack. A child's ids follow its parent's, which must not grow while the child lives,
 * so a query adds its own terms without writing to the shared dataset. Example: if the dataset has
 * ids 1 to 100, a query's first new constant gets 101. */
#pragma once

#include "engine/base/ids.h"
#include "engine/rdf/term.h"

enum {
    DICT_MAX_TERMS = 2000000000,
    DICT_MAX_TERM_BYTES = 1 << 30
};

/* A slot of the hash table, empty if `id` is NO_ID. */
typedef struct {
    uint32_t hash;
    Id id;
} DictSlot;

/* The fields are public for the inline functions below, and for snapshots. */
typedef struct Dict Dict;
struct Dict {
    const Dict *parent;
    Id first, end; /* The range of its own ids, without the parent's. */

    /* A record is a term's length in 32 bits, its text and a NUL. */
    uintptr_t origin;
    uint64_t *offsets; /* By id - first: where the record lies, relative to `origin`. */
    uint8_t *kinds;    /* By id - first: the TermKind. */
    size_t capacity;   /* The length of `offsets` and of `kinds`. */

    _Atomic(_Atomic uint64_t *) decoded; /* NULL until dict_decoded(). */

    DictSlot *slots;
    size_t n_slots; /* A power of two, or 0. */

    GSList *blocks; /* The allocations that hold the records. */
    char *spare;    /* The unused end of the current block. */
    size_t n_spare, block_bytes;
};

/* `parent` may be NULL. A new dictionary is cheap: every query makes one. */
Dict *dict_new(const Dict *parent);
void dict_free(Dict *dict);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Dict, dict_free)

/* The term's id, a new one if need be. The memory counts against `budget`. Past the limit on the
 * number or the length of terms it fails the budget and returns NO_ID. */
Id dict_intern(Dict *dict, Span term, Budget *budget);

/* A blank node that is not yet in the dictionary or its parents. */
Id dict_new_blank(Dict *dict, Budget *budget);

/* The term's id, or NO_ID. */
Id dict_find(const Dict *dict, Span term);

/* For bulk loading: hash on any thread, prefetch some terms ahead, then intern. A lookup misses the
 * cache on the slot, the offset and the record, so prefetching is pipelined in three stages. */
uint32_t dict_hash(Span term);
Id dict_intern_hashed(Dict *dict, Span term, uint32_t hash, Budget *budget);

static inline void dict_prefetch_slot(const Dict *dict, uint32_t hash)
{
    if (dict->n_slots)
        __builtin_prefetch(&dict->slots[hash & (dict->n_slots - 1)]);
}

/* Returns the likely id, for dict_prefetch_record(). */
static inline Id dict_prefetch_offset(const Dict *dict, uint32_t hash)
{
    for (size_t at = hash; dict->n_slots; at++) {
        DictSlot slot = dict->slots[at & (dict->n_slots - 1)];
        if (slot.id && slot.hash != hash)
            continue;
        if (slot.id)
            __builtin_prefetch(&dict->offsets[slot.id - dict->first]);
        return slot.id;
    }
    return NO_ID;
}

static inline void dict_prefetch_record(const Dict *dict, Id likely, size_t length)
{
    if (likely) {
        const char *record =
            (const char *)(dict->origin + (uintptr_t)dict->offsets[likely - dict->first]);
        __builtin_prefetch(record);
        __builtin_prefetch(record + length + sizeof(uint32_t));
    }
}

/* How many terms a table of this size may hold. */
static inline size_t dict_capacity(size_t n_slots)
{
    return n_slots / 16 * 13;
}

/* Inserts the dictionary's own terms into another table. */
void dict_copy_slots(const Dict *dict, DictSlot *slots, size_t n_slots);

/* The memory that the dictionary's own terms count against budgets. */
size_t dict_bytes(const Dict *dict);

/* A cache for the decoded values of the dictionary's own terms: a word for each, by id - first,
 * which starts as 0. Any thread may read and write it. It is made on first use, counts against no
 * budget, and is dropped when the dictionary grows. */
_Atomic uint64_t *dict_decoded(const Dict *dict);

/* Frees that cache. No other thread may be using the dictionary. */
void dict_drop_decoded(Dict *dict);

/* The dictionary of the stack that holds the id. */
static inline const Dict *dict_owner(const Dict *dict, Id id)
{
    while (id < dict->first)
        dict = dict->parent;
    return dict;
}

/* The text ends in NUL and stays in place while the dictionary lives. `id` is not NO_ID. */
static inline Span dict_text(const Dict *dict, Id id)
{
    dict = dict_owner(dict, id);
    const char *record = (const char *)(dict->origin + (uintptr_t)dict->offsets[id - dict->first]);
    uint32_t length;
    memcpy(&length, record, sizeof length);
    return (Span){record + sizeof length, length};
}

/* Does not touch the text. `id` is not NO_ID. */
static inline TermKind dict_kind(const Dict *dict, Id id)
{
    dict = dict_owner(dict, id);
    return (TermKind)dict->kinds[id - dict->first];
}

/* One more than the highest id. */
static inline Id dict_end(const Dict *dict)
{
    return dict->end;
}
