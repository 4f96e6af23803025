/* rhopath compare */
#include "app/cli/app.h"
#include "app/cli/output.h"

#include <string.h>

static GPtrArray *read_queries(App *app, GError **error)
{
    g_autoptr(GPtrArray) queries = g_ptr_array_new_with_free_func((GDestroyNotify)rho_query_free);
    const Options *options = &app->options;
    bool files = options->n_arguments && !options->text;
    for (size_t i = 0; i < (files ? options->n_arguments : 1); i++) {
        RhoQuery *query = files ? app_read_query_file(app, options->arguments[i], error)
                                : app_read_query(app, error);
        if (!query)
            return NULL;
        g_ptr_array_add(queries, query);
    }
    return g_steal_pointer(&queries);
}

/* A file's own name, or its whole path where another file has the same name. */
static char *name_of_query(const Options *options, size_t index)
{
    if (options->text)
        return g_strdup("query");
    g_autofree char *name = g_path_get_basename(options->arguments[index]);
    for (size_t i = 0; i < options->n_arguments; i++) {
        g_autofree char *other = g_path_get_basename(options->arguments[i]);
        if (i != index && strcmp(name, other) == 0)
            return g_strdup(options->arguments[index]);
    }
    return g_steal_pointer(&name);
}

static RhoComparison *compare(App *app, GError **error)
{
    g_autoptr(GPtrArray) queries = read_queries(app, error);
    if (!queries || !app_load(app, error))
        return NULL;
    g_autoptr(RhoComparison) comparison =
        rho_comparison_new(app->data, app->rules, app->task, error);
    g_autoptr(RhoQueryOptions) options = rho_query_options_new();
    rho_query_options_set_read_files(options, true);
    for (size_t i = 0; comparison && i < queries->len; i++) {
        g_autofree char *name = name_of_query(&app->options, i);
        if (!rho_comparison_add(comparison, name, queries->pdata[i], options, app->task, error))
            return NULL;
    }
    return g_steal_pointer(&comparison);
}

static bool write_report(const RhoComparison *comparison, RhoReport report, Output *output,
                         GError **error)
{
    g_autofree char *text = rho_comparison_report(comparison, report);
    return output_write(output, text, strlen(text), error) && output_commit(output, error);
}

static bool run(App *app, GError **error)
{
    g_autofree char *format = NULL;
    g_autofree char *chart_path = NULL;
    const GOptionEntry own[] = {
        TEXT_OPTION("format", 'f', &format, "table (default) or json", "FORMAT"),
        TEXT_OPTION("chart", 0, &chart_path, "Draw the times as a chart", "FILE.svg"),
        {NULL},
    };
    RhoReport report;
    if (!app_start(app, own, error) || !output_choose_report(format, &report, error))
        return false;
    app->strategy = RHO_STRATEGY_REWRITE;
    g_autoptr(Output) chart = chart_path ? output_open(chart_path, error) : NULL;
    g_autoptr(Output) output = chart || !chart_path ? output_open(NULL, error) : NULL;
    g_autoptr(RhoComparison) comparison = output ? compare(app, error) : NULL;
    if (!comparison)
        return false;
    console_clear(&app->console);
    if (!rho_comparison_agrees(comparison))
        app->status = STATUS_DIFFERENCE;
    return (!chart || write_report(comparison, RHO_REPORT_SVG, chart, error)) &&
           write_report(comparison, report, output, error);
}

const Command compare_command = {
    {
        .name = "compare",
        .arguments = "QUERY_FILE...",
        .summary = "Run queries by rewriting and on the closure, check the rows, and time both",
        .example = "rhopath compare -d zoo.ttl --chart times.svg animals.rq",
        .groups = OPTIONS_INPUT | OPTIONS_RULES | OPTIONS_QUERY | OPTIONS_LIMITS,
    },
    run,
};
