/* EXPLAIN for a query on a store: its plan, the reason for that, and each request. */
#pragma once

#include "engine/base/json_writer.h"
#include "reasoner/remote/evaluation.h"

/* For a RowSource whose state is a RemoteAnswer. */
char *remote_explain_text(const void *state);
void remote_explain_json(const void *state, JsonWriter *json);
