/* RHO_ERROR is an extended error domain of GLib, whose private data is the remedies. */
#include "engine/base/remedy.h"

/* GLib puts the private data just before the GError, rounded up to two words. This is the layout
 * that G_DEFINE_EXTENDED_ERROR compiles into its users; that macro would rename the quark. */
static unsigned *remedies_of(const GError *error)
{
    return (unsigned *)((const char *)error - 2 * sizeof(gsize));
}

static void clear_remedies(GError *error)
{
    *remedies_of(error) = 0;
}

static void copy_remedies(const GError *from, GError *to)
{
    *remedies_of(to) = *remedies_of(from);
}

GQuark rho_error_quark(void)
{
    static gsize quark;
    if (g_once_init_enter(&quark))
        g_once_init_leave(&quark, g_error_domain_register_static("rho-error-quark",
                                                                 sizeof(unsigned), clear_remedies,
                                                                 copy_remedies, clear_remedies));
    return (GQuark)quark;
}

unsigned error_remedies(const GError *error)
{
    return error && error->domain == RHO_ERROR ? *remedies_of(error) : 0;
}

unsigned rho_error_remedies(const GError *error)
{
    return error_remedies(error);
}

GError *error_add_remedies(GError *error, unsigned remedies)
{
    g_assert(error->domain == RHO_ERROR);
    *remedies_of(error) |= remedies;
    return error;
}

bool error_with_remedies(GError **error, RhoErrorCode code, unsigned remedies, const char *format,
                         ...)
{
    va_list args;
    va_start(args, format);
    GError *made = g_error_new_valist(RHO_ERROR, (int)code, format, args);
    va_end(args);
    g_propagate_error(error, error_add_remedies(made, remedies));
    return false;
}
