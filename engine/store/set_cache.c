#include "engine/store/set_cache.h"

#include <string.h>

enum {
    MAX_BYTES = 64 << 20,
    ENTRY_BYTES = 128
};

typedef struct {
    char *name;
    FrozenSet *set; /* NULL while the entry only records misses or an estimate. */
    size_t miss_cost;
    bool has_estimate;
    double estimate;
} Entry;

struct SetCache {
    GMutex lock;
    GHashTable *by_name; /* Made on first use: a dataset may have very many graphs. */
    GQueue entries;      /* Oldest first. */
    size_t bytes;
};

static void entry_free(void *data)
{
    Entry *entry = data;
    frozen_set_unref(entry->set);
    g_free(entry->name);
    g_free(entry);
}

SetCache *set_cache_new(void)
{
    SetCache *cache = g_new0(SetCache, 1);
    g_mutex_init(&cache->lock);
    return cache;
}

void set_cache_free(SetCache *cache)
{
    if (!cache)
        return;
    g_queue_clear_full(&cache->entries, entry_free);
    g_clear_pointer(&cache->by_name, g_hash_table_unref);
    g_mutex_clear(&cache->lock);
    g_free(cache);
}

static Entry *find(const SetCache *cache, const char *name)
{
    return cache->by_name ? g_hash_table_lookup(cache->by_name, name) : NULL;
}

static Entry *find_or_add(SetCache *cache, const char *name)
{
    Entry *entry = find(cache, name);
    if (entry)
        return entry;
    if (!cache->by_name)
        cache->by_name = g_hash_table_new(g_str_hash, g_str_equal);
    entry = g_new0(Entry, 1);
    entry->name = g_strdup(name);
    g_hash_table_insert(cache->by_name, entry->name, entry);
    g_queue_push_tail(&cache->entries, entry);
    cache->bytes += ENTRY_BYTES + strlen(name);
    return entry;
}

static void evict_while_full(SetCache *cache)
{
    while (cache->bytes > MAX_BYTES) {
        Entry *entry = g_queue_pop_head(&cache->entries);
        cache->bytes -= ENTRY_BYTES + strlen(entry->name);
        cache->bytes -= entry->set ? frozen_set_bytes(entry->set) : 0;
        g_hash_table_remove(cache->by_name, entry->name);
        entry_free(entry);
    }
}

FrozenSet *set_cache_find(SetCache *cache, const char *name)
{
    g_mutex_lock(&cache->lock);
    const Entry *entry = find(cache, name);
    FrozenSet *set = entry && entry->set ? frozen_set_ref(entry->set) : NULL;
    g_mutex_unlock(&cache->lock);
    return set;
}

void set_cache_add(SetCache *cache, const char *name, FrozenSet *set)
{
    g_mutex_lock(&cache->lock);
    Entry *entry = find_or_add(cache, name);
    if (!entry->set) {
        entry->set = frozen_set_ref(set);
        cache->bytes += frozen_set_bytes(set);
    }
    evict_while_full(cache);
    g_mutex_unlock(&cache->lock);
}

size_t set_cache_add_miss_cost(SetCache *cache, const char *name, size_t work)
{
    g_mutex_lock(&cache->lock);
    size_t miss_cost = find_or_add(cache, name)->miss_cost += work;
    evict_while_full(cache);
    g_mutex_unlock(&cache->lock);
    return miss_cost;
}

bool set_cache_find_estimate(SetCache *cache, const char *name, double *size)
{
    g_mutex_lock(&cache->lock);
    const Entry *entry = find(cache, name);
    bool found = entry && entry->has_estimate;
    if (found)
        *size = entry->estimate;
    g_mutex_unlock(&cache->lock);
    return found;
}

void set_cache_add_estimate(SetCache *cache, const char *name, double size)
{
    g_mutex_lock(&cache->lock);
    Entry *entry = find_or_add(cache, name);
    entry->has_estimate = true;
    entry->estimate = size;
    evict_while_full(cache);
    g_mutex_unlock(&cache->lock);
}
