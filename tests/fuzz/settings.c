/* The server's configuration file. It is only read: nothing that it names is opened. */
#include "app/cli/serve_options.h"
#include "tests/fuzz/targets.h"

/* The program leaves this to its exit. */
static void app_clear(App *app)
{
    Options *options = &app->options;
    char **lists[] = {options->data,    options->named, options->schema,
                      options->without, options->terms, options->endpoint_options};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        g_strfreev(lists[i]);
    g_free(options->endpoint);
    g_free(options->base);
    g_free(options->rules);
    g_free(options->strategy);
    rho_task_free(app->task);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(App, app_clear)

bool fuzz_settings(Span input)
{
    static const Command SERVE = {{.name = "serve", .arguments = ""}};
    g_auto(MemoryFile) file = memory_file_open(input);
    g_auto(App) app = {&SERVE, (char *[]){"serve", "--config", file.path, NULL}};
    g_auto(ServerSettings) settings = {0};
    g_autoptr(GError) error = NULL;
    bool started = serve_options_parse(&settings, &app, &error);
    REQUIRE(!started || (settings.port <= G_MAXUINT16 && settings.max_queries &&
                         settings.max_connections && settings.timeout >= 0),
            "a setting is out of range");
    return check_outcome(started, error);
}
