#include "app/common/duration.h"

#include <glib.h>
#include <math.h>

bool duration_read(const char *text, double *seconds)
{
    static const struct {
        const char *name;
        double seconds;
    } UNITS[] = {{"", 1}, {"ms", 0.001}, {"s", 1}, {"m", 60}, {"h", 3600}};
    char *unit = NULL;
    double number = g_ascii_strtod(text, &unit);
    for (size_t i = 0; i < G_N_ELEMENTS(UNITS) && unit != text; i++) {
        if (g_str_equal(unit, UNITS[i].name)) {
            *seconds = number * UNITS[i].seconds;
            return isfinite(*seconds) && *seconds >= 0;
        }
    }
    return false;
}
