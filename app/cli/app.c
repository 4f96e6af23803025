#include "app/cli/app.h"

#include "app/common/duration.h"
#include "app/common/memory.h"

#include <math.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

enum {
    GRACE_SECONDS = 1
};

static bool read_seconds(const char *text, double *seconds, GError **error)
{
    return duration_read(text, seconds) ||
           usage_error(error, "--timeout takes a number of seconds, not '%s'", text);
}

static void stop_overdue(int signal_number)
{
    static const char message[] = "rhopath: the time limit ran out (--timeout)\n";
    ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    (void)written; /* There is nowhere else to say it. */
    _exit(STATUS_LIMIT);
}

/* A backstop: the task checks its deadline while it works, but not while read() blocks on a pipe.
 */
static void set_alarm(double seconds)
{
    if (seconds > 0 && signal(SIGALRM, stop_overdue) != SIG_ERR)
        alarm((unsigned)fmin(ceil(seconds) + GRACE_SECONDS, INT_MAX));
}

bool app_start(App *app, const GOptionEntry *own, GError **error)
{
    Options *options = &app->options;
    if (!options_parse(options, &app->command->syntax, own, app->argv, error))
        return false;
    double seconds = 0;
    size_t max_bytes = options->max_memory ? 0 : memory_default_limit();
    if ((options->timeout && !read_seconds(options->timeout, &seconds, error)) ||
        (options->max_memory && !memory_read_size(options->max_memory, &max_bytes, error)) ||
        (options->strategy && !rho_strategy_from_name(options->strategy, &app->strategy, error)))
        return false;
    console_start(&app->console, options->stats, max_bytes);
    set_alarm(seconds);
    app->task = rho_task_new(seconds, max_bytes);
    rho_task_set_message_func(app->task, console_message, &app->console);
    if (!options->quiet)
        rho_task_set_note_func(app->task, console_note, &app->console);
    return true;
}

static RhoParser *new_parser(const Options *options, GError **error)
{
    g_autoptr(RhoParser) parser = rho_parser_new();
    rho_parser_set_base(parser, options->base);
    if (options->dialect) {
        RhoDialect dialect;
        if (!rho_dialect_from_name(options->dialect, &dialect, error))
            return NULL;
        rho_parser_set_dialect(parser, dialect);
    }
    return g_steal_pointer(&parser);
}

RhoQuery *app_read_query_file(App *app, const char *path, GError **error)
{
    g_autoptr(RhoParser) parser = new_parser(&app->options, error);
    if (!parser)
        return NULL;
    if (strchr(path, '{') && !g_file_test(path, G_FILE_TEST_EXISTS)) {
        usage_error(error, "expected the name of a file; give the text of a query with -e");
        return NULL;
    }
    return rho_parser_read_file(parser, path, error);
}

RhoQuery *app_read_query(App *app, GError **error)
{
    const Options *options = &app->options;
    if (options->n_arguments + (options->text != NULL) != 1) {
        usage_error(error, "expected one query: a file, - for standard input, or -e TEXT%s",
                    options->n_arguments ? "; each file of data needs its own -d" : "");
        return NULL;
    }
    if (!options->text)
        return app_read_query_file(app, options->arguments[0], error);
    g_autoptr(RhoParser) parser = new_parser(options, error);
    if (!parser)
        return NULL;
    if (!options->base) {
        g_autofree char *here = g_get_current_dir();
        g_autofree char *folder = g_build_filename(here, "/", NULL);
        g_autofree char *base = g_filename_to_uri(folder, NULL, NULL);
        rho_parser_set_base(parser, base);
    }
    return rho_parser_read_text(parser, "<query>", options->text, strlen(options->text), error);
}

static bool load_rules(App *app, GError **error)
{
    app->rules = rho_rules_load(app->options.rules ? app->options.rules : "rhodf", error);
    if (!app->rules)
        return false;
    for (char **list = app->options.without; list && *list; list++) {
        g_auto(GStrv) groups = g_strsplit(*list, ",", -1);
        for (char **group = groups; *group; group++)
            if (!rho_rules_remove_group(app->rules, g_strstrip(*group), error))
                return false;
    }
    return true;
}

static bool is_url(const char *path)
{
    return (g_str_has_prefix(path, "http://") || g_str_has_prefix(path, "https://")) &&
           !g_file_test(path, G_FILE_TEST_EXISTS);
}

static bool add_files(RhoLoader *loader, RhoInto into, char **paths, GError **error)
{
    for (; paths && *paths; paths++) {
        if (is_url(*paths)) {
            g_set_error(error, RHO_ERROR, RHO_ERROR_IO,
                        "cannot read %s: URLs are not fetched; download the file, or name a "
                        "SPARQL store with --endpoint",
                        *paths);
            return false;
        }
        if (!rho_loader_add_file(loader, into, *paths, error))
            return false;
    }
    return true;
}

static bool load_data(App *app, GError **error)
{
    const Options *options = &app->options;
    g_autoptr(RhoLoader) loader = rho_loader_new(app->task);
    rho_loader_set_base(loader, options->base);
    rho_loader_set_skip_bad_lines(loader, options->skip_bad_lines);
    rho_loader_set_union_default_graph(loader, options->union_default_graph);
    if (!add_files(loader, RHO_INTO_DEFAULT, options->data, error) ||
        !add_files(loader, RHO_INTO_NAMED, options->named, error) ||
        !add_files(loader, RHO_INTO_SCHEMA, options->schema, error))
        return false;
    app->data = rho_loader_finish(loader, error);
    if (!app->data)
        return false;
    console_step(&app->console, "load",
                 "%" G_GUINT64_FORMAT " triples, %" G_GUINT64_FORMAT " terms",
                 rho_data_n_triples(app->data), rho_data_n_terms(app->data));
    return true;
}

/* The IRI that <IRI>, IRI or a name with one of the data's prefixes stands for. */
static char *expand_name(const RhoData *data, const char *name, GError **error)
{
    if (name[0] == '<' && g_str_has_suffix(name, ">"))
        return g_strndup(name + 1, strlen(name) - 2);
    const char *colon = strchr(name, ':');
    if (colon && g_str_has_prefix(colon, "://"))
        return g_strdup(name);
    g_autofree char *prefix = colon ? g_strndup(name, (size_t)(colon - name)) : NULL;
    const char *iri = prefix ? rho_data_namespace(data, prefix) : NULL;
    if (iri)
        return g_strconcat(iri, colon + 1, NULL);
    usage_error(error, "--term: '%s' has none of the data's prefixes; write <IRI>", name);
    return NULL;
}

static bool set_term(App *app, const char *assignment, GError **error)
{
    static const char *const roles[] = {
        [RHO_ROLE_TYPE] = "type=",
        [RHO_ROLE_SUBCLASS] = "subclass=",
        [RHO_ROLE_SUBPROPERTY] = "subproperty=",
        [RHO_ROLE_DOMAIN] = "domain=",
        [RHO_ROLE_RANGE] = "range=",
    };
    for (RhoRole role = 0; role < G_N_ELEMENTS(roles); role++) {
        if (!g_str_has_prefix(assignment, roles[role]))
            continue;
        g_autofree char *iri = expand_name(app->data, assignment + strlen(roles[role]), error);
        return iri && rho_rules_set_term(app->rules, role, iri, error);
    }
    return usage_error(error,
                       "--term takes type, subclass, subproperty, domain or range, then = and an "
                       "IRI, not '%s'",
                       assignment);
}

bool app_load(App *app, GError **error)
{
    if (!load_rules(app, error) || !load_data(app, error))
        return false;
    for (char **term = app->options.terms; term && *term; term++)
        if (!set_term(app, *term, error))
            return false;
    return !app->options.swrl || rho_rules_add_swrl(app->rules, app->data, app->task, error);
}

static bool open_endpoint(App *app, GError **error)
{
    const Options *options = &app->options;
    if (!options->endpoint)
        return !options->endpoint_options ||
               usage_error(error, "--endpoint-option needs --endpoint");
    if (options->data || options->named)
        return usage_error(error, "--endpoint takes the place of -d and --named");
    if (options->union_default_graph)
        return usage_error(error, "--union-default-graph needs loaded data; a store has a setting "
                                  "of its own for that, or use FROM <urn:x-arq:UnionGraph>");
    app->endpoint = rho_endpoint_new(options->endpoint, error);
    for (char **next = options->endpoint_options; app->endpoint && next && *next; next++) {
        g_auto(GStrv) sides = g_strsplit(*next, "=", 2);
        g_autoptr(GError) failure = NULL;
        if (g_strv_length(sides) != 2)
            return usage_error(error, "--endpoint-option takes NAME=VALUE");
        if (!rho_endpoint_set(app->endpoint, sides[0], sides[1], &failure))
            return usage_error(error, "%s", failure->message);
    }
    return app->endpoint != NULL;
}

bool app_open_reasoner(App *app, GError **error)
{
    if (!open_endpoint(app, error) || !app_load(app, error))
        return false;
    app->reasoner = app->endpoint ? rho_reasoner_new_remote(app->endpoint, app->data, app->rules,
                                                            app->strategy, error)
                                  : rho_reasoner_new(app->data, app->rules, app->strategy, error);
    return app->reasoner != NULL;
}
