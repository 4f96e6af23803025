/* EXPLAIN for a query on loaded data: its strategy, rewritten query and plan. */
#pragma once

#include "engine/base/json_writer.h"
#include "reasoner/local/evaluation.h"

/* For a RowSource whose state is a LocalAnswer. */
char *local_explain_text(const void *state);
void local_explain_json(const void *state, JsonWriter *json);
