/* The memory limit: its default, and the parsing of sizes. */
#pragma once

#include <rhopath/rhopath.h>

/* Two thirds of what this process may have: the least of the machine's memory, its control group's
 * limit and its own. The rest is for what is not counted, and for other programs. */
size_t memory_default_limit(void);

/* Reads bytes, or a number with K, M, G or T, each 1024 times the last; B or iB may follow. */
bool memory_read_size(const char *text, size_t *bytes, GError **error);
