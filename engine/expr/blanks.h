/* The blank nodes of BNODE("label"), which are one node for each label and solution (SPARQL 1.1,
 * section 17.4.2.9).
 *
 * The expressions of one SELECT clause, or of adjacent BINDs, see the same solution and share a
 * scope. They must be evaluated on the same batches: a solution is known by its row. */
#pragma once

#include "engine/algebra/query.h"
#include "engine/rdf/dict.h"

typedef struct BlankScopes BlankScopes;
typedef struct BlankScope BlankScope;

/* These live as long as the arena. */
BlankScopes *blank_scopes_new(Arena *arena, const Query *query);

/* The view of its scope that one whole expression has. */
BlankScope *blank_scopes_enter(BlankScopes *scopes, const Expr *expr);

/* Call it before each batch. If this expression has already run on the current batch of its scope,
 * a new batch begins. */
void blank_scope_begin_batch(BlankScope *scope);

Id blank_scope_node(BlankScope *scope, size_t row, Span label, Dict *terms, Budget *budget);
