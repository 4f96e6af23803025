/* Answers a property path on the closure of a store's graph, by a breadth-first search of the
 * product of that closure and the path's NFA. Each level is one batch of triple patterns
 * (rounds.h).
 *
 * The search only collects the triples that the path can use. All starts share one visited set, so
 * it is linear in those triples times the NFA. The local evaluator then finds the pairs on them.
 *
 * Example: `:a :knows+ ?y` asks for `:a :knows ?y`, then for `?x :knows ?y` with each ?x that is
 * new. */
#pragma once

#include "reasoner/remote/rounds.h"

typedef struct PathRounds PathRounds;

/* For a path whose steps are along AXIS_NEXT. The arena owns the result. */
PathRounds *path_rounds_new(Arena *arena, Rounds *rounds, Traffic *traffic, const Path *path);

/* As rounds_solve(), for patterns that have no predicate. All must have a subject, or all an
 * object, or there is one with neither, and then the path must not be nullable. */
bool path_rounds_solve(PathRounds *search, const Triple *patterns, size_t count, MatchFunc found,
                       void *data);
