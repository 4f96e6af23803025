/* Keys for the graph's cache of term sets: a serialisation of the path that defines the set. */
#pragma once

#include "engine/algebra/path.h"

/* The key of the terms from which `path` leads to `end`, or to any term if `end` is NULL. NULL if
 * the set depends on more than the graph, or if the key would be too long to be worth it. */
const char *path_cache_key(Arena *arena, const Path *path, const char *end);

/* The same for the terms at the free end of a path, given its Op.path_key or NULL. `anchor` is the
 * term at the other end, or NULL for any. */
const char *anchored_cache_key(Arena *arena, const Path *path, const char *path_key,
                               const char *anchor, bool anchor_is_object);
