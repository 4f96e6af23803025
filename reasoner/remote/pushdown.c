#include "reasoner/remote/pushdown.h"

#include "engine/base/arena.h"
#include "engine/syntax/print.h"

enum {
    BUFFERED_ROWS = 10000, /* The highest row limit that stores commonly have. */
    BUFFERING_TIME = G_USEC_PER_SEC / 4,
    BATCH_ROWS = 1024,
    MAX_TERM_BYTES = 4 << 20, /* The dictionary is reset when it grows past this. */
};

static void pushdown_clear(Pushdown *pushdown)
{
    reply_free(pushdown->reply);
    table_clear(&pushdown->table);
    idvec_clear(&pushdown->columns);
}

/* Reads until streaming should start. A reply that may be truncated is read to its end. */
static bool buffer_first_rows(Pushdown *pushdown, bool materialise, GError **error)
{
    Reply *reply = pushdown->reply;
    gint64 deadline = g_get_monotonic_time() + BUFFERING_TIME;
    while (reply->transfer) {
        if (!reply_read(reply, error))
            return false;
        bool may_be_truncated = reply->capped || (reply->client->truncates &&
                                                  reply->n_rows <= reply->client->most_rows);
        bool due = reply->n_rows > BUFFERED_ROWS || g_get_monotonic_time() > deadline;
        if (due && reply->n_rows && !materialise && !may_be_truncated)
            break;
    }
    return true;
}

/* For a reply that has ended. */
static bool complete(Pushdown *pushdown, GError **error)
{
    g_autoptr(Reply) reply = g_steal_pointer(&pushdown->reply);
    size_t count = reply->n_rows;
    if (pushdown->remote_query.query->form == FORM_SELECT &&
        !paging_expected_rows(&pushdown->remote_query, reply, &count, error))
        return false;
    if (count == reply->n_rows)
        return true;
    if (pushdown->n_given || pushdown->table.n_rows < reply->n_rows)
        return client_fail(reply->client, error,
                           "cut its answer at %zu of %zu rows\nRaise its limit, or set max-rows so "
                           "that the answer is fetched in pages.",
                           reply->n_rows, count);
    pushdown->paged = true;
    return paging_fetch_pages(&pushdown->remote_query, count, &pushdown->table, error);
}

Pushdown *pushdown_open(const RemoteQuery *remote_query, bool materialise, Arena *arena,
                        bool *fatal, GError **error)
{
    Budget *budget = task_budget(remote_query->task);
    Dict *terms = ARENA_OWN(arena, dict_new(NULL), dict_free);
    Pushdown *pushdown = ARENA_OWN(arena, ARENA_NEW(arena, Pushdown, 1), pushdown_clear);
    *pushdown =
        (Pushdown){*remote_query, .table = table_for(remote_query->query, terms, arena, budget)};
    pushdown->columns.budget = budget;
    pushdown->column_starts = ARENA_NEW(arena, const Id *, pushdown->table.width);
    pushdown->text =
        ARENA_OWN(arena, print_query(remote_query->query, DIALECT_SPARQL, error), g_free);
    *fatal = false;
    if (!pushdown->text)
        return NULL;

    bool rejected = false;
    size_t cap = remote_query->client->endpoint->max_rows;
    materialise |= cap != ROWS_UNKNOWN && cap != ROWS_UNLIMITED;
    pushdown->reply = reply_open(remote_query->client, pushdown->text, &pushdown->table,
                                 remote_query->task, &rejected, error);
    if (!pushdown->reply || !buffer_first_rows(pushdown, materialise, error)) {
        *fatal = !rejected;
        return NULL;
    }
    return pushdown->reply->transfer || complete(pushdown, error) ? pushdown : NULL;
}

/* Starts the dictionary afresh, so that a long answer streams in bounded memory. The row that is
 * being parsed moves to the new one. */
static void reset_dictionary(Pushdown *pushdown)
{
    Budget *budget = pushdown->table.cells.budget;
    Dict *terms = pushdown->table.terms;
    g_autoptr(Dict) old = dict_new(NULL);
    Dict empty = *old;
    *old = *terms;
    *terms = empty;
    IdVec *row = &pushdown->reply->builder.row;
    for (size_t i = 0; i < row->count; i++)
        if (row->ids[i])
            row->ids[i] = dict_intern(terms, dict_text(old, row->ids[i]), budget);
    budget_release(budget, dict_bytes(old));
}

static bool refill(Pushdown *pushdown, GError **error)
{
    table_reset(&pushdown->table);
    pushdown->n_given = 0;
    if (dict_bytes(pushdown->table.terms) > MAX_TERM_BYTES)
        reset_dictionary(pushdown);
    while (pushdown->reply->transfer && !pushdown->table.n_rows)
        if (!reply_read(pushdown->reply, error))
            return false;
    return pushdown->table.n_rows || complete(pushdown, error);
}

bool pushdown_next(Pushdown *pushdown, Rows *rows, GError **error)
{
    const ReplyTable *table = &pushdown->table;
    if (pushdown->n_given == table->n_rows && pushdown->reply && !refill(pushdown, error))
        return false;
    size_t count = MIN(table->n_rows - pushdown->n_given, BATCH_ROWS);
    idvec_reserve(&pushdown->columns, BATCH_ROWS * table->width);
    for (size_t column = 0; column < table->width; column++) {
        Id *ids = pushdown->columns.ids + column * BATCH_ROWS;
        for (size_t row = 0; row < count; row++)
            ids[row] = table->cells.ids[(pushdown->n_given + row) * table->width + column];
        pushdown->column_starts[column] = ids;
    }
    pushdown->n_given += count;
    *rows = (Rows){count, table->width, pushdown->column_starts};
    return budget_check(table->cells.budget, error);
}
