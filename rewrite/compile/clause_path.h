/* Rolls an acyclic conjunctive query up into a nested path. The atoms between the two variables of
 * the head become a sequence, and each side branch becomes a nested test. It is quadratic in the
 * atoms of a clause.
 *
 * Example: `r(x, z) <- p(x, y), C(y), q(z, y)` becomes `p / self::[C] / ^q`. */
#pragma once

#include "rewrite/compile/definition.h"

/* From a predicate to those that its triples hold for: `sp*`. */
const Path *hierarchy_path(CompilerState *state);

/* The stored triples of the predicates that pass `test`, and of those below them. */
const Path *hierarchy_step(Arena *arena, const Path *up, const Test *test);

/* The right-hand side of the definition's equation. Each clause of its body must be acyclic. Where
 * a unary one refers to a definition that is not yet solved, the call comes last if it can. */
const Path *body_to_path(CompilerState *state, const Definition *definition);
