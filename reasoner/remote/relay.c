#include "reasoner/remote/relay.h"

#include "engine/base/arena.h"
#include "engine/syntax/print.h"

enum {
    HELD_ROWS = 10000, /* The highest of the usual limits. */
    HELD_TIME = G_USEC_PER_SEC / 4,
    BATCH_ROWS = 1024,
    MAX_TERM_BYTES = 4 << 20, /* Of rows that have been passed on. */
};

static void relay_clear(Relay *relay)
{
    reply_free(relay->reply);
    table_clear(&relay->table);
    idvec_clear(&relay->columns);
}

/* Reads until the rows should be passed on. A store that is known to cut is read to the end. */
static bool hold_back(Relay *relay, bool gather, GError **error)
{
    Reply *reply = relay->reply;
    gint64 deadline = g_get_monotonic_time() + HELD_TIME;
    while (reply->transfer) {
        if (!reply_read(reply, error))
            return false;
        bool may_be_cut =
            reply->capped || (reply->client->cuts && reply->n_rows <= reply->client->most_rows);
        bool due = reply->n_rows > HELD_ROWS || g_get_monotonic_time() > deadline;
        if (due && reply->n_rows && !gather && !may_be_cut)
            break;
    }
    return true;
}

/* For a reply that has ended. */
static bool complete(Relay *relay, GError **error)
{
    g_autoptr(Reply) reply = g_steal_pointer(&relay->reply);
    size_t count = reply->n_rows;
    if (relay->question.query->form == FORM_SELECT &&
        !whole_check(&relay->question, reply, &count, error))
        return false;
    if (count == reply->n_rows)
        return true;
    if (relay->n_given || relay->table.n_rows < reply->n_rows)
        return client_fail(reply->client, error,
                           "cut its answer at %zu of %zu rows\nRaise its limit, or set max-rows so "
                           "that the answer is fetched in pages.",
                           reply->n_rows, count);
    relay->paged = true;
    return whole_page(&relay->question, count, &relay->table, error);
}

Relay *relay_open(const Question *question, bool gather, Arena *arena, bool *hopeless,
                  GError **error)
{
    Budget *budget = task_budget(question->task);
    Dict *terms = ARENA_OWN(arena, dict_new(NULL), dict_free);
    Relay *relay = ARENA_OWN(arena, ARENA_NEW(arena, Relay, 1), relay_clear);
    *relay = (Relay){*question, .table = table_for(question->query, terms, arena, budget)};
    relay->columns.budget = budget;
    relay->column_starts = ARENA_NEW(arena, const Id *, relay->table.width);
    relay->text = ARENA_OWN(arena, print_query(question->query, DIALECT_SPARQL, error), g_free);
    *hopeless = false;
    if (!relay->text)
        return NULL;

    bool rejected = false;
    size_t cap = question->client->endpoint->max_rows;
    gather |= cap != ROWS_UNKNOWN && cap != ROWS_UNLIMITED;
    relay->reply = reply_open(question->client, relay->text, &relay->table, &rejected, error);
    if (!relay->reply || !hold_back(relay, gather, error)) {
        *hopeless = !rejected;
        return NULL;
    }
    return relay->reply->transfer || complete(relay, error) ? relay : NULL;
}

/* Starts the dictionary afresh, so that a long answer streams in bounded memory. The row that is
 * being parsed moves to the new one. */
static void forget_terms(Relay *relay)
{
    Budget *budget = relay->table.cells.budget;
    Dict *terms = relay->table.terms;
    g_autoptr(Dict) old = dict_new(NULL);
    Dict empty = *old;
    *old = *terms;
    *terms = empty;
    IdVec *row = &relay->reply->gatherer.row;
    for (size_t i = 0; i < row->count; i++)
        if (row->ids[i])
            row->ids[i] = dict_intern(terms, dict_text(old, row->ids[i]), budget);
    budget_release(budget, dict_bytes(old));
}

static bool refill(Relay *relay, GError **error)
{
    table_reset(&relay->table);
    relay->n_given = 0;
    if (dict_bytes(relay->table.terms) > MAX_TERM_BYTES)
        forget_terms(relay);
    while (relay->reply->transfer && !relay->table.n_rows)
        if (!reply_read(relay->reply, error))
            return false;
    return relay->table.n_rows || complete(relay, error);
}

bool relay_next(Relay *relay, Rows *rows, GError **error)
{
    const Table *table = &relay->table;
    if (relay->n_given == table->n_rows && relay->reply && !refill(relay, error))
        return false;
    size_t count = MIN(table->n_rows - relay->n_given, BATCH_ROWS);
    idvec_reserve(&relay->columns, BATCH_ROWS * table->width);
    for (size_t column = 0; column < table->width; column++) {
        Id *ids = relay->columns.ids + column * BATCH_ROWS;
        for (size_t row = 0; row < count; row++)
            ids[row] = table->cells.ids[(relay->n_given + row) * table->width + column];
        relay->column_starts[column] = ids;
    }
    relay->n_given += count;
    *rows = (Rows){count, table->width, relay->column_starts};
    return budget_check(table->cells.budget, error);
}
