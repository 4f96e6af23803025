/* rhopath serve */
#include "app/cli/advice.h"
#include "app/cli/serve_options.h"
#include "app/serve/main_loop.h"

/* A pipe has been read to its end, so loading it again would leave the server with no data. */
static bool can_read_again(const Options *options, GError **error)
{
    char **const lists[] = {options->data, options->named, options->schema};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        for (char **path = lists[i]; path && *path; path++)
            if (g_str_equal(*path, "-") ||
                (g_file_test(*path, G_FILE_TEST_EXISTS) &&
                 !g_file_test(*path, G_FILE_TEST_IS_REGULAR | G_FILE_TEST_IS_DIR)))
                return usage_error(error, "'%s' can be read only once", *path);
    return true;
}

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
    App *app = data;
    bool is_refresh = generation->number > 1;
    bool loaded =
        (!is_refresh || can_read_again(&app->options, error)) && load(generation, task, app, error);
    if (!is_refresh)
        console_clear(&app->console);
    else if (!loaded)
        advice_append(*error); /* It goes to the operator's log, and not through main(). */
    return loaded;
}

static bool run(App *app, GError **error)
{
    g_auto(ServerSettings) settings = {0};
    return serve_options_parse(&settings, app, error) &&
           main_loop_run(&settings, (GenerationLoader){load_generation, app}, app->task, error);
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
