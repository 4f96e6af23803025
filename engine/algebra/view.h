/* Steps over the triples of an EntailedView, rewritten as paths over the asserted triples. */
#pragma once

#include "engine/algebra/query.h"

/* A step along `edge` or `node`, over the view. `view` may be NULL. */
const Path *view_step(Arena *arena, const EntailedView *view, Axis axis, const Test *test);

/* The same along `next`, `edge` or `node`, with no test on the third position of the triple. */
const Path *view_any_step(Arena *arena, const EntailedView *view, Axis axis);
