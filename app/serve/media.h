/* Media types, and the choice among them (RFC 9110, sections 8.3.1 and 12.5.1). */
#pragma once

#include <rhopath/rhopath.h>

/* Whether a header's value, without its parameters, is `type`. */
bool media_is(const char *header, const char *type);

/* The value of one of a header's parameters, or NULL. */
char *media_parameter(const char *header, const char *name);

/* How much a client that sent `accept` wants `type`: 0 for not at all, and more for a higher
 * q-value. Of two types with one q-value, an exact match beats a wildcard. */
int media_preference(const char *accept, const char *type);
