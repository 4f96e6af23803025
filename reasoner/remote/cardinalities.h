/* The sizes of the fragments that the planner has asked a store about. They decide only the order
 * of a join, so one that is out of date costs time and nothing else. Safe from many threads. */
#pragma once

#include "reasoner/remote/remote.h"

/* The arena owns the result. */
Cardinalities *cardinalities_new(Arena *arena);
void cardinalities_forget(Cardinalities *cardinalities);

/* The number of rows of a SELECT query, or SIZE_MAX if it is large or not known. */
size_t cardinalities_get(const Remote *remote, const Query *query, RhoTask *task);
