/* Extracts a store's own reason from a failed response. Each function returns one line that is fit
 * for a terminal, and may be empty. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* From the body of a response with an error status: plain text, HTML or JSON. `request` is the
 * SPARQL text that was sent, which some stores echo. */
char *store_error_in_page(const char *body, const char *request);

/* From the last bytes of a response that failed after status 200. */
char *store_error_in_trailer(const char *body, const char *request);

/* Whether a reason says that the store stopped the query at its time limit. */
bool store_error_is_timeout(const char *reason);
