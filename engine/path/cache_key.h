/* Names under which the graph's cache keeps sets: equal names, equal sets. */
#pragma once

#include "engine/algebra/path.h"

/* The name of the terms from which `path` leads to `end`, a term, or anywhere if that is NULL.
 * NULL if the set depends on more than the graph, or if the name would be too long to pay. */
const char *path_cache_key(Arena *arena, const Path *path, const char *end);
