#include "rules/datalog/keymap.h"

enum {
    MIN_SLOTS = 16
};

static void grow(KeyMap *map)
{
    g_auto(KeyMap) old = *map;
    map->n_slots = MAX(old.n_slots * 2, MIN_SLOTS);
    budget_charge(map->budget, map->n_slots * sizeof(KeySlot));
    map->slots = g_new0(KeySlot, map->n_slots);
    for (size_t i = 0; i < old.n_slots; i++)
        if (old.slots[i].key)
            *keymap_probe(map, old.slots[i].key) = old.slots[i];
}

void **keymap_put(KeyMap *map, uint64_t key)
{
    if (map->count * 2 >= map->n_slots)
        grow(map);
    KeySlot *slot = keymap_probe(map, key);
    map->count += !slot->key;
    slot->key = key;
    return &slot->value;
}

void keymap_clear(KeyMap *map)
{
    budget_realloc(map->budget, map->slots, map->n_slots * sizeof(KeySlot), 0);
    *map = (KeyMap){.budget = map->budget};
}
