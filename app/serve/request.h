/* One request, from its headers until the last byte of the reply has gone. It owns all that is made
 * on its behalf. */
#pragma once

#include "app/serve/http.h"
#include "app/serve/server.h"

typedef struct {
    Server *server;
    struct MHD_Connection *connection;
    const char *method, *path, *version;
    bool late; /* It came after the server began to drain. */
    GString *body;
    guint64 body_length;   /* More than `body` holds, if it was too long. */
    GPtrArray *parameters; /* Alternating names and values. */

    Generation *generation;
    Ticket ticket;
    RhoTask *task;
    RhoQuery *query;
    RhoResults *results;
    GString *notes; /* The value of NOTE_HEADER so far. */
    bool streams;   /* The query is still running while the reply is sent. */
} HttpRequest;

typedef struct MHD_Response HttpResponse;

/* Makes the body and the headers of a reply with status 200, or sets `error`. */
typedef HttpResponse *(*Handler)(HttpRequest *request, GError **error);

HttpRequest *request_new(Server *server, struct MHD_Connection *connection, const char *method,
                         const char *target, const char *version);
void request_free(HttpRequest *request);

/* NULL if there is none. */
const char *request_header(const HttpRequest *request, const char *name);
int request_socket(const HttpRequest *request);

/* The time that the server spends working does not count as the connection's idle time. */
void request_set_busy(HttpRequest *request, bool busy);

/* Waits for admission, and then creates `task`. `seconds` is the time limit that the client asks
 * for, or 0; the server's own limit caps it. It also fetches the schema if an update has left
 * that out of date. */
bool request_admit(HttpRequest *request, double seconds, GError **error);
