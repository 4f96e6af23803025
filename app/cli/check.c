/* rhopath check */
#include "app/cli/app.h"
#include "app/cli/output.h"

#include <rhopath/check.h>

static bool fails(const RhoCheck *check, bool strict)
{
    return rho_check_count(check, RHO_FINDING_CONTRADICTION) ||
           (strict && (rho_check_count(check, RHO_FINDING_EMPTY_CLASS) ||
                       rho_check_count(check, RHO_FINDING_IGNORED)));
}

static bool run(App *app, GError **error)
{
    g_autofree char *format = NULL;
    g_autofree char *limit_text = NULL;
    gboolean proofs = FALSE, strict = FALSE;
    const GOptionEntry own[] = {
        FLAG_OPTION("proofs", 0, &proofs, "Prove the facts of each contradiction"),
        FLAG_OPTION("strict", 0, &strict, "Also fail on empty classes and ignored axioms"),
        TEXT_OPTION("limit", 0, &limit_text,
                    "List at most N contradictions (default: 1000; 0 for all)", "N"),
        TEXT_OPTION("format", 'f', &format, "table (default) or json", "FORMAT"),
        {NULL},
    };
    RhoReport report;
    if (!app_start(app, own, error) || !output_choose_report(format, &report, error))
        return false;
    guint64 limit = RHO_CHECK_DEFAULT_LIMIT;
    if (limit_text && !g_ascii_string_to_unsigned(limit_text, 10, 0, G_MAXSIZE, &limit, NULL))
        return usage_error(error, "--limit takes a whole number, not '%s'", limit_text);
    Options *options = &app->options;
    options->rules = options->rules ? options->rules : "owl-rl";
    if (!options->data && !options->named && !options->schema && !options->endpoint)
        return usage_error(error, "there is nothing to check; give data with -d or --endpoint");
    if (!app_open_reasoner(app, error))
        return false;
    g_autoptr(RhoCheck) check = rho_reasoner_check(app->reasoner, limit, proofs, app->task, error);
    if (!check)
        return false;
    console_step(&app->console, "check", "%zu contradictions",
                 rho_check_count(check, RHO_FINDING_CONTRADICTION));
    if (fails(check, strict))
        app->status = STATUS_CONTRADICTION;
    g_autofree char *text = rho_check_report(check, report);
    console_clear(&app->console);
    return output_text(NULL, text, error);
}

const Command check_command = {
    {
        .name = "check",
        .arguments = "",
        .summary = "List contradictions, empty classes and ignored axioms, by default under owl-rl",
        .example = "rhopath check -d plant.ttl --schema ontology.owl --proofs",
        .groups = OPTIONS_INPUT | OPTIONS_ENDPOINT | OPTIONS_RULES | OPTIONS_LIMITS,
    },
    run,
};
