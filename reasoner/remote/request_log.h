/* The requests that one query has sent, for EXPLAIN. */
#pragma once

#include "engine/base/json_writer.h"

typedef struct {
    char *summary; /* The start of the query, on one line and without its prefixes. */
    size_t n_rows;
    size_t bytes_sent, bytes_received; /* Of the query, and of the reply's body as decoded. */
    gint64 microseconds;
    bool failed;
} LoggedRequest;

typedef struct RequestLog RequestLog;

RequestLog *request_log_new(void);
void request_log_free(RequestLog *log);

/* The entry for a request that starts now. The caller fills in the reply's figures. It lives as
 * long as the log. */
LoggedRequest *request_log_add(RequestLog *log, const char *query);

/* A table with a line for each request, and their totals. */
void request_log_print(const RequestLog *log, GString *out);

/* Adds the member "requests" to an open object. */
void request_log_write(const RequestLog *log, JsonWriter *json);
