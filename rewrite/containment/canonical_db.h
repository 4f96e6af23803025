/* A canonical database: a small graph together with the schema, which answers queries under the
 * theory's rules. It rewrites each query if the rules allow that, and otherwise chases the graph
 * (computes its closure) once. So it costs one reading of the schema, or one closure.
 *
 * Example: with `:p rdfs:subPropertyOf :q`, the database {a :p b} has a row for `?x :q ?y`. */
#pragma once

#include "engine/exec/cursor.h"
#include "rewrite/containment/problem.h"

typedef struct CanonicalDb CanonicalDb;

/* `triples` has three ids for each triple. So has `unchased`, which may be NULL: those triples are
 * added after the chase, and fire no rule. Returns NULL if the budget fails. */
CanonicalDb *canonical_db_new(const Theory *theory, const IdVec *triples, const IdVec *unchased,
                              RuleChoice rules);
void canonical_db_free(CanonicalDb *db);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CanonicalDb, canonical_db_free)

/* Receives a row: a term or NULL for each column, valid during the call. Returns whether to
 * continue. */
typedef bool (*CanonicalRowFunc)(void *data, const char *const *row);

/* Runs a SELECT or ASK query. A failure fails the budget. */
void canonical_db_query(const CanonicalDb *db, const Query *query, CanonicalRowFunc func,
                        void *data);

/* ---- What the theory entails about one predicate ---- */

/* Its super-properties, itself included; NULL-terminated. */
const Symbol *predicate_super_properties(ContainmentProblem *problem, Symbol predicate);
bool predicate_is_transitive(ContainmentProblem *problem, Symbol predicate);
