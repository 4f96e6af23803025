#include "app/serve/settings.h"

void settings_clear(ServerSettings *settings)
{
    g_free(settings->host);
    g_strfreev(settings->allow_hosts);
    g_strfreev(settings->cors);
    g_strfreev(settings->services);
}
