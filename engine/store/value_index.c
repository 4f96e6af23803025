#include "engine/store/value_index.h"

#include <stdatomic.h>

enum {
    MAX_KEY_BYTES = 1 << 20, /* Of all slots together. */
    SLOT_BYTES = 128,
    BACKOFF = 16
};

struct ValueIndexSlot {
    _Atomic(ValueIndex *) index;
    atomic_size_t n_misses;
    size_t n_pairs;
    size_t threshold; /* The misses at which to build. */
    bool claimed;
};

/* The lock also guards each slot's `threshold` and `claimed`. */
struct ValueIndexes {
    GMutex lock;
    GHashTable *slots; /* Made on first use: a dataset may have very many graphs. */
    size_t key_bytes;
    size_t room; /* In pairs. */
};

ValueIndexes *value_indexes_new(size_t n_triples)
{
    ValueIndexes *indexes = g_new0(ValueIndexes, 1);
    g_mutex_init(&indexes->lock);
    indexes->room = MIN(n_triples, INT32_MAX);
    return indexes;
}

void value_indexes_free(ValueIndexes *indexes)
{
    if (!indexes)
        return;
    g_clear_pointer(&indexes->slots, g_hash_table_unref);
    g_mutex_clear(&indexes->lock);
    g_free(indexes);
}

static void slot_free(void *data)
{
    ValueIndexSlot *slot = data;
    ValueIndex *index = slot->index;
    if (index) {
        g_free(index->starts);
        g_free(index->pairs);
        g_free(index);
    }
    g_free(slot);
}

ValueIndexSlot *value_indexes_find(ValueIndexes *indexes, const Id *predicates, size_t count,
                                   size_t n_pairs)
{
    g_autoptr(GBytes) key = g_bytes_new(predicates, count * sizeof(Id));
    g_mutex_lock(&indexes->lock);
    if (!indexes->slots)
        indexes->slots = g_hash_table_new_full(g_bytes_hash, g_bytes_equal,
                                               (GDestroyNotify)g_bytes_unref, slot_free);
    ValueIndexSlot *slot = g_hash_table_lookup(indexes->slots, key);
    if (!slot && indexes->key_bytes < MAX_KEY_BYTES) {
        slot = g_new0(ValueIndexSlot, 1);
        slot->n_pairs = slot->threshold = n_pairs;
        indexes->key_bytes += SLOT_BYTES + count * sizeof(Id);
        g_hash_table_insert(indexes->slots, g_bytes_ref(key), slot);
    }
    g_mutex_unlock(&indexes->lock);
    return slot;
}

const ValueIndex *value_index_get(const ValueIndexSlot *slot)
{
    return slot->index;
}

void value_index_add_misses(ValueIndexSlot *slot, size_t count)
{
    atomic_fetch_add_explicit(&slot->n_misses, count, memory_order_relaxed);
}

bool value_index_claim(ValueIndexes *indexes, ValueIndexSlot *slot)
{
    g_mutex_lock(&indexes->lock);
    bool is_due =
        !slot->claimed && slot->n_misses >= slot->threshold && slot->n_pairs <= indexes->room;
    if (is_due) {
        slot->claimed = true;
        indexes->room -= slot->n_pairs;
    }
    g_mutex_unlock(&indexes->lock);
    return is_due;
}

void value_index_put(ValueIndexes *indexes, ValueIndexSlot *slot, ValueIndex *index)
{
    slot->index = index;
    if (index)
        return;
    g_mutex_lock(&indexes->lock);
    slot->claimed = false;
    slot->threshold = slot->n_misses * BACKOFF;
    indexes->room += slot->n_pairs;
    g_mutex_unlock(&indexes->lock);
}
