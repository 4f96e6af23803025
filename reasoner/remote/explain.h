/* EXPLAIN for a query on a store: its execution mode, and why it was chosen. */
#pragma once

#include "reasoner/remote/evaluation.h"

char *remote_explain(const void *state, bool json);

/* The first line of the fallback reason. Free it with g_free(). */
char *remote_explain_fallback(const RemoteAnswer *answer);
