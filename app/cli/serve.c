/* rhopath serve */
#include "app/cli/advice.h"
#include "app/cli/reload.h"
#include "app/cli/serve_options.h"
#include "app/serve/main_loop.h"

typedef struct {
    App *app;
    ReloadCheck *check;
} Sources;

static bool load(Generation *generation, RhoTask *task, App *app, GError **error)
{
    App loading = {.options = app->options, .strategy = app->strategy, .task = task};
    bool loaded =
        app_open_reasoner(&loading, error) && rho_reasoner_prepare(loading.reasoner, task, error);
    generation->rules = loading.rules;
    generation->data = loading.data;
    generation->endpoint = loading.endpoint;
    generation->reasoner = loading.reasoner;
    return loaded;
}

static bool load_generation(Generation *generation, RhoTask *task, void *data, GError **error)
{
    const Sources *sources = data;
    App *app = sources->app;
    bool is_refresh = generation->number > 1;
    bool loaded = (!is_refresh || reload_check_before(sources->check, error)) &&
                  load(generation, task, app, error) &&
                  (!is_refresh || reload_check_after(sources->check, error));
    if (!is_refresh)
        console_clear(&app->console);
    else if (!loaded)
        advice_append(*error); /* It goes to the operator's log, and not through main(). */
    return loaded;
}

static bool run(App *app, GError **error)
{
    g_auto(ServerSettings) settings = {0};
    if (!serve_options_parse(&settings, app, error))
        return false;
    g_autoptr(ReloadCheck) check = reload_check_new(&app->options);
    Sources sources = {app, check};
    return main_loop_run(&settings, (GenerationLoader){load_generation, &sources}, app->task,
                         error);
}

const Command serve_command = {
    {
        .name = "serve",
        .arguments = "",
        .summary = "Answer the SPARQL 1.1 Protocol, and serve a page to explore the data",
        .example = "rhopath serve -d zoo.ttl --port 7878",
        .groups = OPTIONS_INPUT | OPTIONS_ENDPOINT | OPTIONS_REASONING,
    },
    run,
};
