#include "engine/base/dynlib.h"

#include <dlfcn.h>
#include <string.h>

const char *dynlib_open(const char *const *libraries, const DynlibSymbol *symbols, size_t n_symbols,
                        void *functions)
{
    void *library = NULL;
    for (; !library && *libraries; libraries++)
        library = dlopen(*libraries, RTLD_LAZY | RTLD_LOCAL);
    for (size_t i = 0; i < n_symbols; i++) {
        void *function = library ? dlsym(library, symbols[i].name) : NULL;
        if (!function)
            return dlerror();
        memcpy((char *)functions + symbols[i].offset, &function, sizeof function);
    }
    return NULL;
}
