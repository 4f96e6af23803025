/* Solves recursive equations over paths, by Arden's lemma and Gaussian elimination.
 *
 *     X = B | L/X | X/R         has the least solution   L* / B / R*
 *     X = B | L/X | X/R | X/X   has                      (L* / B / R*)+
 *
 * Any other use of X, such as in a test or between two steps, need not be regular. Elimination is
 * cubic in the number of equations, and gives up when a path grows past a fixed size.
 *
 * Example: `ancestor = parent | ancestor/parent` gives `ancestor = parent / parent*`. */
#pragma once

#include "rewrite/compile/definition.h"

/* Replaces each of `equations` by a path for the same definition that calls only later ones of
 * `definitions`, and others. Returns false, and leaves them in any state, if it cannot. */
bool arden_solve(Arena *arena, Definition *const *definitions, const Path **equations,
                 size_t count);
