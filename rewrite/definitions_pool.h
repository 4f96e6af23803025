/* An object pool of Definitions on one graph. What one query has compiled serves the next, and
 * queries that run at once each have their own, so none waits. Safe from many threads. */
#pragma once

#include "rewrite/compile/definitions.h"

typedef struct DefinitionsPool DefinitionsPool;

/* The arena owns it. The graph and the terms must outlive it. */
DefinitionsPool *definitions_pool_new(Arena *arena, const Graph *graph, const Dict *terms);

/* Idle definitions for the program, or new ones. The caller returns or frees them. */
Definitions *definitions_pool_take(DefinitionsPool *pool, const SplitProgram *split);
void definitions_pool_return(DefinitionsPool *pool, const SplitProgram *split,
                             Definitions *definitions);
