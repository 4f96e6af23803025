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
    RhoQueryOptions options; /* With no dataset: the query has it. */
    bool reasoning;

    GError *fallback_reason; /* Why the store does not answer it. */
    Pushdown *pushdown;      /* If it does. */
    bool sorts;              /* The relay's rows are sorted here. */
    Fetched fetched;
    RhoResults *local; /* Of the query on fetched triples, or of its rest on the relay's rows. */
} RemoteAnswer;
