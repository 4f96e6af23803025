/* Restates a pattern for a graph with an Equality, so that its steps see only representatives.
 *
 * Without a PatternRewriter the matcher calls it. A rewriter calls it first, and rewrites the
 * result: it needs no other code for equality. It leaves steps along AXIS_ALIAS as they are, like
 * those along `self`. What it puts in place of any other step, or of a triple pattern, has to be
 * complete only between representatives; true pairs of other names are dropped.
 *
 * - A triple pattern gets the representatives of its constants. Its matches are then expanded to
 *   all names by alias_expansion.h, and so are the triples that a stateful path steps over.
 * - In a path, each step over a triple becomes `alias / step / alias-1`: to the representative,
 *   over the triple, and on to each name. Its test passes a representative if it passed some name.
 *   Zero-length steps and their tests stay on names. The NFA grows by a constant factor.
 *
 * Example: with the class {:p, :q}, `?x :q* ?y` becomes `?x (alias / next::p / alias-1)* ?y`. */
#pragma once

#include "engine/algebra/query.h"
#include "engine/store/graph.h"

/* The result is the arena's, and borrows from `pattern` and `terms`. */
const Op *alias_pattern(Arena *arena, const Op *pattern, const Equality *equality,
                        const Dict *terms);
