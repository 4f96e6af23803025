#include "reasoner/remote/schema_cache.h"

#include "engine/base/once.h"
#include "reasoner/remote/equality_probe.h"

enum {
    MAX_ENTRIES = 32 /* Clients choose the graphs, so their number needs a bound. */
};

/* An entry is a reference-counted Once of a StoreSchema, so it can be evicted while in use. */
struct SchemaCache {
    GMutex lock;         /* Guards `entries`. It is never held during a fetch. */
    GHashTable *entries; /* By key_of(). */
};

static Once *entry_new(StoreSchema *schema)
{
    Once *entry = g_atomic_rc_box_new(Once);
    once_init(entry, schema);
    return entry;
}

static void entry_clear(void *entry)
{
    once_clear(entry, (GDestroyNotify)store_schema_unref);
}

static void entry_unref(void *entry)
{
    g_atomic_rc_box_release_full(entry, entry_clear);
}

SchemaCache *schema_cache_new(void)
{
    SchemaCache *cache = g_new(SchemaCache, 1);
    g_mutex_init(&cache->lock);
    cache->entries = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, entry_unref);
    return cache;
}

void schema_cache_free(SchemaCache *cache)
{
    if (!cache)
        return;
    g_hash_table_unref(cache->entries);
    g_mutex_clear(&cache->lock);
    g_free(cache);
}

/* The key of the store's own default graph is empty. */
static char *key_of(const GraphsRead *graphs, DatasetPart part)
{
    const Query *query = graphs->query;
    GString *key = g_string_new(NULL);
    if (part == PART_NAMED)
        g_string_append(key, graphs->only_named ? graphs->only_named : "?g");
    for (size_t i = 0; query && i < query->n_from; i++)
        g_string_append_printf(key, " FROM %s", query->from[i]);
    for (size_t i = 0; query && i < query->n_from_named; i++)
        g_string_append_printf(key, " FROM NAMED %s", query->from_named[i]);
    return g_string_free(key, FALSE);
}

static gboolean is_not_default(void *key, void *entry, void *data)
{
    return *(const char *)key != '\0';
}

/* A new reference to the entry for `key`. A full cache keeps only the default graph's. */
static Once *find_or_add(SchemaCache *cache, const char *key)
{
    g_mutex_lock(&cache->lock);
    Once *entry = g_hash_table_lookup(cache->entries, key);
    if (!entry) {
        if (g_hash_table_size(cache->entries) >= MAX_ENTRIES)
            g_hash_table_foreach_remove(cache->entries, is_not_default, NULL);
        entry = entry_new(NULL);
        g_hash_table_insert(cache->entries, g_strdup(key), entry);
    }
    entry = g_atomic_rc_box_acquire(entry);
    g_mutex_unlock(&cache->lock);
    return entry;
}

typedef struct {
    const Remote *remote;
    const GraphsRead *graphs;
    DatasetPart part;
    RhoTask *task;
    bool occurred;
} CacheMiss;

static void *fetch_missing(void *data, GError **error)
{
    CacheMiss *miss = data;
    miss->occurred = true;
    return schemas_fetch(miss->remote, miss->graphs, miss->part, miss->task, error);
}

/* Sets whether the store still has the equalities that the schema was made with. */
static bool validate(const Remote *remote, const StoreSchema *schema, bool *is_current,
                     RhoTask *task, GError **error)
{
    *is_current = true;
    for (guint i = 0; schema->probes && i < schema->probes->len && *is_current; i++)
        if (!equality_probe_repeat(schema->probes->pdata[i], remote->client, is_current, task,
                                   error))
            return false;
    return true;
}

static void evict(SchemaCache *cache, const char *key, const Once *entry)
{
    g_mutex_lock(&cache->lock);
    if (g_hash_table_lookup(cache->entries, key) == entry)
        g_hash_table_remove(cache->entries, key);
    g_mutex_unlock(&cache->lock);
}

StoreSchema *schema_cache_get(Remote *remote, const GraphsRead *graphs, DatasetPart part,
                              RhoTask *task, GError **error)
{
    g_autofree char *key = key_of(graphs, part);
    StoreSchema *current = NULL;
    for (bool failed = false; !current && !failed;) {
        Once *entry = find_or_add(remote->schemas, key);
        CacheMiss miss = {.remote = remote, .graphs = graphs, .part = part, .task = task};
        StoreSchema *schema = once_get(entry, fetch_missing, &miss, task_budget(task), error);
        bool is_current = true;
        failed = !schema || (!miss.occurred && !validate(remote, schema, &is_current, task, error));
        if (!failed && is_current)
            current = g_atomic_rc_box_acquire(schema);
        else if (!failed)
            evict(remote->schemas, key, entry);
        entry_unref(entry);
    }
    return current;
}

bool schema_cache_refresh(Remote *remote, RhoTask *task, GError **error)
{
    StoreSchema *schema = schemas_fetch(remote, &(GraphsRead){0}, PART_DEFAULT, task, error);
    if (!schema)
        return false;
    SchemaCache *cache = remote->schemas;
    g_mutex_lock(&cache->lock);
    g_hash_table_remove_all(cache->entries);
    g_hash_table_insert(cache->entries, g_strdup(""), entry_new(schema));
    g_mutex_unlock(&cache->lock);
    return true;
}
