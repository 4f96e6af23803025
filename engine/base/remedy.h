/* Errors that carry RhoRemedy bits. A message never names an option of the command: it gives the
 * advice in general terms on its last line, and app/cli/advice.c adds the options. */
#pragma once

#include "rhopath/remedy.h"

#include <stdbool.h>

/* error_set(), with remedies. Returns false. */
bool error_with_remedies(GError **error, RhoErrorCode code, unsigned remedies, const char *format,
                         ...) G_GNUC_PRINTF(4, 5);

/* For code that words an error anew, and must pass its remedies on. */
unsigned error_remedies(const GError *error);

/* Adds remedies to an error in the domain RHO_ERROR. Returns it. */
GError *error_add_remedies(GError *error, unsigned remedies);
