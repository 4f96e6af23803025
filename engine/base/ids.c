#include "engine/base/ids.h"

#include "engine/base/radix_sort.h"

void idvec_reserve(IdVec *vec, size_t extra)
{
    if (vec->count + extra <= vec->capacity)
        return;
    size_t capacity = MAX(vec->count + extra, vec->capacity * 2 + 16);
    vec->ids =
        budget_realloc(vec->budget, vec->ids, vec->capacity * sizeof(Id), capacity * sizeof(Id));
    vec->capacity = capacity;
}

void idvec_append(IdVec *vec, const Id *ids, size_t count)
{
    if (!count)
        return;
    idvec_reserve(vec, count);
    memcpy(vec->ids + vec->count, ids, count * sizeof(Id));
    vec->count += count;
}

void idvec_clear(IdVec *vec)
{
    budget_realloc(vec->budget, vec->ids, vec->capacity * sizeof(Id), 0);
    *vec = (IdVec){.budget = vec->budget};
}

static inline uint64_t id_key(const Id *id, const void *unused)
{
    return *id;
}

DEFINE_RADIX_SORT(id_sort, Id, const void *, id_key)

size_t ids_sort_unique(Id *ids, size_t count)
{
    uint64_t bits = id_sort_begin(ids, count, NULL);
    if (bits) {
        g_autofree Id *buffer = g_new(Id, count);
        if (id_sort_finish(ids, buffer, count, NULL, bits) == buffer)
            memcpy(ids, buffer, count * sizeof(Id));
    }
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (!kept || ids[i] != ids[kept - 1])
            ids[kept++] = ids[i];
    return kept;
}
