/* A small graph, with the schema, that queries run on under the theory's rules. */
#pragma once

#include "engine/exec/cursor.h"
#include "rewrite/containment/problem.h"

typedef struct World World;

/* `triples` has three ids for each. So has `inert`, or is NULL: they join the closure and take no
 * part in it. Returns NULL if the budget fails. */
World *world_new(const Theory *theory, const IdVec *triples, const IdVec *inert, RuleChoice rules);
void world_free(World *world);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(World, world_free)

/* Hears a row: a term or NULL for each column, valid during the call. Returns whether to go on. */
typedef bool (*RowFunc)(void *data, const char *const *row);

/* Runs a SELECT or ASK query. A failure fails the budget. */
void world_query(const World *world, const Query *query, RowFunc func, void *data);

/* What the theory says of one predicate. */

/* The predicates that each of its triples holds for, itself included, and then NULL. */
const Symbol *predicate_above(Problem *problem, Symbol predicate);
bool predicate_is_transitive(Problem *problem, Symbol predicate);
