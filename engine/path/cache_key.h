/* Keys for the graph's cache of term sets: a serialisation of the path that defines the set. */
#pragma once

#include "engine/algebra/path.h"

/* The key of the terms from which `path` leads to `end`, or to any term if `end` is NULL. NULL if
 * the set depends on more than the graph, or if the key would be too long to be worth it. */
const char *path_cache_key(Arena *arena, const Path *path, const char *end);
