/* A hash table from non-zero 64-bit keys to pointers or numbers: open addressing with linear
 * probing, at most half full, so O(1) expected for each operation.
 *
 * Example: `*keymap_put(&map, key_of(table, predicate)) = relation`. */
#pragma once

#include "engine/base/ids.h"

typedef struct {
    uint64_t key;
    void *value;
} KeySlot;

/* Starts as `(KeyMap){.budget = budget}`. A slot is empty where its key is 0. */
typedef struct {
    KeySlot *slots;
    size_t n_slots, count;
    Budget *budget;
} KeyMap;

static inline uint64_t key_of(uint32_t high, uint32_t low)
{
    return (uint64_t)high << 32 | low;
}

static inline size_t key_hash(uint64_t key)
{
    key *= UINT64_C(0x9E3779B97F4A7C15);
    return (size_t)(((key ^ key >> 32) * UINT64_C(0x9E3779B97F4A7C15)) >> 32);
}

static inline KeySlot *keymap_probe(const KeyMap *map, uint64_t key)
{
    size_t at = key_hash(key) & (map->n_slots - 1);
    while (map->slots[at].key && map->slots[at].key != key)
        at = (at + 1) & (map->n_slots - 1);
    return &map->slots[at];
}

/* The key's value, or NULL. */
static inline void *keymap_get(const KeyMap *map, uint64_t key)
{
    return map->count ? keymap_probe(map, key)->value : NULL;
}

/* Where the key's value is kept, NULL at first, until the next key is added. */
void **keymap_put(KeyMap *map, uint64_t key);

/* Frees the memory and leaves the map empty. */
void keymap_clear(KeyMap *map);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(KeyMap, keymap_clear)
