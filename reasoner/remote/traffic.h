/* What the fragments of one plan share: the limit on the rows that they fetch, and their first
 * failure.
 *
 * A failure does not stop the executor, since that would fail the task and leave no room for
 * another plan. The fragments just send nothing more, and the rows that come out are not used. */
#pragma once

#include "reasoner/remote/lowering.h"
#include "reasoner/remote/paging.h"

typedef struct {
    const QuerySchemas *schemas;
    Client *client;
    RhoTask *task;
    size_t n_fetched;       /* Rows and triples. */
    size_t n_blank_replies; /* Those whose blank node labels hold in that reply only. */
    GError *failure;
    bool is_fatal; /* Any other plan would meet the failure too. */
} Traffic;

void traffic_clear(Traffic *traffic);

/* Takes `failure`, and keeps it if it is the first. Returns false. */
bool traffic_fail(Traffic *traffic, GError *failure);

/* False after a failure, that of the budget included. */
bool traffic_ok(Traffic *traffic);

/* Reads all rows of a SELECT query into an empty table. */
bool traffic_fetch(Traffic *traffic, const Query *query, ReplyTable *table);

/* Whether it has at most that many rows, and they fit in the limit. */
bool traffic_has_at_most(Traffic *traffic, const Query *query, size_t count);

/* Notes that the blank nodes of one more reply are used. Those of two cannot be matched up, unless
 * the store keeps their labels. */
bool traffic_use_blank_nodes(Traffic *traffic);
