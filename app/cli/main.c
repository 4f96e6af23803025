/* The rhopath command: finds the subcommand, runs it, and turns its error into an exit status. */
#include "app/cli/advice.h"
#include "app/cli/app.h"
#include "app/cli/output.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

static const Command *const COMMANDS[] = {
    &query_command, &rewrite_command, &closure_command,  &compare_command,
    &why_command,   &check_command,   &contains_command, &rules_command,
    &load_command,  &serve_command,   &update_command,
};

static char *overview(void)
{
    GString *text = g_string_new("Usage: rhopath COMMAND [OPTION]... [ARGUMENT]...\n\n"
                                 "Answers SPARQL under OWL 2 RL, RDFS or your own rules.\n\n"
                                 "Commands:\n");
    for (size_t i = 0; i < G_N_ELEMENTS(COMMANDS); i++)
        g_string_append_printf(text, "  %-9s %s\n", COMMANDS[i]->syntax.name,
                               COMMANDS[i]->syntax.summary);
    g_string_append_printf(text,
                           "\nExample:\n  %s\n\n"
                           "'rhopath COMMAND --help' lists a command's options, and\n"
                           "'rhopath --version' prints the version.\n",
                           query_command.syntax.example);
    return g_string_free(text, FALSE);
}

static bool run_command(App *app, char **argv, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(COMMANDS); i++) {
        if (strcmp(argv[0], COMMANDS[i]->syntax.name) == 0) {
            app->command = COMMANDS[i];
            app->argv = argv;
            return app->command->run(app, error);
        }
    }
    return usage_error(
        error, argv[0][0] == '-' ? "expected a command before '%s'" : "unknown command '%s'",
        argv[0]);
}

static bool run(App *app, char **argv, GError **error)
{
    static const char *const help[] = {"help", "--help", "-h", NULL};
    static const char *const version[] = {"version", "--version", "-V", NULL};
    if (argv[0] && g_strv_contains(version, argv[0])) {
        g_autofree char *text = g_strdup_printf("rhopath %s\n", rho_version());
        return output_text(NULL, text, error);
    }
    if (argv[0] && !g_strv_contains(help, argv[0]))
        return run_command(app, argv, error);
    if (argv[0] && argv[1])
        return run_command(app, (char *[]){argv[1], "--help", NULL}, error);
    g_autofree char *text = overview();
    if (argv[0])
        return output_text(NULL, text, error);
    console_print(&app->console, "%s", text);
    app->status = STATUS_USAGE;
    return true;
}

static Status status_of(const GError *error)
{
    switch (error->domain == RHO_ERROR ? error->code : RHO_ERROR_IO) {
    case RHO_ERROR_USAGE:
        return STATUS_USAGE;
    case RHO_ERROR_LIMIT:
    case RHO_ERROR_TIMEOUT:
    case RHO_ERROR_CANCELLED:
        return STATUS_LIMIT;
    case RHO_ERROR_REMOTE:
        return STATUS_REMOTE;
    default:
        return STATUS_BAD_INPUT;
    }
}

static void report(App *app, GError *error)
{
    app->status = status_of(error);
    advice_append(error);
    console_print(&app->console, "rhopath: %s\n", error->message);
    if (app->status == STATUS_USAGE)
        console_print(&app->console, "Try 'rhopath %s%s--help'.\n",
                      app->command ? app->command->syntax.name : "", app->command ? " " : "");
}

int main(int argc, char **argv)
{
    /* A failed write then returns an error, which is reported, and the temporary file is removed.
     */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);

    App app = {.strategy = RHO_STRATEGY_AUTO};
    GError *error = NULL;
    if (!run(&app, argv + (argc > 0), &error) &&
        !g_error_matches(error, G_FILE_ERROR, G_FILE_ERROR_PIPE))
        report(&app, error);
    g_clear_error(&error);
    console_finish(&app.console);
    exit((int)app.status); /* Not `return`: leak checkers must find `app` still reachable. */
}
