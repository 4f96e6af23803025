#include "tests/syntax/fixture.h"

static RhoReasoner *reasoner_of(const RhoData *data, const RhoRules *rules, RhoStrategy strategy)
{
    g_autoptr(GError) error = NULL;
    RhoReasoner *reasoner = rho_reasoner_new(data, rules, strategy, &error);
    ASSERT_NO_ERROR(error);
    return reasoner;
}

Fixture *fixture_new(const char *trig, const char *rules)
{
    Fixture *fixture = g_new(Fixture, 1);
    *fixture = (Fixture){
        .text = g_strdup(trig),
        .data = data_from_text(trig, NULL),
        .no_data = data_from_text("", NULL),
        .rules = rho_rules_load(rules, NULL),
        .no_rules = rho_rules_load("none", NULL),
    };
    fixture->rewriting = reasoner_of(fixture->data, fixture->rules, RHO_STRATEGY_AUTO);
    fixture->closing = reasoner_of(fixture->data, fixture->rules, RHO_STRATEGY_CLOSURE);
    fixture->plain = reasoner_of(fixture->data, fixture->no_rules, RHO_STRATEGY_AUTO);
    fixture->schemaless = reasoner_of(fixture->no_data, fixture->rules, RHO_STRATEGY_AUTO);
    return fixture;
}

void fixture_free(Fixture *fixture)
{
    rho_reasoner_free(fixture->rewriting);
    rho_reasoner_free(fixture->closing);
    rho_reasoner_free(fixture->plain);
    rho_reasoner_free(fixture->schemaless);
    rho_rules_free(fixture->rules);
    rho_rules_free(fixture->no_rules);
    rho_data_free(fixture->data);
    rho_data_free(fixture->no_data);
    g_free(fixture->text);
    g_free(fixture);
}

static RhoQuery *parse(RhoDialect dialect, const char *query)
{
    g_autoptr(RhoParser) parser = rho_parser_new();
    rho_parser_set_dialect(parser, dialect);
    g_autofree char *text = g_strconcat(TEST_PROLOGUE, query, NULL);
    g_autoptr(GError) error = NULL;
    RhoQuery *parsed = rho_parser_read_text(parser, "<query>", text, strlen(text), &error);
    if (!parsed)
        ck_abort_msg("%s\nin\n%.1500s", error->message, query);
    return parsed;
}

char *rows_of(const RhoReasoner *reasoner, RhoDialect dialect, const char *query, bool optimiser)
{
    g_autoptr(RhoQuery) parsed = parse(dialect, query);
    g_autoptr(RhoQueryOptions) options = rho_query_options_new();
    rho_query_options_set_optimiser(options, optimiser);
    g_autoptr(GError) error = NULL;
    g_autoptr(RhoResults) results = rho_reasoner_query(reasoner, parsed, options, NULL, &error);
    if (!results)
        ck_abort_msg("%s\nin\n%.1500s", error->message, query);
    return results_text(results);
}

char *printed(const RhoReasoner *reasoner, RhoDialect dialect, const char *query, RhoDialect to)
{
    g_autoptr(RhoQuery) parsed = parse(dialect, query);
    g_autoptr(GError) error = NULL;
    char *text = rho_reasoner_rewrite(reasoner, parsed, to, NULL, &error);
    if (!text && error->code != RHO_ERROR_UNSUPPORTED)
        ck_abort_msg("%s\nin\n%.1500s", error->message, query);
    return text;
}

/* `check` takes no message as long as this one can be. */
static void compare(const Fixture *fixture, const char *query, const char *variant,
                    const char *found, const char *rows)
{
    if (strcmp(found, rows) == 0)
        return;
    g_printerr("On\n%.3000s\nthe query\n%s\nas\n%s\ngives\n%sand not\n%s\n", fixture->text, query,
               variant, found, rows);
    ck_abort_msg("wrong rows");
}

void check_rows(const Fixture *fixture, RhoDialect dialect, const char *query, const char *rows)
{
    g_autofree char *rewritten = rows_of(fixture->rewriting, dialect, query, true);
    compare(fixture, query, "rewritten", rewritten, rows);
    g_autofree char *unoptimised = rows_of(fixture->rewriting, dialect, query, false);
    compare(fixture, query, "rewritten, without the optimiser", unoptimised, rows);
    g_autofree char *closed = rows_of(fixture->closing, dialect, query, true);
    compare(fixture, query, "run on the closure", closed, rows);
}

/* A result with no columns may come back with one that is never bound. */
bool check_text(const Fixture *fixture, const RhoReasoner *reasoner, const char *query,
                RhoDialect to, char *text, const char *rows)
{
    g_autofree char *owned = text;
    if (!text)
        return false;
    g_autofree char *found = rows_of(reasoner, to, text, true);
    g_autoptr(GString) plain = g_string_new(found);
    if (rows[0] == '\n')
        g_string_replace(plain, "-", "", 0);
    compare(fixture, query, text, plain->str, rows);
    return true;
}

void check_printed(const Fixture *fixture, RhoDialect dialect, const char *query, const char *rows,
                   PrintCounts *counts)
{
    for (RhoDialect to = 0; to < (RhoDialect)N_DIALECTS; to++) {
        counts->translated[to] += check_text(fixture, fixture->closing, query, to,
                                             printed(fixture->plain, dialect, query, to), rows);
        counts->rewritten[to] += check_text(fixture, fixture->plain, query, to,
                                            printed(fixture->schemaless, dialect, query, to), rows);
    }
}
