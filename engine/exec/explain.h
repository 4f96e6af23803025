/* EXPLAIN: a plan with the estimated rows, the actual rows and the time of each operator.
 * Operators are listed in the order in which rows pass through them, each above its child
 * pipelines, whose time is part of its own. */
#pragma once

#include "engine/base/json_writer.h"
#include "engine/exec/pipeline.h"

void explain_as_text(const Pipeline *pipeline, GString *out);

/* Writes one object. The pipeline must have a role. */
void explain_as_json(const Pipeline *pipeline, JsonWriter *json, const char *key);
