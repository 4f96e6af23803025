/* Errors as HTTP statuses. */
#pragma once

#include "app/serve/mhd.h"

#include <rhopath/rhopath.h>

/* The code of an error in this domain is an HTTP status. */
#define HTTP_ERROR (http_error_quark())
GQuark http_error_quark(void);

/* Returns false. */
bool http_error(GError **error, unsigned status, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* The status for an error of the server or of the library. */
unsigned http_status(const GError *error);
