#include "reasoner/remote/paging.h"

#include "engine/syntax/print.h"
#include "reasoner/remote/split.h"

#include <stdlib.h>

enum {
    VIRTUOSO_MOST_ROWS = 1 << 20, /* Whatever its own setting says. */
    MAX_PAGES = 10000,
    MAX_PROBE_DIGITS = 6,
};

#define COUNT_NAME "rhopath_rows"

ReplyTable table_for(const Query *query, Dict *terms, Arena *arena, Budget *budget)
{
    size_t width = query->form == FORM_SELECT ? query->n_columns : 0;
    const char **names = ARENA_NEW(arena, const char *, width);
    for (size_t i = 0; i < width; i++)
        names[i] = query_variable(query, query->columns[i])->name;
    return (ReplyTable){
        .terms = terms,
        .width = width,
        .names = names,
        .blank_prefix = "_:s",
        .cells = {.budget = budget},
    };
}

/* Records a lower bound on the row cap. Some stores cap only queries without LIMIT, so others are
 * no evidence. */
static void note_rows(Client *client, const Query *query, size_t n_rows)
{
    if (query->root->kind != OP_SLICE)
        client->most_rows = MAX(client->most_rows, n_rows);
}

/* Appends the rows of one reply. */
static bool ask(const RemoteQuery *remote_query, const Query *query, ReplyTable *table,
                GError **error)
{
    g_autofree char *text = print_query(query, DIALECT_SPARQL, error);
    g_autoptr(Reply) reply =
        text ? reply_open(remote_query->client, text, table, remote_query->task, NULL, error)
             : NULL;
    if (!reply || !reply_read_all(reply, error))
        return false;
    note_rows(remote_query->client, query, reply->n_rows);
    return true;
}

/* `count` is left alone if the reply is no number. */
static bool ask_count(const RemoteQuery *remote_query, size_t *count, GError **error)
{
    g_autoptr(Query) query = query_copy(remote_query->query);
    Arena *arena = query->arena;
    Op **order = split_find_order(query);
    if (order)
        *order = (*order)->inputs[0];
    Aggregate aggregate = {AGGREGATE_COUNT, .result = query_add_variable(query, "count", true)};
    Var column = query_add_variable(query, COUNT_NAME, false);
    Op *group = op_new(arena, OP_GROUP, &query->root, 1);
    group->n_aggregates = 1;
    group->aggregates = &aggregate;
    Op *named = op_extend(arena, group, column, expr_variable(arena, aggregate.result));
    query->root = op_project(arena, named, &column, 1);
    query->n_columns = 1;
    query->columns = &column;

    g_autoptr(Dict) terms = dict_new(NULL);
    g_auto(ReplyTable) table = table_for(query, terms, arena, task_budget(remote_query->task));
    if (!ask(remote_query, query, &table, error))
        return false;
    if (table.n_rows != 1 || !table.cells.ids[0])
        return true;
    Span value = term_split(dict_text(terms, table.cells.ids[0])).value;
    guint64 number;
    if (g_ascii_string_to_unsigned(arena_strndup(arena, value.data, value.length), 10, 0,
                                   SIZE_MAX - 1, &number, NULL))
        *count = number;
    return true;
}

bool paging_count_rows(const RemoteQuery *remote_query, size_t *count, GError **error)
{
    *count = SIZE_MAX;
    return ask_count(remote_query, count, error) &&
           (*count != SIZE_MAX ||
            client_fail(remote_query->client, error, "did not answer COUNT with a number"));
}

/* Whether the store can send more than `seen` rows, probed with a query that reads no data. A
 * failed probe counts as no. */
static bool probe_rows(const RemoteQuery *remote_query, size_t seen)
{
    size_t count = seen + 1;
    g_autoptr(GString) text = g_string_new("SELECT ?d0 { SELECT ?d0 {");
    size_t digit = 0;
    for (size_t rest = count; rest; rest /= 10)
        g_string_append_printf(text, " VALUES ?d%zu { 0 1 2 3 4 5 6 7 8 9 }", digit++);
    g_string_append_printf(text, " } LIMIT %zu }", count);
    if (digit > MAX_PROBE_DIGITS)
        return false;
    g_auto(ReplyTable) table = {.cells.budget = task_budget(remote_query->task)};
    g_autoptr(Reply) reply =
        reply_open(remote_query->client, text->str, &table, remote_query->task, NULL, NULL);
    if (!reply || !reply_read_all(reply, NULL))
        return false;
    remote_query->client->most_rows = MAX(remote_query->client->most_rows, reply->n_rows);
    return reply->n_rows > seen;
}

static bool is_known_complete(const RemoteQuery *remote_query, const Reply *reply)
{
    Client *client = remote_query->client;
    const Op *root = remote_query->query->root;
    size_t cap = client->endpoint->max_rows;
    if (root->kind == OP_SLICE && reply->n_rows >= root->limit)
        return true;
    if (reply->capped || reply->n_rows == VIRTUOSO_MOST_ROWS)
        return false;
    if (cap != ROWS_UNKNOWN)
        return reply->n_rows < cap;
    if (!reply->n_rows || reply->n_rows < client->most_rows)
        return true;
    /* A probe is cheaper than COUNT for a single row, which is often a costly aggregate, and pays
     * off for a size that recurs. */
    bool worth_a_probe = reply->n_rows == 1 || reply->n_rows == client->most_rows;
    return worth_a_probe && !client->truncates && probe_rows(remote_query, reply->n_rows);
}

bool paging_expected_rows(const RemoteQuery *remote_query, const Reply *reply, size_t *count,
                          GError **error)
{
    Client *client = remote_query->client;
    *count = reply->n_rows;
    if (is_known_complete(remote_query, reply))
        return true;
    size_t counted = SIZE_MAX;
    if (!ask_count(remote_query, &counted, error))
        return false;
    if (counted == SIZE_MAX)
        return (!reply->capped && probe_rows(remote_query, reply->n_rows)) ||
               client_fail(client, error,
                           "may have cut its answer at %zu rows, and did not answer COUNT with a "
                           "number\nIf it never cuts, set max-rows=none.",
                           reply->n_rows);
    *count = MAX(counted, reply->n_rows);
    note_rows(client, remote_query->query, reply->n_rows);
    if (*count > reply->n_rows)
        client->truncates = true;
    return true;
}

/* Sorts inside a subquery, since Virtuoso sorts only 10,000 rows for a slice on the same level. */
static void sort_by_columns(Query *query)
{
    Arena *arena = query->arena;
    Op *order = op_new(arena, OP_ORDER, &query->root, 1);
    order->n_keys = query->n_columns;
    order->keys = ARENA_NEW(arena, OrderKey, order->n_keys);
    for (size_t i = 0; i < order->n_keys; i++)
        order->keys[i].expr = expr_variable(arena, query->columns[i]);
    Op *sorted = op_project(arena, order, query->columns, query->n_columns);
    query->root = op_project(arena, sorted, query->columns, query->n_columns);
}

static int compare_rows(const void *a, const void *b, void *bytes)
{
    return memcmp(a, b, *(size_t *)bytes);
}

static bool has_distinct_rows(const ReplyTable *table)
{
    size_t bytes = table->width * sizeof(Id);
    if (!bytes || !table->n_rows)
        return table->n_rows <= 1;
    g_auto(IdVec) copy = {.budget = table->cells.budget};
    idvec_append(&copy, table->cells.ids, table->cells.count);
    qsort_r(copy.ids, table->n_rows, bytes, compare_rows, &bytes);
    for (size_t at = table->width; at < copy.count; at += table->width)
        if (memcmp(copy.ids + at - table->width, copy.ids + at, bytes) == 0)
            return false;
    return true;
}

/* Asks for one row more than were counted, since a store may get a query wrong once it is paged. */
static bool read_pages(const RemoteQuery *remote_query, Query *query, size_t count,
                       size_t page_size, ReplyTable *table, GError **error)
{
    if (query->root->kind != OP_SLICE)
        query->root = op_new(query->arena, OP_SLICE, &query->root, 1);
    Op *slice = query->root;
    size_t wanted = MIN(count + 1, slice->limit);
    size_t pages_with_blanks = 0;
    table_reset(table);
    for (bool full = true; table->n_rows < (full ? wanted : count);) {
        size_t before = table->n_rows;
        slice->limit = MIN(page_size, wanted - before);
        table->n_scoped_blanks = 0;
        task_say(remote_query->task, RHO_MESSAGE_PROGRESS, "%zu of %zu rows fetched", before,
                 count);
        if (!ask(remote_query, query, table, error))
            return false;
        if (table->n_rows == before || table->n_rows - before > slice->limit)
            break;
        full = table->n_rows - before == slice->limit;
        slice->offset += table->n_rows - before;
        pages_with_blanks += table->n_scoped_blanks > 0;
        if (pages_with_blanks > 1 && !remote_query->client->endpoint->stable_blanks)
            return client_fail(remote_query->client, error,
                               "cuts its answers at %zu rows, and blank nodes cannot be matched up "
                               "between pages\nRaise its limit or, if it keeps their labels, set "
                               "blank-labels=stable.",
                               page_size);
    }
    return true;
}

bool paging_fetch_pages(const RemoteQuery *remote_query, size_t count, ReplyTable *table,
                        GError **error)
{
    Client *client = remote_query->client;
    size_t page_size = table->n_rows;
    client->truncates = true;
    bool worth_trying =
        page_size && count / page_size < MAX_PAGES && count <= client->endpoint->fetch_limit;
    worth_trying &= remote_query->query->root->kind == OP_DISTINCT || has_distinct_rows(table);
    for (int sorted = 0; worth_trying && sorted <= 1; sorted++) {
        g_autoptr(Query) query = query_copy(remote_query->query);
        if (sorted && (query->root->kind == OP_SLICE || split_find_order(query)))
            break;
        if (sorted)
            sort_by_columns(query);
        if (!read_pages(remote_query, query, count, page_size, table, error))
            return false;
        if (table->n_rows == count && has_distinct_rows(table))
            return true;
    }
    return client_fail(client, error,
                       "cut its answer at %zu of %zu rows, and the rest cannot be had in pages\n"
                       "Raise its limit (ResultSetMaxRows in Virtuoso), or narrow the query.",
                       page_size, count);
}

size_t paging_count_up_to(const RemoteQuery *remote_query, size_t most)
{
    g_autoptr(Query) query = query_copy(remote_query->query);
    if (query->root->kind != OP_SLICE)
        query->root = op_new(query->arena, OP_SLICE, &query->root, 1);
    query->root->limit = MIN(query->root->limit, most + 1);
    size_t count = SIZE_MAX;
    ask_count(&(RemoteQuery){remote_query->client, query, remote_query->task}, &count, NULL);
    return count;
}

FetchOutcome paging_fetch_all(const RemoteQuery *remote_query, const char *text, size_t most,
                              ReplyTable *table, GError **error)
{
    bool rejected = false;
    g_autoptr(Reply) reply =
        reply_open(remote_query->client, text, table, remote_query->task, &rejected, error);
    if (!reply)
        return rejected ? FETCH_REJECTED : FETCH_FAILED;
    while (reply->transfer && reply->n_rows <= most)
        if (!reply_read(reply, error))
            return FETCH_FAILED;
    size_t count = reply->n_rows;
    if (count <= most && !paging_expected_rows(remote_query, reply, &count, error))
        return FETCH_REJECTED;
    if (count > most)
        return FETCH_TOO_MANY;
    return count == table->n_rows || paging_fetch_pages(remote_query, count, table, error)
               ? FETCH_DONE
               : FETCH_REJECTED;
}

/* DISTINCT is costly for a store, and only pages need it. */
bool paging_fetch_distinct(const RemoteQuery *remote_query, size_t count, ReplyTable *table,
                           GError **error)
{
    if (count && !ask(remote_query, remote_query->query, table, error))
        return false;
    if (table->n_rows >= count)
        return true;
    g_autoptr(Query) query = query_copy(remote_query->query);
    query->root = op_new(query->arena, OP_DISTINCT, &query->root, 1);
    RemoteQuery distinct = {remote_query->client, query, remote_query->task};
    return paging_count_rows(&distinct, &count, error) &&
           paging_fetch_pages(&distinct, count, table, error);
}
