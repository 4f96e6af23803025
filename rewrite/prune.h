/* Drops the parts of a query that the schema makes redundant: the cheap cases of containment. */
#pragma once

#include "engine/algebra/query.h"
#include "rewrite/virtual_closure.h"

/* Keeps the solutions, duplicates included, that `query` has on each of the closures.
 *
 * 1. A triple pattern goes if one beside it entails it. It binds nothing new, and matches once.
 * 2. A branch of a union goes if another has all its rows, but only where duplicates do not count:
 *    under DISTINCT, ASK or EXISTS, and on the right of MINUS.
 *
 * Example: with `:advisor dom :Person`, `?x a :Person . ?x :advisor ?y` becomes `?x :advisor ?y`.
 *
 * For each part it adds the part and what makes it redundant, two operators, to `dropped`. */
void rewrite_prune(Query *query, VirtualClosure *const *closures, size_t n_closures, Budget *budget,
                   GPtrArray *dropped);

/* An indented line for each part that was dropped. Free it with g_free(). */
char *prune_describe(const Query *query, const GPtrArray *dropped);
