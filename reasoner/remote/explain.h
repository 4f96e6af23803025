/* EXPLAIN for a query on a store: its execution mode, and why it was chosen. */
#pragma once

#include "engine/base/json_writer.h"
#include "reasoner/remote/evaluation.h"

/* For a RowSource whose state is a RemoteAnswer. */
char *remote_explain_text(const void *state);
void remote_explain_json(const void *state, JsonWriter *json);

/* The first line of the fallback reason. Free it with g_free(). */
char *remote_explain_fallback(const RemoteAnswer *answer);
