/* The server's life cycle: bind, load, serve, drain. The main thread handles signals and timers. */
#pragma once

#include "app/serve/generations.h"
#include "app/serve/settings.h"

/* Serves until SIGTERM or SIGINT. SIGHUP reloads the data. `task` limits the first load. */
bool main_loop_run(const ServerSettings *settings, GenerationLoader loader, RhoTask *task,
                   GError **error);
