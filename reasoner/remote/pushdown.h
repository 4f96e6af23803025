/* The first way to an answer: one query for the store, whose rows are passed on as they come.
 *
 * The first rows are held back for a moment. So most answers are known to be whole before any of
 * them is given out, and one that was cut can still be completed. */
#pragma once

#include "engine/exec/cursor.h"
#include "reasoner/remote/paging.h"

typedef struct {
    RemoteQuery remote_query;
    const char *text;
    ReplyTable table; /* Rows that have come; those before `n_given` have been passed on. */
    Reply *reply;     /* NULL once the answer is known to be whole. */
    size_t n_given;
    bool paged;
    IdVec columns;
    const Id **column_starts;
} Pushdown;

/* Starts on a SELECT or ASK query, which must outlive the relay, as its task must. With `gather`,
 * it returns when the table has every row. On a failure, `fatal` says whether the store failed
 * in a way that asking it something else would not help with. What it makes belongs to `arena`. */
Pushdown *pushdown_open(const RemoteQuery *remote_query, bool gather, Arena *arena, bool *fatal,
                        GError **error);

/* As cursor_next(). The ids are those of the table's dictionary, until the next call. */
bool pushdown_next(Pushdown *pushdown, Rows *rows, GError **error);
