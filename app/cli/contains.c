/* rhopath contains */
#include "app/cli/app.h"
#include "app/cli/output.h"

#include <rhopath/containment.h>

/* A file's name may hold a line break, which would end a comment. */
static void append_name(GString *text, const char *name)
{
    for (const char *c = name; *c; c++)
        g_string_append_c(text, g_ascii_iscntrl(*c) ? '?' : *c);
}

/* After the first line comes Turtle, so that `tail -n +2` is a file to query. */
static char *describe(const RhoContainment *found, const char *left, const char *right)
{
    if (rho_containment_answer(found) == RHO_CONTAINED_YES)
        return g_strdup("yes\n");
    if (rho_containment_answer(found) == RHO_CONTAINED_UNKNOWN)
        return g_strdup_printf("unknown\n# In the way: %s.\n", rho_containment_reason(found));
    const char *graph = rho_containment_graph(found);
    const char *row = rho_containment_row(found);
    GString *text = g_string_new("no\n# On the graph below, ");
    append_name(text, left);
    g_string_append(text, " has a row that ");
    append_name(text, right);
    g_string_append_printf(text, " lacks:\n#   %s\n%s", *row ? row : "(no bindings)",
                           *graph ? graph : "# (no triples)\n");
    return g_string_free(text, FALSE);
}

static bool run(App *app, GError **error)
{
    gboolean equivalent = FALSE;
    const GOptionEntry own[] = {
        FLAG_OPTION("equivalent", 0, &equivalent, "Check both directions"),
        {NULL},
    };
    if (!app_start(app, own, error))
        return false;
    if (app->options.n_arguments != 2)
        return usage_error(error, "expected two query files");
    char **names = app->options.arguments;
    g_autoptr(RhoQuery) left = app_read_query_file(app, names[0], error);
    g_autoptr(RhoQuery) right = left ? app_read_query_file(app, names[1], error) : NULL;
    if (!right || !app_open_reasoner(app, error))
        return false;

    g_autoptr(RhoContainment) forward =
        rho_reasoner_contains(app->reasoner, left, right, app->task, error);
    if (!forward)
        return false;
    bool check_converse = equivalent && rho_containment_answer(forward) != RHO_CONTAINED_NO;
    g_autoptr(RhoContainment) converse =
        check_converse ? rho_reasoner_contains(app->reasoner, right, left, app->task, error) : NULL;
    if (check_converse && !converse)
        return false;
    g_autofree char *text = converse && rho_containment_answer(converse) != RHO_CONTAINED_YES
                                ? describe(converse, names[1], names[0])
                                : describe(forward, names[0], names[1]);
    console_clear(&app->console);
    return output_text(NULL, text, error);
}

const Command contains_command = {
    {
        .name = "contains",
        .arguments = "QUERY_FILE QUERY_FILE",
        .summary = "Tell whether each row of the first query is always a row of the second",
        .example = "rhopath contains --schema zoo.ttl old.rq new.rq",
        .groups = OPTIONS_SCHEMA | OPTIONS_RULES | OPTIONS_DIALECT | OPTIONS_LIMITS,
    },
    run,
};
