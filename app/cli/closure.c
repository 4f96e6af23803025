/* rhopath closure */
#include "app/cli/app.h"
#include "app/cli/output.h"

static bool write_closure(App *app, RhoTriples triples, unsigned omit, RhoFormat format,
                          Output *output, GError **error)
{
    g_autoptr(RhoResults) results =
        rho_reasoner_closure_without(app->reasoner, triples, omit, app->task, error);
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
    g_autofree char *only = NULL;
    gboolean inferred_only = FALSE, no_blank_classes = FALSE;
    const GOptionEntry own[] = {
        FLAG_OPTION("inferred-only", 0, &inferred_only, "Leave out the loaded triples"),
        TEXT_OPTION("only", 0, &only, "Write only the instances, or only the schema", "PART"),
        FLAG_OPTION("no-blank-classes", 0, &no_blank_classes,
                    "Leave out inferred triples that mention an anonymous class"),
        TEXT_OPTION("format", 'f', &name, "ttl, nt, nq, trig or rdf", "FORMAT"),
        TEXT_OPTION("output", 'o', &path, "Write to a file", "FILE"),
        {NULL},
    };
    RhoFormat format;
    if (!app_start(app, own, error) ||
        !output_choose_format(name, path, true, false, NULL, &format, error))
        return false;
    unsigned omit = no_blank_classes ? RHO_OMIT_BLANK_CLASSES : 0;
    if (only && !g_str_equal(only, "instances") && !g_str_equal(only, "schema"))
        return usage_error(error, "--only takes instances or schema, not '%s'", only);
    if (only)
        omit |= g_str_equal(only, "schema") ? RHO_OMIT_INSTANCES : RHO_OMIT_SCHEMA;
    app->strategy = RHO_STRATEGY_CLOSURE;
    g_autoptr(Output) output = output_open(path, error);
    if (!output || !app_open_reasoner(app, error))
        return false;
    bool quads = rho_data_n_named_graphs(app->data) > 0;
    return output_choose_format(name, path, true, quads, &app->console, &format, error) &&
           write_closure(app, inferred_only ? RHO_TRIPLES_INFERRED : RHO_TRIPLES_ALL, omit, format,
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
