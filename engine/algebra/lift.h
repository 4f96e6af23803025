/* The triples that a Lift gives, as paths between two of their three places. */
#pragma once

#include "engine/algebra/query.h"

/* A step along `edge` or `node`, over those triples. `lift` may be NULL. */
const Path *lift_step(Arena *arena, const Lift *lift, Axis axis, const Test *test);

/* The same along `next`, `edge` or `node`, with any term in the place that the step passes over. */
const Path *lift_any_step(Arena *arena, const Lift *lift, Axis axis);
