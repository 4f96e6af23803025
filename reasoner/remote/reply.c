#include "reasoner/remote/reply.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

bool reply_check_writable(const Client *client, const char *request, GError **error)
{
    return !client->has_odd_terms || !table_mentions_odd_term(request) ||
           error_set(error, RHO_ERROR_UNSUPPORTED,
                     "a request to the store would have to name a term that SPARQL cannot write: "
                     "an IRI with a forbidden character, or a triple term with a blank node");
}

Reply *reply_open(Client *client, const char *query, ReplyTable *table, RhoTask *task,
                  bool *rejected, GError **error)
{
    bool ignored;
    if (rejected)
        *rejected = false;
    if (!reply_check_writable(client, query, error))
        return NULL;
    LoggedRequest *logged = task && task->requests ? request_log_add(task->requests, query) : NULL;
    gint64 start = g_get_monotonic_time();
    Transfer *transfer =
        transfer_open(client, query, table->cells.budget, rejected ? rejected : &ignored, error);
    if (logged) {
        logged->microseconds = g_get_monotonic_time() - start;
        logged->failed = !transfer;
    }
    if (!transfer)
        return NULL;
    Reply *reply = g_new(Reply, 1);
    *reply = (Reply){client, transfer, .builder = row_builder_start(table), .logged = logged};
    return reply;
}

void reply_free(Reply *reply)
{
    if (!reply)
        return;
    if (reply->parser)
        reply->format->free(reply->parser);
    budget_release(reply->builder.table->cells.budget, reply->unfinished);
    row_builder_clear(&reply->builder);
    transfer_free(reply->transfer);
    g_free(reply);
}

/* Goes by the first character, since stores label their replies in many ways. Skips what stands
 * before it. */
static void choose_format(Reply *reply, Span *bytes)
{
    while (bytes->length && *bytes->data && strchr(" \t\r\n" BYTE_ORDER_MARK, *bytes->data))
        *bytes = (Span){bytes->data + 1, bytes->length - 1};
    if (!bytes->length || (*bytes->data != '{' && *bytes->data != '<'))
        return;
    reply->format = *bytes->data == '{' ? &JSON_REPLY : &XML_REPLY;
    reply->parser = reply->format->start(&reply->builder);
}

static bool read_more(Reply *reply, GError **error)
{
    ReplyTable *table = reply->builder.table;
    Span bytes;
    if (!transfer_read(reply->transfer, &bytes, error))
        return false;
    bool ended = !bytes.length;
    if (reply->logged)
        reply->logged->bytes_received += bytes.length;
    reply->capped = transfer_is_capped(reply->transfer);
    if (!reply->parser)
        choose_format(reply, &bytes);
    if (!reply->parser && !bytes.length && !ended)
        return true;

    size_t before = table->n_rows;
    if (reply->parser && !reply->format->feed(reply->parser, bytes))
        return transfer_fail(reply->transfer, reply->builder.fault, error);
    if (!reply->parser || (ended && !reply->builder.has_answer))
        return transfer_fail(reply->transfer,
                             "something other than SPARQL results in JSON or XML (check the URL)",
                             error);
    if (table->has_odd_terms)
        reply->client->has_odd_terms = true;
    reply->n_rows += table->n_rows - before;
    if (table->n_rows > before) {
        budget_release(table->cells.budget, reply->unfinished);
        reply->unfinished = 0;
    }
    reply->unfinished += bytes.length;
    budget_charge(table->cells.budget, bytes.length);
    if (ended)
        g_clear_pointer(&reply->transfer, transfer_free);
    return budget_check(table->cells.budget, error);
}

bool reply_read(Reply *reply, GError **error)
{
    gint64 start = g_get_monotonic_time();
    bool was_read = read_more(reply, error);
    if (reply->logged) {
        reply->logged->microseconds += g_get_monotonic_time() - start;
        reply->logged->n_rows = reply->n_rows;
        reply->logged->failed = !was_read;
    }
    return was_read;
}

bool reply_read_all(Reply *reply, GError **error)
{
    while (reply->transfer)
        if (!reply_read(reply, error))
            return false;
    return true;
}
