/* An evaluator for one expression, with terms written as SPARQL writes them. */
#pragma once

#include "engine/expr/evaluate.h"
#include "tests/support/main.h"

typedef struct {
    Prefixes *prefixes; /* The standard ones, fn:, math:, afn:, and : for the base,
                           http://example.org/. */
    Query *query;
    const Expr *expr;
    Dict *terms;
    Budget *budget;
    Evaluator *evaluator;
    Program *program; /* NULL if it was refused, with the reason in `error`. */
    GError *error;
    GString *text;
} Fixture;

Fixture fixture_new(const char *expression);
Fixture fixture_new_limited(const char *expression, size_t max_bytes);
void fixture_clear(Fixture *fixture);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Fixture, fixture_clear)

/* The id of a constant expression's value; NO_ID for "error". */
Id fixture_term(Fixture *fixture, const char *expression);

/* The term in short, or "error". The text lasts until the next call. */
const char *fixture_show(Fixture *fixture, Id id);

/* Columns in which ?a and ?b have these values. Free them with g_free(). */
const Id **fixture_columns(const Fixture *fixture, const Id *a, const Id *b);
