/* Truncation detection and LIMIT/OFFSET paging, for stores that silently cap the rows of a reply.
 *
 * A reply is complete if the store has sent a longer one before, or if COUNT finds no more rows.
 * Pages need no stable order to be verified: if they hold as many distinct rows as COUNT finds, and
 * then end, no row was missed. If they do not, paging is tried once more with ORDER BY.
 *
 * Detection takes at most one COUNT and two probes that read no data. Paging n rows under a cap of
 * c takes about n / c requests for each try, and an O(n log n) check for duplicates.
 *
 * Example: a reply has 1,000 rows and COUNT finds 2,500. The pages at offsets 0, 1000 and 2000 must
 * then hold 2,500 distinct rows. */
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

/* Asks the store for the number of rows of the query. */
bool paging_count_rows(const RemoteQuery *remote_query, size_t *count, GError **error);

/* For a reply that has ended: sets how many rows it should have had. */
bool paging_expected_rows(const RemoteQuery *remote_query, const Reply *reply, size_t *count,
                          GError **error);

/* Replaces the truncated reply in `table` with all `count` rows. */
bool paging_fetch_pages(const RemoteQuery *remote_query, size_t count, ReplyTable *table,
                        GError **error);

/* The number of rows of the query, if the store says that they are at most `most`. Else more. */
size_t paging_count_up_to(const RemoteQuery *remote_query, size_t most);

typedef enum {
    FETCH_DONE,
    FETCH_TOO_MANY, /* It sets no error. */
    FETCH_REJECTED, /* The store could not answer this query in full, but may answer another. */
    FETCH_FAILED,
} FetchOutcome;

/* Reads all rows into an empty table, unless there are more than `most`. `text` is the query as it
 * is to be sent. */
FetchOutcome paging_fetch_all(const RemoteQuery *remote_query, const char *text, size_t most,
                              ReplyTable *table, GError **error);

/* Reads all rows of a projection whose count is known, and whose repeated rows may be dropped. */
bool paging_fetch_distinct(const RemoteQuery *remote_query, size_t count, ReplyTable *table,
                           GError **error);

/* A table for the columns of a query. Its names live in `arena`. */
ReplyTable table_for(const Query *query, Dict *terms, Arena *arena, Budget *budget);
