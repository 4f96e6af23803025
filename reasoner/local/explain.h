/* EXPLAIN for a query on loaded data: its strategy, rewritten query and plan. */
#pragma once

#include "reasoner/local/evaluation.h"

char *local_explain(const void *state, bool json);
