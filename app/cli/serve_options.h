/* The options of `rhopath serve`, from the command line and from the file that --config names. */
#pragma once

#include "app/cli/app.h"
#include "app/serve/settings.h"

/* app_start() for the server. The file also fills those of `app->options` that no flag gave. */
bool serve_options_parse(ServerSettings *settings, App *app, GError **error);
