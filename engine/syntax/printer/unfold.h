/* Paths into graph patterns, as far as a dialect needs it.
 *
 * What the dialect has a notation for stays a path. Around that, a sequence becomes a join, an
 * alternative a union, a step a triple pattern and a test a filter or a further pattern, all under
 * a SELECT DISTINCT, since a path matches each pair once. Only a repetition cannot be taken apart.
 *
 * Example, for SPARQL: `?x edge/next::dom ?c` becomes
 * `{ SELECT DISTINCT ?x ?c { ?x ?p ?o . ?p dom ?c } }`. */
#pragma once

#include "engine/syntax/printer/printer.h"

/* The query takes new variables and operators; refusals go to the printer. */
typedef struct {
    Printer *printer;
    Query *query;
    Arena *arena;
    GHashTable *constraints; /* From a test to the TEST_PATTERN that was made of it. */
} Unfolder;

void unfold_query(Printer *printer, Query *query);

/* unfold.c, for unfold_test.c */

/* Where a path of length zero must match. With the last two, other patterns see to it that the
 * term is in the graph, so it does no harm to match more. */
typedef enum {
    ON_SPARQL_TERMS, /* A constant end; between variables, each node. */
    ON_ALL_TERMS,
    ON_SOME_TERM,
    ON_SOME_NODE,
} Domain;

/* It may match a pair more than once, and binds new variables too. */
Op *unfold_path(Unfolder *unfolder, VarOrTerm s, const Path *path, VarOrTerm o, Domain domain);
Op *unfold_copy(Unfolder *unfolder, const Op *pattern);
VarOrTerm unfolder_new_slot(Unfolder *unfolder, const char *name);

/* unfold_test.c */

/* Patterns to join, and filters on their join. */
typedef struct {
    Unfolder *unfolder;
    GPtrArray *patterns, *filters;
} Conjunction;

Conjunction conjunction_new(Unfolder *unfolder);
void conjunction_clear(Conjunction *conjunction);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Conjunction, conjunction_clear)

void conjunction_join(Conjunction *conjunction, Op *pattern);
Op *conjunction_pattern(const Conjunction *conjunction);

/* These demand that a term of the graph, which some other pattern binds, passes a test, or that
 * `path` can stay on it. */
void conjunction_test(Conjunction *conjunction, VarOrTerm term, const Test *test);
void conjunction_stay(Conjunction *conjunction, VarOrTerm term, const Path *path);

/* FILTER EXISTS. */
void conjunction_exists(Conjunction *conjunction, Op *pattern);

/* prepare.c */

/* The path with nested tests for its constraints, where that helps the dialect to write it. */
const Path *prepare_path(Unfolder *unfolder, const Path *path);

/* The path with a constraint for each test that PSPARQL has no sign for. */
const Path *constrain_path(Unfolder *unfolder, const Path *path);

/* A trace and a total belong to a whole path, which then cannot be taken apart. Returns whether the
 * pattern, which has a route, is such a one, and so is ready or refused. */
bool prepare_route(Unfolder *unfolder, Op *op);
