/* The state of one query on a store. */
#pragma once

#include "reasoner/core/results.h"
#include "reasoner/remote/fetch.h"
#include "reasoner/remote/planner.h"
#include "reasoner/remote/pushdown.h"
#include "reasoner/remote/row_buffer.h"

typedef struct {
    Arena *arena;
    RhoTask *task;
    Query *query;
    RhoDialect dialect;
    RhoQueryOptions options; /* Without their dataset, which is moved into `query`. */
    QuerySchemas schemas;
    RequestLog *requests;

    RemotePlan plan; /* The one that gives the answer. The fields below are its state. */
    Arena *plan_arena;
    Pushdown *pushdown; /* For PLAN_PUSH_DOWN. */
    Fetched fetched;    /* For PLAN_FETCH. */
    /* The results of what runs here: a template, a residual query, or the query on fetched triples.
     * NULL if the store's rows are the answer. */
    RhoResults *local;
    RowBuffer *buffer; /* The first rows of a residual query, or NULL. */
} RemoteAnswer;
