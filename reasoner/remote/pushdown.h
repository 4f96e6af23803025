/* Query pushdown: the store runs one query, and its rows are streamed to the caller.
 *
 * The first 10,000 rows, or those of the first 250 ms, are buffered. Most replies end within that,
 * so truncation is detected before any row is given out, and paging can still repair it. Past the
 * buffer memory is bounded, and truncation is an error.
 *
 * Example: a store that stops at 1,000 of 2,500 rows is caught in the buffer, and the caller gets
 * all 2,500 from three pages. */
#pragma once

#include "engine/exec/cursor.h"
#include "reasoner/remote/paging.h"

typedef struct {
    RemoteQuery remote_query;
    const char *text;
    ReplyTable table; /* The buffered rows. */
    Reply *reply;     /* NULL once the answer is known to be complete. */
    size_t n_given;   /* The rows of `table` that the caller has had. */
    bool paged;
    IdVec columns;
    const Id **column_starts;
} Pushdown;

/* Sends a SELECT or ASK query. The query and its task must outlive the result. With `materialise`,
 * it returns only when the table has every row. On a failure, `fatal` says that another query would
 * fail too. What it makes belongs to `arena`. */
Pushdown *pushdown_open(const RemoteQuery *remote_query, bool materialise, Arena *arena,
                        bool *fatal, GError **error);

/* As cursor_next(). The ids are those of the table's dictionary, until the next call. */
bool pushdown_next(Pushdown *pushdown, Rows *rows, GError **error);
