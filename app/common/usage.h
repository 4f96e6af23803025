/* Errors in what the user asked for: an option, a setting or a request's parameter. */
#pragma once

#include <rhopath/rhopath.h>

/* Sets a RHO_ERROR_USAGE. Returns false. */
bool usage_error(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);
