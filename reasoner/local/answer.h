/* Answers a query on loaded data: chooses its graphs, reasons by a strategy, and runs it. */
#pragma once

#include "reasoner/local/request.h"

/* Takes `query`, which came from query_bind(). `dialect` is the one that it was written in. */
RhoResults *local_answer(const LocalRequest *request, Query *query, RhoDialect dialect,
                         GError **error);
