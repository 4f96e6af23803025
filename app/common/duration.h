/* Lengths of time, as users write them. */
#pragma once

#include <stdbool.h>

/* Reads a number that is not negative, with an optional unit: ms, s (the default), m or h. */
bool duration_read(const char *text, double *seconds);
