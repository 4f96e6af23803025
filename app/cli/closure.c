/* rhopath closure */
#include "app/cli/app.h"
#include "app/cli/output.h"

static bool write_closure(App *app, RhoTriples triples, RhoFormat format, Output *output,
                          GError **error)
{
    g_autoptr(RhoResults) results = rho_reasoner_closure(app->reasoner, triples, app->task, error);
    if (!results)
        return false;
    console_step(&app->console, "closure", "%" G_GUINT64_FORMAT " triples added under %s",
                 rho_reasoner_n_inferred(app->reasoner), rho_rules_name(app->rules));
    if (!rho_results_set_format(results, format, error) ||
        !output_results(output, results, &app->console, error))
        return false;
    console_step(&app->console, "write", "%" G_GUINT64_FORMAT " triples",
                 rho_results_count(results));
    return true;
}

static bool run(App *app, GError **error)
{
    g_autofree char *name = NULL;
    g_autofree char *path = NULL;
    gboolean inferred_only = FALSE;
    const GOptionEntry own[] = {
        FLAG_OPTION("inferred-only", 0, &inferred_only, "Leave out the loaded triples"),
        TEXT_OPTION("format", 'f', &name, "ttl, nt, nq, trig or rdf", "FORMAT"),
        TEXT_OPTION("output", 'o', &path, "Write to a file", "FILE"),
        {NULL},
    };
    RhoFormat format;
    if (!app_start(app, own, error) ||
        !output_choose_format(name, path, true, false, NULL, &format, error))
        return false;
    app->strategy = RHO_STRATEGY_CLOSURE;
    g_autoptr(Output) output = output_open(path, error);
    if (!output || !app_open_reasoner(app, error))
        return false;
    bool quads = rho_data_n_named_graphs(app->data) > 0;
    return output_choose_format(name, path, true, quads, &app->console, &format, error) &&
           write_closure(app, inferred_only ? RHO_TRIPLES_INFERRED : RHO_TRIPLES_ALL, format,
                         output, error);
}

const Command closure_command = {
    {
        .name = "closure",
        .arguments = "",
        .summary = "Write every triple that follows from the data",
        .example = "rhopath closure -d zoo.ttl --inferred-only -f ttl",
        .groups = OPTIONS_INPUT | OPTIONS_RULES | OPTIONS_LIMITS,
    },
    run,
};
