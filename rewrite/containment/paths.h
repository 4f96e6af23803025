/* What containment needs to know about a path. */
#pragma once

#include "engine/algebra/path.h"

/* Whether it is a regular expression over predicates and their inverses, as in SPARQL: its steps
 * are along `next`, and test for any term, for some, or for all but some. */
bool path_is_regular(const Path *path);

/* Whether it is preserved under homomorphisms that fix its constants, provided that no predicate is
 * mapped to one that it excludes by name. */
bool path_is_positive(const Path *path);

/* Adds to a set of strings the predicates that its steps exclude by name. */
void path_collect_excluded(const Path *path, GHashTable *excluded);

/* A positive path that also excludes `terms` wherever it excludes any predicate. */
const Path *path_excluding(Arena *arena, const Path *path, const Test *terms);

/* For a step of a regular path: whether a predicate passes, where NULL is one that no step names.
 */
bool step_admits(const Test *test, const char *predicate);
