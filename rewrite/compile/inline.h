/* Inlines the definitions that a path calls, for the evaluator.
 *
 * A binary definition is copied into the path. A unary one is copied if it is small, and otherwise
 * becomes one shared test, which is evaluated once into a set. So the cost is bounded by a fixed
 * number of steps for each definition, past which it runs on demand.
 *
 * Example: with `class(:Course) = next::rdf:type/self:::Course`, the path `next:::takes /
 * class(:Course)` becomes `next:::takes / next::rdf:type / self:::Course`. */
#pragma once

#include "rewrite/compile/definition.h"

/* `path*`, without the repetitions and loops of `path` that add nothing to it. */
const Path *path_closure(Arena *arena, const Path *path);

/* Marks the definition as solved by `path`, which calls only solved ones. Returns false, and
 * changes nothing, if that would be too large or too deeply nested. */
bool definition_set_path(Arena *arena, Definition *definition, const Path *path);

/* Marks the definition as solved, to be run on demand. */
void definition_set_on_demand(Arena *arena, Definition *definition, const PlanRule *obstacle);

/* The pairs whose subject is no literal. */
const Path *path_without_literal_subjects(Arena *arena, const Path *path);
