#include "reasoner/remote/cardinalities.h"

#include "engine/syntax/print.h"
#include "reasoner/remote/paging.h"

enum {
    MAX_COUNTED = 10000, /* Counting further would cost about as much as the fragment. */
    MAX_KEPT = 4096,
};

struct Cardinalities {
    GMutex lock;
    GHashTable *sizes; /* By the checksum of the query. */
};

static void cardinalities_clear(Cardinalities *cardinalities)
{
    g_hash_table_unref(cardinalities->sizes);
    g_mutex_clear(&cardinalities->lock);
}

Cardinalities *cardinalities_new(Arena *arena)
{
    Cardinalities *cardinalities =
        ARENA_OWN(arena, ARENA_NEW(arena, Cardinalities, 1), cardinalities_clear);
    g_mutex_init(&cardinalities->lock);
    cardinalities->sizes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    return cardinalities;
}

void cardinalities_forget(Cardinalities *cardinalities)
{
    g_mutex_lock(&cardinalities->lock);
    g_hash_table_remove_all(cardinalities->sizes);
    g_mutex_unlock(&cardinalities->lock);
}

size_t cardinalities_get(const Remote *remote, const Query *query, RhoTask *task)
{
    Cardinalities *cardinalities = remote->cardinalities;
    g_autofree char *text = print_query_for_reading(query);
    g_autofree char *key = g_compute_checksum_for_string(G_CHECKSUM_SHA256, text, -1);
    g_mutex_lock(&cardinalities->lock);
    const size_t *known = g_hash_table_lookup(cardinalities->sizes, key);
    size_t size = known ? *known : 0;
    g_mutex_unlock(&cardinalities->lock);
    if (known)
        return size;
    size = paging_count_up_to(&(RemoteQuery){remote->client, query, task}, MAX_COUNTED);
    if (size == SIZE_MAX)
        return size;
    size = size > MAX_COUNTED ? SIZE_MAX : size;
    g_mutex_lock(&cardinalities->lock);
    if (g_hash_table_size(cardinalities->sizes) >= MAX_KEPT)
        g_hash_table_remove_all(cardinalities->sizes);
    g_hash_table_insert(cardinalities->sizes, g_steal_pointer(&key), g_memdup2(&size, sizeof size));
    g_mutex_unlock(&cardinalities->lock);
    return size;
}
