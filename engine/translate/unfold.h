/* Path unfolding: rewrites a path as graph patterns, as far as the target dialect needs it.
 *
 * What the dialect has syntax for stays a path. Around that, a sequence becomes a join, an
 * alternative a union, a step a triple pattern and a test a filter or a further pattern, all under
 * a SELECT DISTINCT, since a path matches each pair once. A repetition cannot be unfolded, so one
 * that the dialect lacks is refused. Where the dialect's zero-length paths match other terms than
 * the query's, a nullable path is first split into its zero-length and its non-empty part.
 *
 * The result is linear in the size of the path, but each such split may multiply it by the path's
 * depth. The three files that share this header recurse into each other, since tests nest paths.
 *
 * Example, for SPARQL: `?x edge/next::dom ?c` becomes
 * `{ SELECT DISTINCT ?x ?c { ?x ?p ?o . ?p dom ?c } }`. */
#pragma once

#include "engine/algebra/path_parts.h"
#include "engine/algebra/scope.h"
#include "engine/translate/dialect.h"

typedef struct {
    Query *query; /* Takes the new variables. */
    Arena *arena;
    const PathLanguage *target;
    PatternPrinter *print;
    GHashTable *constraints; /* From a test to the TEST_PATTERN that was made of it. */
    GError *error;           /* The first one. */
} Unfolder;

/* unfold.c */

enum {
    UNFOLD_MAX_VARIABLES = 1000000
};

/* Fails with "DIALECT cannot express WHAT", unless the target is ALL_PATHS. */
void unfolder_refuse(Unfolder *unfolder, const char *what);

/* The same, for what the dialect could express without reasoning: adds RHO_REMEDY_NO_RULES. */
void unfolder_refuse_inferred(Unfolder *unfolder, const char *what);

/* Unfolds one operator in place. A visitor for op_walk(), whose `data` is the Unfolder. */
void unfold_op(Op *op, void *data);

/* The terms that a zero-length path must match. With the last two, other patterns ensure that the
 * term is in the graph, so it does no harm to match more. */
typedef enum {
    ON_SPARQL_TERMS, /* A constant end; between variables, each node. */
    ON_ALL_TERMS,
    ON_SOME_TERM,
    ON_SOME_NODE,
} ZeroLengthDomain;

/* It may match a pair more than once, and binds new variables too. */
Op *unfold_path(Unfolder *unfolder, VarOrTerm s, const Path *path, VarOrTerm o,
                ZeroLengthDomain domain);
Op *unfold_copy(Unfolder *unfolder, const Op *pattern);
VarOrTerm unfolder_new_variable(Unfolder *unfolder, const char *name);

/* conjunction.c */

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
 * `path` has a zero-length match on it. */
void conjunction_test(Conjunction *conjunction, VarOrTerm term, const Test *test);
void conjunction_zero_length(Conjunction *conjunction, VarOrTerm term, const Path *path);

/* FILTER EXISTS. */
void conjunction_exists(Conjunction *conjunction, Op *pattern);

/* constraints.c */

/* The path with nested tests for its constraints, where that helps the dialect to write it. */
const Path *prepare_path(Unfolder *unfolder, const Path *path);

/* The path with a constraint for each test that PSPARQL has no syntax for. */
const Path *constrain_path(Unfolder *unfolder, const Path *path);

/* A path variable or an aggregate belongs to a whole stateful path, which then cannot be unfolded.
 * Returns whether the pattern has one; if so, it is now either in the target dialect or refused. */
bool prepare_stateful_path(Unfolder *unfolder, Op *op);
