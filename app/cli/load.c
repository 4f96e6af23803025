/* rhopath load */
#include "app/cli/app.h"
#include "app/cli/interrupt.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static bool run(App *app, GError **error)
{
    g_autofree char *path = NULL;
    const GOptionEntry own[] = {
        TEXT_OPTION("output", 'o', &path, "The snapshot to write", "FILE.rho"),
        {NULL},
    };
    if (!app_start(app, own, error))
        return false;
    if (!path || strcmp(path, "-") == 0)
        return usage_error(error, "expected a file to write: -o FILE.rho");
    g_autofree char *folder = g_path_get_dirname(path);
    if (access(folder, W_OK) != 0) { /* Said now, and not after a long load. */
        g_set_error(error, RHO_ERROR, RHO_ERROR_IO, "cannot write %s: %s", path, g_strerror(errno));
        return false;
    }
    if (!app_open_reasoner(app, error))
        return false;
    interrupt_guard_task(app->task);
    bool saved = rho_reasoner_save(app->reasoner, path, app->task, error);
    interrupt_end_guard();
    if (!saved)
        return false;
    console_step(&app->console, "save", "%" G_GUINT64_FORMAT " triples added under %s",
                 rho_reasoner_n_inferred(app->reasoner), rho_rules_name(app->rules));
    return true;
}

const Command load_command = {
    {
        .name = "load",
        .arguments = "",
        .summary = "Write a snapshot, which -d opens at once",
        .example = "rhopath load -d zoo.ttl -o zoo.rho",
        .groups = OPTIONS_INPUT | OPTIONS_REASONING | OPTIONS_LIMITS,
    },
    run,
};
