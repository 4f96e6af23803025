/* Whole answers from stores that may cut a reply at some number of rows, and not say so.
 *
 * A reply is whole if the store has been seen to send a longer one, or if COUNT finds no more rows.
 * Pages prove themselves: if they hold as many different rows as COUNT finds and then end, none was
 * missed, whatever the store's order was. */
#pragma once

#include "engine/algebra/query.h"
#include "reasoner/core/task.h"
#include "reasoner/remote/reply.h"

/* A SELECT query for a store. */
typedef struct {
    Client *client;
    const Query *query;
    RhoTask *task;
} RemoteQuery;

/* The number of rows that the question has. */
bool paging_count_rows(const RemoteQuery *remote_query, size_t *count, GError **error);

/* For a reply that has ended: sets how many rows it should have had. */
bool paging_expected_rows(const RemoteQuery *remote_query, const Reply *reply, size_t *count,
                          GError **error);

/* Replaces the rows of `table`, a reply that was cut, with all `count` of them. */
bool paging_fetch_pages(const RemoteQuery *remote_query, size_t count, ReplyTable *table,
                        GError **error);

/* All the rows, into an empty table. `text` is the question as it is to be sent. */
bool paging_fetch_all(const RemoteQuery *remote_query, const char *text, ReplyTable *table,
                      GError **error);

/* The same for a projection whose count is known, and whose repeated rows may be dropped. */
bool paging_fetch_distinct(const RemoteQuery *remote_query, size_t count, ReplyTable *table,
                           GError **error);

/* A table for the columns of a query. Its names live in `arena`. */
ReplyTable table_for(const Query *query, Dict *terms, Arena *arena, Budget *budget);
