/* rhopath query */
#include "app/cli/app.h"
#include "app/cli/output.h"

typedef struct {
    char *format, *output;
    gboolean explain, no_optimiser;
} QuerySettings;

static void clear_settings(QuerySettings *settings)
{
    g_free(settings->format);
    g_free(settings->output);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(QuerySettings, clear_settings)

static RhoResults *start_query(App *app, const RhoQuery *query, const QuerySettings *settings,
                               GError **error)
{
    g_autoptr(RhoQueryOptions) options = rho_query_options_new();
    rho_query_options_set_read_files(options, true);
    rho_query_options_allow_any_service(options, true);
    rho_query_options_set_profile(options, settings->explain);
    rho_query_options_set_optimiser(options, !settings->no_optimiser);
    RhoResults *results = rho_reasoner_query(app->reasoner, query, options, app->task, error);
    bool rewrites = rho_reasoner_strategy(app->reasoner) == RHO_STRATEGY_REWRITE;
    if (results)
        console_step(&app->console, rewrites ? "rewrite" : "closure",
                     "%" G_GUINT64_FORMAT " triples added under %s",
                     rho_reasoner_n_inferred(app->reasoner), rho_rules_name(app->rules));
    return results;
}

static void suggest(App *app, const RhoResults *results)
{
    g_autofree char *suggestions = rho_results_suggest(results);
    g_auto(GStrv) lines = g_strsplit(suggestions ? suggestions : "", "\n", -1);
    for (char **line = lines; *line && **line; line++)
        console_note(*line, 0, &app->console);
}

static bool answer(App *app, const QuerySettings *settings, GError **error)
{
    g_autoptr(RhoQuery) query = app_read_query(app, error);
    if (!query)
        return false;
    RhoForm form = rho_query_form(query);
    bool graph = form == RHO_FORM_CONSTRUCT || form == RHO_FORM_DESCRIBE;
    RhoFormat format;
    if (!output_choose_format(settings->format, settings->output, graph, false, &app->console,
                              &format, error))
        return false;
    g_autoptr(Output) output = output_open(settings->output, error);
    if (!output || !app_open_reasoner(app, error))
        return false;
    g_autoptr(RhoResults) results = start_query(app, query, settings, error);
    if (!results || !rho_results_set_format(results, format, error))
        return false;

    bool complete = output_results(output, results, &app->console, error);
    uint64_t count = rho_results_count(results);
    console_step(&app->console, "query", "%" G_GUINT64_FORMAT " %s", count,
                 graph ? "triples" : "rows");
    if (complete && count == 0 && !app->options.quiet)
        suggest(app, results);
    if (settings->explain) {
        g_autofree char *explanation = rho_results_explain(results, false);
        console_print(&app->console, "%s", explanation);
    }
    return complete;
}

static bool run(App *app, GError **error)
{
    g_auto(QuerySettings) settings = {0};
    const GOptionEntry own[] = {
        TEXT_OPTION("format", 'f', &settings.format,
                    "table, tsv, csv, json or xml; for graphs ttl, nt, nq, trig or rdf", "FORMAT"),
        TEXT_OPTION("output", 'o', &settings.output, "Write to a file", "FILE"),
        FLAG_OPTION("explain", 0, &settings.explain,
                    "Print the rewritten query and the plan on standard error"),
        FLAG_OPTION("no-optimiser", 0, &settings.no_optimiser,
                    "Evaluate the query as it is written"),
        {NULL},
    };
    return app_start(app, own, error) && answer(app, &settings, error);
}

const Command query_command = {
    {
        .name = "query",
        .arguments = "QUERY_FILE",
        .summary = "Answer a query, with reasoning",
        .example = "rhopath query -d zoo.ttl -e 'SELECT ?x { ?x a :Animal }'",
        .groups =
            OPTIONS_INPUT | OPTIONS_ENDPOINT | OPTIONS_REASONING | OPTIONS_QUERY | OPTIONS_LIMITS,
    },
    run,
};
