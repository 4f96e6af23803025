/* The state of one query on a store. */
#pragma once

#include "reasoner/core/results.h"
#include "reasoner/remote/fetch.h"
#include "reasoner/remote/pushdown.h"

typedef struct {
    Remote *remote;
    Arena *arena;
    RhoTask *task;
    Query *query;
    RhoDialect dialect;
    RhoQueryOptions options; /* Without their dataset, which is moved into `query`. */
    bool reasoning;

    GError *fallback_reason; /* In fetch mode, why the query was not pushed down. */
    Pushdown *pushdown;      /* NULL in fetch mode. */
    bool sorts;              /* ORDER BY runs here, not in the store. */
    Fetched fetched;
    /* The results of the query on the fetched triples, or of its residual on the store's rows. NULL
     * if those rows are the answer. */
    RhoResults *local;
} RemoteAnswer;
