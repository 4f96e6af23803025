#include "app/serve/http.h"

GQuark http_error_quark(void)
{
    return g_quark_from_static_string("rhopath-http-error");
}

bool http_error(GError **error, unsigned status, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_propagate_error(error, g_error_new_valist(HTTP_ERROR, (int)status, format, args));
    va_end(args);
    return false;
}

unsigned http_status(const GError *error)
{
    if (error->domain == HTTP_ERROR)
        return (unsigned)error->code;
    switch (error->domain == RHO_ERROR ? error->code : RHO_ERROR_IO) {
    case RHO_ERROR_INPUT:
    case RHO_ERROR_USAGE:
    case RHO_ERROR_UNSUPPORTED:
        return MHD_HTTP_BAD_REQUEST;
    case RHO_ERROR_REMOTE:
        return MHD_HTTP_BAD_GATEWAY;
    case RHO_ERROR_LIMIT:
    case RHO_ERROR_TIMEOUT:
    case RHO_ERROR_CANCELLED:
        return MHD_HTTP_SERVICE_UNAVAILABLE;
    default:
        return MHD_HTTP_INTERNAL_SERVER_ERROR;
    }
}
