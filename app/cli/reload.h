/* Checks that loading the server's inputs again will not silently lose its data. */
#pragma once

#include "app/cli/options.h"

/* The inputs that are snapshots, or once were. */
typedef struct ReloadCheck ReloadCheck;

/* Borrows the options, and looks at the files as they are before the first load. */
ReloadCheck *reload_check_new(const Options *options);
void reload_check_free(ReloadCheck *check);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ReloadCheck, reload_check_free)

/* Call these around each later load. */
bool reload_check_before(ReloadCheck *check, GError **error);
bool reload_check_after(const ReloadCheck *check, GError **error);
