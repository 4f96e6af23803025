/* The bodies of replies. */
#pragma once

#include "app/serve/request.h"

#define REPLY_METHODS "GET, HEAD, POST, OPTIONS"

void reply_header(HttpResponse *response, const char *name, const char *value);

/* Takes `text`, which is UTF-8. */
HttpResponse *reply_text(const char *type, char *text);

/* For a body that lives as long as the program. */
HttpResponse *reply_constant(const char *type, const void *data, size_t length);

/* The message as plain text. A failure that is not the client's is also logged. */
HttpResponse *reply_error(const HttpRequest *request, const GError *error);

/* The bytes of `request->results`. The first 64 KiB are buffered, so that a short answer has a
 * Content-Length and an early failure has its own status. A later failure aborts the connection. */
HttpResponse *reply_results(HttpRequest *request, const char *type, GError **error);
