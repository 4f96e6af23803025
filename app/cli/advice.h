/* The options and commands that carry out the remedies of the library's errors. */
#pragma once

#include <glib.h>

/* Adds them to the message, in parentheses: "the time limit of 2 s ran out (--timeout)". */
void advice_append(GError *error);
