/* Lazy loading of shared libraries with dlopen(), which keeps them out of the start-up time. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *name;
    size_t offset; /* The offset of its pointer in the struct of functions. */
} DynlibSymbol;

/* Fills `functions` from the first library that opens, of the NULL-terminated list `libraries`.
 * Returns NULL, or an error message. */
const char *dynlib_open(const char *const *libraries, const DynlibSymbol *symbols, size_t n_symbols,
                        void *functions);
