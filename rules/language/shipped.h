/* The files of rules/sets, which embed.py turns into C. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *name;
    const char *text;
} ShippedSet;

extern const ShippedSet shipped_sets[];
extern const size_t n_shipped_sets;
