/* The files of app/page, which scripts/embed.py builds into the program. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *name;
    const char *text;
} Asset;

extern const Asset assets[];
extern const size_t n_assets;
