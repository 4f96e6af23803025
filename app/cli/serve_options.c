#include "app/cli/serve_options.h"

#include "app/cli/advice.h"
#include "app/common/memory.h"
#include "app/serve/values.h"

#include <rhopath/settings.h>

#include <string.h>

enum {
    LEAST_QUERIES = 8,
    QUERIES_PER_CORE = 2,
    STORE_REFRESH_SECONDS = 600,
};

typedef enum {
    KEY_LIST = 1 << 0,
    KEY_PATH = 1 << 1, /* In the file, it is relative to the file's folder. */
} KeyFlags;

/* A key of the file, which is also the name of an option. */
typedef struct {
    const char *name;
    ValueReader reader;
    size_t field;
    unsigned flags;
    const char *value, *help; /* Only for the server's own. A flag has no value. */
} Key;

static const Key OWN[] = {
    {.name = "host",
     .reader = value_text,
     .field = offsetof(ServerSettings, host),
     .value = "ADDRESS",
     .help = "Listen there (default: 127.0.0.1)"},
    {.name = "port",
     .reader = value_port,
     .field = offsetof(ServerSettings, port),
     .value = "PORT",
     .help = "Default: 7878; 0 takes any that is free"},
    {.name = "allow-host",
     .reader = value_host,
     .field = offsetof(ServerSettings, allow_hosts),
     .flags = KEY_LIST,
     .value = "NAME",
     .help = "Answer to this name in the Host header"},
    {.name = "cors",
     .reader = value_origin,
     .field = offsetof(ServerSettings, cors),
     .flags = KEY_LIST,
     .value = "ORIGIN",
     .help = "Let pages from this origin, or *, read answers"},
    {.name = "allow-service",
     .reader = value_url,
     .field = offsetof(ServerSettings, services),
     .flags = KEY_LIST,
     .value = "URL",
     .help = "Let SERVICE call this endpoint"},
    {.name = "allow-update",
     .reader = value_flag,
     .field = offsetof(ServerSettings, allow_update),
     .help = "Pass SPARQL Updates on to the store"},
    {.name = "no-page",
     .reader = value_flag,
     .field = offsetof(ServerSettings, no_page),
     .help = "Serve only /sparql, /rewrite and /health"},
    {.name = "refresh",
     .reader = value_seconds,
     .field = offsetof(ServerSettings, refresh),
     .value = "SECONDS",
     .help = "Load again this often (default: 600 for a store, else never)"},
    {.name = "timeout",
     .reader = value_seconds,
     .field = offsetof(ServerSettings, timeout),
     .value = "SECONDS",
     .help = "For each query (default: 300; 0 is no limit)"},
    {.name = "max-memory",
     .reader = value_size,
     .field = offsetof(ServerSettings, max_memory),
     .value = "SIZE",
     .help = "For each query (default: a share of 2/3 of the machine's)"},
    {.name = "max-body",
     .reader = value_size,
     .field = offsetof(ServerSettings, max_body),
     .value = "SIZE",
     .help = "For each request (default: 8M)"},
    {.name = "max-queries",
     .reader = value_count,
     .field = offsetof(ServerSettings, max_queries),
     .value = "COUNT",
     .help = "Run this many at once (default: 2 a core, at least 8)"},
    {.name = "max-wait",
     .reader = value_seconds,
     .field = offsetof(ServerSettings, wait),
     .value = "SECONDS",
     .help = "For a query's turn to run (default: 60)"},
    {.name = "max-connections",
     .reader = value_count,
     .field = offsetof(ServerSettings, max_connections),
     .value = "COUNT",
     .help = "Default: 512"},
    {.name = "max-idle",
     .reader = value_seconds,
     .field = offsetof(ServerSettings, idle),
     .value = "SECONDS",
     .help = "Close a silent connection after this long (default: 60)"},
    {.name = "drain",
     .reader = value_seconds,
     .field = offsetof(ServerSettings, drain),
     .value = "SECONDS",
     .help = "For requests to finish after SIGTERM (default: 30)"},
};

static bool value_switch(const char *text, void *field, GError **error)
{
    bool on = false;
    bool valid = value_flag(text, &on, error);
    *(gboolean *)field = on;
    return valid;
}

static bool value_strategy(const char *text, void *field, GError **error)
{
    return rho_strategy_from_name(text, &(RhoStrategy){0}, error) && value_text(text, field, error);
}

/* Tries it on an endpoint that is never called, so that a refusal has its place in the file. */
static bool value_endpoint_option(const char *text, void *field, GError **error)
{
    g_autoptr(RhoEndpoint) trial = rho_endpoint_new("http://localhost/", error);
    g_auto(GStrv) sides = g_strsplit(text, "=", 2);
    return trial && rho_endpoint_set(trial, sides[0], sides[1] ? sides[1] : "", error) &&
           value_item(text, field, error);
}

static const Key SHARED[] = {
    {.name = "data",
     .reader = value_item,
     .field = offsetof(Options, data),
     .flags = KEY_LIST | KEY_PATH},
    {.name = "named",
     .reader = value_item,
     .field = offsetof(Options, named),
     .flags = KEY_LIST | KEY_PATH},
    {.name = "union-default-graph",
     .reader = value_switch,
     .field = offsetof(Options, union_default_graph)},
    {.name = "schema",
     .reader = value_item,
     .field = offsetof(Options, schema),
     .flags = KEY_LIST | KEY_PATH},
    {.name = "endpoint", .reader = value_text, .field = offsetof(Options, endpoint)},
    {.name = "endpoint-option",
     .reader = value_endpoint_option,
     .field = offsetof(Options, endpoint_options),
     .flags = KEY_LIST},
    {.name = "base", .reader = value_iri, .field = offsetof(Options, base)},
    {.name = "skip-bad-lines", .reader = value_switch, .field = offsetof(Options, skip_bad_lines)},
    {.name = "rules", .reader = value_text, .field = offsetof(Options, rules), .flags = KEY_PATH},
    {.name = "strategy", .reader = value_strategy, .field = offsetof(Options, strategy)},
    {.name = "without",
     .reader = value_item,
     .field = offsetof(Options, without),
     .flags = KEY_LIST},
    {.name = "term", .reader = value_item, .field = offsetof(Options, terms), .flags = KEY_LIST},
    {.name = "swrl", .reader = value_switch, .field = offsetof(Options, swrl)},
    {.name = "quiet", .reader = value_switch, .field = offsetof(Options, quiet)},
};

enum {
    N_OWN = G_N_ELEMENTS(OWN),
    N_KEYS = N_OWN + G_N_ELEMENTS(SHARED),
};

static const Key *key_at(size_t index)
{
    return index < N_OWN ? &OWN[index] : &SHARED[index - N_OWN];
}

/* The command line and the file, while they are merged. The command line wins. */
typedef struct {
    ServerSettings *settings;
    Options *options;
    char *config;
    char **given[N_OWN]; /* The values of each of the server's own options. */
    gboolean switched[N_OWN];
    bool overridden[N_KEYS];
} OptionSources;

static void sources_clear(OptionSources *sources)
{
    g_free(sources->config);
    for (size_t i = 0; i < N_OWN; i++)
        g_strfreev(sources->given[i]);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OptionSources, sources_clear)

static void *field_at(const OptionSources *sources, size_t index)
{
    return (index < N_OWN ? (char *)sources->settings : (char *)sources->options) +
           key_at(index)->field;
}

static bool read_command_line(OptionSources *sources, App *app, GError **error)
{
    GOptionEntry entries[N_OWN + 2] = {
        TEXT_OPTION("config", 'c', &sources->config,
                    "Read options from YAML; those given here override it", "FILE"),
    };
    for (size_t i = 0; i < N_OWN; i++) {
        entries[i + 1] = (GOptionEntry){
            .long_name = OWN[i].name,
            .arg = OWN[i].value ? OPTION_LIST : OPTION_FLAG,
            .arg_data = OWN[i].value ? (void *)&sources->given[i] : &sources->switched[i],
            .description = OWN[i].help,
            .arg_description = OWN[i].value,
        };
    }
    return app_start(app, entries, error);
}

static bool apply_command_line(OptionSources *sources, GError **error)
{
    for (size_t i = 0; i < N_OWN; i++) {
        char **values = sources->switched[i] ? (char *[]){"true", NULL} : sources->given[i];
        sources->overridden[i] = values;
        for (; values && *values; values++) {
            if (!OWN[i].reader(*values, field_at(sources, i), error)) {
                g_prefix_error(error, "--%s: ", OWN[i].name);
                return false;
            }
        }
    }
    for (size_t i = N_OWN; i < N_KEYS; i++)
        sources->overridden[i] = key_at(i)->reader == value_switch
                                     ? *(gboolean *)field_at(sources, i)
                                     : *(void **)field_at(sources, i) != NULL;
    return true;
}

static char *resolve_path(const OptionSources *sources, const Key *key, const char *value)
{
    bool is_name = g_str_equal(key->name, "rules") &&
                   (g_str_equal(value, "none") || rho_rules_shipped_text(value));
    if (!(key->flags & KEY_PATH) || is_name || g_path_is_absolute(value))
        return g_strdup(value);
    g_autofree char *folder = g_path_get_dirname(sources->config);
    return g_build_filename(folder, value, NULL);
}

static bool apply_setting(size_t index, size_t item, const char *value, void *data, GError **error)
{
    const OptionSources *sources = data;
    const Key *key = key_at(index);
    if (item > 0 && !(key->flags & KEY_LIST))
        return usage_error(error, "`%s` takes one value", key->name);
    if (!*value)
        return usage_error(error, "a value of `%s` is empty", key->name);
    g_autofree char *resolved = resolve_path(sources, key, value);
    return sources->overridden[index] || key->reader(resolved, field_at(sources, index), error);
}

static bool apply_file(OptionSources *sources, App *app, GError **error)
{
    const char *names[N_KEYS + 1] = {NULL};
    for (size_t i = 0; i < N_KEYS; i++)
        names[i] = key_at(i)->name;
    return rho_settings_read(sources->config, names, apply_setting, sources, error) &&
           (!app->options.strategy ||
            rho_strategy_from_name(app->options.strategy, &app->strategy, error));
}

bool serve_options_parse(ServerSettings *settings, App *app, GError **error)
{
    *settings = (ServerSettings){
        .host = g_strdup("127.0.0.1"),
        .port = 7878,
        .refresh = -1,
        .timeout = 300,
        .wait = 60,
        .idle = 60,
        .drain = 30,
        .max_memory = SIZE_MAX,
        .max_body = 8 << 20,
        .max_queries = MAX(LEAST_QUERIES, QUERIES_PER_CORE * g_get_num_processors()),
        .max_connections = 512,
    };
    g_auto(OptionSources) sources = {settings, &app->options};
    if (!read_command_line(&sources, app, error) || !apply_command_line(&sources, error) ||
        (sources.config && !apply_file(&sources, app, error)))
        return false;
    settings->base = app->options.base;
    settings->quiet = app->options.quiet;
    settings->advise = advice_added;
    if (settings->refresh < 0)
        settings->refresh = app->options.endpoint ? STORE_REFRESH_SECONDS : 0;
    if (settings->max_memory == SIZE_MAX)
        settings->max_memory = memory_default_limit() / settings->max_queries;
    return true;
}
