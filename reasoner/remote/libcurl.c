#include "reasoner/remote/libcurl.h"

#include "engine/base/dynlib.h"

static const char *const LIBRARIES[] = {"libcurl-gnutls.so.4", "libcurl.so.4", NULL};

static const DynlibSymbol SYMBOLS[] = {
#define LIBCURL_SYMBOL(name) {"curl_" #name, offsetof(Libcurl, name)},
    LIBCURL_FUNCTIONS(LIBCURL_SYMBOL)
#undef LIBCURL_SYMBOL
};

bool libcurl_open(Libcurl *curl, GError **error)
{
    const char *fault = dynlib_open(LIBRARIES, SYMBOLS, G_N_ELEMENTS(SYMBOLS), curl);
    if (fault)
        return error_set(error, RHO_ERROR_UNSUPPORTED, "a remote store needs libcurl: %s", fault);
    CURLcode code = curl->global_init(CURL_GLOBAL_DEFAULT);
    return code == CURLE_OK || error_set(error, RHO_ERROR_UNSUPPORTED, "libcurl did not start: %s",
                                         curl->easy_strerror(code));
}
