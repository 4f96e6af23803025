#include "rhopath/rhopath.h"

const char *rho_version(void)
{
    return RHOPATH_VERSION;
}
