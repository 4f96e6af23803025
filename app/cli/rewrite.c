/* rhopath rewrite */
#include "app/cli/app.h"
#include "app/cli/output.h"

static bool run(App *app, GError **error)
{
    g_autofree char *target = NULL;
    const GOptionEntry own[] = {
        TEXT_OPTION("to", 0, &target, "The dialect to print (default: the query's)", "NAME"),
        {NULL},
    };
    RhoDialect to = RHO_DIALECT_SPARQL;
    if (!app_start(app, own, error) || (target && !rho_dialect_from_name(target, &to, error)))
        return false;
    if (app->strategy == RHO_STRATEGY_CLOSURE)
        return usage_error(error, "-s closure rewrites nothing; see 'rhopath closure'");
    app->strategy = RHO_STRATEGY_REWRITE;

    g_autoptr(RhoQuery) query = app_read_query(app, error);
    if (!query || !app_open_reasoner(app, error))
        return false;
    g_autofree char *text = rho_reasoner_rewrite(
        app->reasoner, query, target ? to : rho_query_dialect(query), app->task, error);
    console_clear(&app->console);
    return text && output_text(NULL, text, error);
}

const Command rewrite_command = {
    {
        .name = "rewrite",
        .arguments = "QUERY_FILE",
        .summary = "Print a query that needs no reasoning to give the same rows",
        .example = "rhopath rewrite --to nsparql -e 'SELECT * { ?x a ?class }'",
        .groups =
            OPTIONS_SCHEMA | OPTIONS_ENDPOINT | OPTIONS_REASONING | OPTIONS_QUERY | OPTIONS_LIMITS,
    },
    run,
};
