/* A thread-safe cache of term sets for one graph, and of estimates of their sizes. It is keyed by
 * name, with FIFO eviction. */
#pragma once

#include "engine/base/idset.h"

typedef struct SetCache SetCache;

SetCache *set_cache_new(void);
void set_cache_free(SetCache *cache);

/* A new reference to the set of this name, or NULL. */
FrozenSet *set_cache_find(SetCache *cache, const char *name);

/* Keeps a reference to `set`. A cache that is full evicts its oldest sets. */
void set_cache_add(SetCache *cache, const char *name, FrozenSet *set);

/* Adds `work` to the cost of the misses on this name, and returns the total. Callers use it to
 * decide when building the set pays. */
size_t set_cache_add_miss_cost(SetCache *cache, const char *name, size_t work);

/* Sets `*size` to the estimate that was added for this name, or returns false. */
bool set_cache_find_estimate(SetCache *cache, const char *name, double *size);
void set_cache_add_estimate(SetCache *cache, const char *name, double size);
