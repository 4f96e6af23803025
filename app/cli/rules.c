/* rhopath rules */
#include "app/cli/app.h"
#include "app/cli/output.h"

static bool describe(GString *out, const char *name_or_path, GError **error)
{
    g_autoptr(RhoRules) rules = rho_rules_load(name_or_path, error);
    g_autoptr(RhoReasoner) reasoner =
        rules ? rho_reasoner_new(NULL, rules, RHO_STRATEGY_AUTO, error) : NULL;
    if (!reasoner)
        return false;
    bool rewrites = rho_reasoner_strategy(reasoner) == RHO_STRATEGY_REWRITE;
    g_autofree char *description = g_strdup(rho_rules_description(rules));
    g_string_append_printf(out, "%-14s %3zu %-5s  %s  %s\n", rho_rules_name(rules),
                           rho_rules_count(rules), rho_rules_count(rules) == 1 ? "rule" : "rules",
                           rewrites ? "rewrite" : "closure",
                           g_strstrip(g_strdelimit(description, "\n", ' ')));
    return true;
}

static bool describe_shipped(GString *out, GError **error)
{
    for (size_t i = 0; rho_rules_shipped_name(i); i++)
        if (!describe(out, rho_rules_shipped_name(i), error))
            return false;
    return true;
}

static bool run(App *app, GError **error)
{
    if (!app_start(app, NULL, error))
        return false;
    if (app->options.n_arguments > 1)
        return usage_error(error, "expected at most one rule set");
    const char *name = app->options.n_arguments ? app->options.arguments[0] : NULL;
    if (name && rho_rules_shipped_text(name))
        return output_text(NULL, rho_rules_shipped_text(name), error);
    g_autoptr(GString) out = g_string_new(NULL);
    return (name ? describe(out, name, error) : describe_shipped(out, error)) &&
           output_text(NULL, out->str, error);
}

const Command rules_command = {
    {
        .name = "rules",
        .arguments = "[NAME | FILE.yaml]",
        .summary = "List the shipped rule sets, print one, or check a file of rules",
        .example = "rhopath rules rhodf > mine.yaml",
    },
    run,
};
