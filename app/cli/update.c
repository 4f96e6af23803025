/* rhopath update */
#include "app/cli/app.h"
#include "app/cli/output.h"

#include <rhopath/update.h>

#include <string.h>

static RhoUpdate *read_update(const Options *options, GError **error)
{
    if (options->n_arguments + (options->text != NULL) != 1) {
        usage_error(error, "expected one update: a file, - for standard input, or -e TEXT");
        return NULL;
    }
    return options->text ? rho_update_read_text("<update>", options->text, strlen(options->text),
                                                options->base, error)
                         : rho_update_read_file(options->arguments[0], options->base, error);
}

static bool run(App *app, GError **error)
{
    gboolean dry_run = FALSE;
    const GOptionEntry own[] = {
        FLAG_OPTION("dry-run", 0, &dry_run, "Print the rewritten update, and do not send it"),
        {NULL},
    };
    if (!app_start(app, own, error))
        return false;
    if (!app->options.endpoint)
        return usage_error(error, "an update needs --endpoint; to change local data, edit its "
                                  "files, and send SIGHUP to a server that has loaded them");
    g_autoptr(RhoUpdate) update = read_update(&app->options, error);
    if (!update || !app_open_reasoner(app, error))
        return false;
    if (!dry_run)
        return rho_reasoner_update(app->reasoner, update, NULL, app->task, error);
    g_autofree char *text =
        rho_reasoner_rewrite_update(app->reasoner, update, NULL, app->task, error);
    console_clear(&app->console);
    return text && output_text(NULL, text, error);
}

const Command update_command = {
    {
        .name = "update",
        .arguments = "UPDATE_FILE",
        .summary = "Send a SPARQL Update to a store, with reasoning in its WHERE",
        .example = "rhopath update --endpoint http://localhost:8890/sparql change.ru",
        .groups = OPTIONS_INPUT | OPTIONS_ENDPOINT | OPTIONS_RULES | OPTIONS_TEXT | OPTIONS_LIMITS,
    },
    run,
};
