/* The triples that a EntailedView gives, as paths between two of their three places. */
#pragma once

#include "engine/algebra/query.h"

/* A step along `edge` or `node`, over those triples. `view` may be NULL. */
const Path *view_step(Arena *arena, const EntailedView *view, Axis axis, const Test *test);

/* The same along `next`, `edge` or `node`, with any term in the place that the step passes over. */
const Path *view_any_step(Arena *arena, const EntailedView *view, Axis axis);
