/* The expansion of property paths into graph patterns (SPARQL 1.1, section 18.2.2.4).
 *
 * Outside repetitions, a sequence becomes a join, an alternative a union, and a step along one IRI
 * a triple pattern. The time is linear in the path's size for each level of its nesting.
 *
 * Example: `?x p/(^q|r*) ?y` becomes `?x p ?v { ?y q ?v } UNION { ?v r* ?y }`. */
#pragma once

#include "engine/algebra/query.h"

/* The result has SPARQL's bag semantics: it may match a pair of the path several times. The
 * variables between the parts of a sequence are new, hidden, and called `name`. */
Op *property_path_expand(Query *query, const char *name, VarOrTerm s, const Path *path,
                         VarOrTerm o);

/* How many triple and path patterns the expansion has. */
size_t property_path_count_patterns(const Path *path);

/* A join or a union, which takes over the inputs of inputs of its own kind. A single input is
 * returned as it is. */
Op *op_flattened(Arena *arena, OpKind kind, Op *const *inputs, size_t count);
