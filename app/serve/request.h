/* One request, from its headers until the last byte of the reply has gone. It owns all that is made
 * on its behalf. */
#pragma once

#include "app/serve/mhd.h"
#include "app/serve/server.h"

/* The code of an error in this domain is an HTTP status. */
#define HTTP_ERROR (http_error_quark())
GQuark http_error_quark(void);

/* Returns false. */
bool http_error(GError **error, unsigned status, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* The status for an error of the server or of the library. */
unsigned http_status(const GError *error);

typedef struct {
    Server *server;
    struct MHD_Connection *connection;
    const char *method, *path, *version;
    bool late; /* It came after the server began to drain. */
    GString *body;
    guint64 body_length;   /* More than `body` holds, if it was too long. */
    GPtrArray *parameters; /* Names and values, by turns. */

    Edition *edition;
    Turn turn;
    RhoTask *task;
    RhoQuery *query;
    RhoResults *results;
    bool streams; /* The work goes on while the reply is sent. */
} Request;

typedef struct MHD_Response Response;

/* Makes the body and the headers of a reply with status 200, or sets `error`. */
typedef Response *(*Handler)(Request *request, GError **error);

Request *request_new(Server *server, struct MHD_Connection *connection, const char *method,
                     const char *target, const char *version);
void request_free(Request *request);

/* NULL if there is none. */
const char *request_header(const Request *request, const char *name);
int request_socket(const Request *request);

/* The time that the server spends working does not count as the connection's idle time. */
void request_set_busy(Request *request, bool busy);

/* Waits for a turn at the gate, and then makes `task`. */
bool request_begin_work(Request *request, GError **error);
