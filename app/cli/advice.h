/* The options and commands that carry out the remedies of the library's errors and notes. */
#pragma once

#include <glib.h>

/* Adds them to a copy of the text, in parentheses: "the time limit of 2 s ran out (--timeout)". */
char *advice_added(const char *text, unsigned remedies);

/* The same for an error's message, in place. */
void advice_append(GError *error);
