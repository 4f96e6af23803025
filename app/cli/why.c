/* rhopath why */
#include "app/cli/app.h"
#include "app/cli/output.h"

static bool run(App *app, GError **error)
{
    g_autofree char *format = NULL;
    const GOptionEntry own[] = {
        TEXT_OPTION("format", 'f', &format, "table (default), which is a tree, or json", "FORMAT"),
        {NULL},
    };
    RhoReport report;
    if (!app_start(app, own, error) || !output_choose_report(format, &report, error))
        return false;
    if (app->options.n_arguments != 1 && app->options.n_arguments != 3)
        return usage_error(error, "expected a triple: 'SUBJECT PREDICATE OBJECT'");
    app->strategy = RHO_STRATEGY_CLOSURE;
    if (!app_open_reasoner(app, error))
        return false;
    g_autofree char *triple = g_strjoinv(" ", app->options.arguments);
    g_autoptr(RhoProof) proof = rho_reasoner_prove(app->reasoner, triple, app->task, error);
    if (!proof)
        return false;
    console_step(&app->console, "prove", "%zu steps", rho_proof_n_steps(proof));
    g_autofree char *text =
        report == RHO_REPORT_JSON ? rho_proof_to_json(proof) : rho_proof_to_text(proof);
    console_clear(&app->console);
    return output_text(NULL, text, error);
}

const Command why_command = {
    {
        .name = "why",
        .arguments = "'SUBJECT PREDICATE OBJECT'",
        .summary = "Print the proof of a triple",
        .example = "rhopath why -d zoo.ttl ':pip a :Animal'",
        .groups = OPTIONS_INPUT | OPTIONS_RULES | OPTIONS_LIMITS,
    },
    run,
};
