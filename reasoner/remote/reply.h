/* A store's reply to SELECT or ASK, parsed into a table as it arrives. A well-formed reply may
 * still be truncated: see paging.h. */
#pragma once

#include "reasoner/core/task.h"
#include "reasoner/remote/request_log.h"
#include "reasoner/remote/table.h"
#include "reasoner/remote/transfer.h"

typedef struct {
    Client *client;
    Transfer *transfer; /* NULL once the reply has ended. */
    size_t n_rows;      /* Rows read so far, including those removed from the table. */
    bool capped;        /* As transfer_is_capped(). */

    RowBuilder builder;
    const ReplyFormat *format;
    void *parser;
    size_t unfinished;     /* Bytes since the last whole row, which count against the budget. */
    LoggedRequest *logged; /* Or NULL. */
} Reply;

/* Refuses a request that would send one of the odd terms of table.h back to the store. */
bool reply_check_writable(const Client *client, const char *request, GError **error);

/* `table` must outlive the reply, which uses its budget. `rejected` is as for transfer_open(), and
 * may be NULL. */
Reply *reply_open(Client *client, const char *query, ReplyTable *table, RhoTask *task,
                  bool *rejected, GError **error);
void reply_free(Reply *reply);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Reply, reply_free)

/* Waits for more of the reply, and appends the rows that are then complete, if any. */
bool reply_read(Reply *reply, GError **error);
bool reply_read_all(Reply *reply, GError **error);
