#include "reasoner/remote/request_log.h"

#include "engine/base/text.h"

#include <string.h>

enum {
    SUMMARY_LENGTH = 120
};

struct RequestLog {
    GPtrArray *requests;
};

static void request_free(void *request)
{
    g_free(((LoggedRequest *)request)->summary);
    g_free(request);
}

RequestLog *request_log_new(void)
{
    RequestLog *log = g_new(RequestLog, 1);
    log->requests = g_ptr_array_new_with_free_func(request_free);
    return log;
}

void request_log_free(RequestLog *log)
{
    if (log)
        g_ptr_array_unref(log->requests);
    g_free(log);
}

static char *summarise(const char *query)
{
    while (g_str_has_prefix(query, "PREFIX ") && strchr(query, '\n'))
        query = strchr(query, '\n') + 1;
    g_autoptr(GString) line = g_string_new(NULL);
    for (const char *at = query; *at && line->len < 8 * (size_t)SUMMARY_LENGTH; at++)
        if (!g_ascii_isspace(*at) || (line->len && !g_ascii_isspace(at[1]) && at[1]))
            g_string_append_c(line, g_ascii_isspace(*at) ? ' ' : *at);
    return text_shorten(line->str, SUMMARY_LENGTH);
}

LoggedRequest *request_log_add(RequestLog *log, const char *query)
{
    LoggedRequest *request = g_new(LoggedRequest, 1);
    *request = (LoggedRequest){.summary = summarise(query), .bytes_sent = strlen(query)};
    g_ptr_array_add(log->requests, request);
    return request;
}

static double milliseconds(const LoggedRequest *request)
{
    return (double)request->microseconds / 1000;
}

static void print_line(GString *out, const LoggedRequest *request)
{
    g_string_append_printf(out, "%11zu %11zu %11zu %10.3f  %s%s\n", request->n_rows,
                           request->bytes_sent, request->bytes_received, milliseconds(request),
                           request->failed ? "(failed) " : "", request->summary);
}

void request_log_print(const RequestLog *log, GString *out)
{
    g_autofree char *label = g_strdup_printf("in all, for %u request%s", log->requests->len,
                                             log->requests->len == 1 ? "" : "s");
    LoggedRequest total = {.summary = label};
    g_string_append_printf(out, "Requests:\n%11s %11s %11s %10s  query\n", "rows", "bytes sent",
                           "received", "ms");
    for (guint i = 0; i < log->requests->len; i++) {
        const LoggedRequest *request = log->requests->pdata[i];
        print_line(out, request);
        total.n_rows += request->n_rows;
        total.bytes_sent += request->bytes_sent;
        total.bytes_received += request->bytes_received;
        total.microseconds += request->microseconds;
    }
    print_line(out, &total);
}

void request_log_write(const RequestLog *log, JsonWriter *json)
{
    json_writer_begin_array(json, "requests");
    for (guint i = 0; i < log->requests->len; i++) {
        const LoggedRequest *request = log->requests->pdata[i];
        json_writer_begin_object(json, NULL);
        json_writer_string(json, "query", request->summary);
        json_writer_count(json, "rows", request->n_rows);
        json_writer_count(json, "bytes_sent", request->bytes_sent);
        json_writer_count(json, "bytes_received", request->bytes_received);
        json_writer_number(json, "time_ms", milliseconds(request), 3);
        json_writer_bool(json, "failed", request->failed);
        json_writer_end_object(json);
    }
    json_writer_end_array(json);
}
