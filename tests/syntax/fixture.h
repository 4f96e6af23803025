/* Runs and prints queries in any dialect, through the public interface. */
#pragma once

#include "tests/support/cases.h"
#include "tests/support/main.h"

/* What every query here may take as declared. */
#define TEST_PROLOGUE "PREFIX : <http://example.org/> PREFIX ex: <http://example.org/>\n"

enum {
    N_DIALECTS = RHO_DIALECT_RPL + 1
};

/* One dataset under one rule set by both strategies, and under no rules. */
typedef struct {
    char *text;
    RhoData *data, *no_data;
    RhoRules *rules, *no_rules;
    RhoReasoner *rewriting, *closing, *plain;
    RhoReasoner *schemaless; /* For printing a rewriting that walks the hierarchy. */
} Fixture;

Fixture *fixture_new(const char *trig, const char *rules);
void fixture_free(Fixture *fixture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Fixture, fixture_free)

/* The rows as results_text() gives them. Fails the test on any error. */
char *rows_of(const RhoReasoner *reasoner, RhoDialect dialect, const char *query, bool optimiser);

/* What the reasoner rewrites the query to, or NULL if `to` cannot express that. */
char *printed(const RhoReasoner *reasoner, RhoDialect dialect, const char *query, RhoDialect to);

/* Checks that the query gives `rows` by both strategies, with and without the optimiser. */
void check_rows(const Fixture *fixture, RhoDialect dialect, const char *query, const char *rows);

/* Checks the rows of `text`, which is `query` as printed in `to`, and frees it. Returns false, and
 * checks nothing, for NULL. */
bool check_text(const Fixture *fixture, const RhoReasoner *reasoner, const char *query,
                RhoDialect to, char *text, const char *rows);

/* Checks the same of the query translated to each dialect, and of its rewriting in each, run with
 * no rules. Adds one to `translated[to]` and `rewritten[to]` for each that is not refused. */
typedef struct {
    int translated[N_DIALECTS], rewritten[N_DIALECTS];
} PrintCounts;

void check_printed(const Fixture *fixture, RhoDialect dialect, const char *query, const char *rows,
                   PrintCounts *counts);
