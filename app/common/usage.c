#include "app/common/usage.h"

bool usage_error(GError **error, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_propagate_error(error, g_error_new_valist(RHO_ERROR, RHO_ERROR_USAGE, format, args));
    va_end(args);
    return false;
}
