/* Shared libraries that are opened on first use, so that other work does not wait for them. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *name;
    size_t offset; /* Of its pointer, in a struct of functions. */
} DynlibSymbol;

/* Fills `functions` from the first of `libraries`, a list that ends with NULL, which opens. Returns
 * NULL, or what went wrong. */
const char *dynlib_open(const char *const *libraries, const DynlibSymbol *symbols, size_t n_symbols,
                        void *functions);
