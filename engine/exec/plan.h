/* Turns nodes into stages.
 *
 * The rows that a pipeline has so far are passed sideways into an operator wherever that keeps the
 * solutions (Node.fragile), so that patterns are looked up and not scanned. Any other operator runs
 * on its own, and is hash joined; a subquery, where that is sound, only for the keys that come. */
#pragma once

#include "engine/exec/stages.h"

/* Appends stages, after which the pipeline gives the join of its former rows with the solutions of
 * `node`, in the variables of `needed`. The former rows must still have all that `node` mentions.
 */
void plan_join_onto(Pipeline *pipeline, Node *node, Vars needed);

/* The rows that joining with `node` would leave. */
double plan_estimate(const Pipeline *pipeline, Node *node);

/* Whether the variable has a value after the last stage, at least in some rows. */
bool plan_is_bound(const Pipeline *pipeline, Var var);

/* plan_join_onto() for a node with no inputs, by lookups whatever they cost. */
void plan_leaf(Pipeline *pipeline, Node *node, Vars needed);

/* Appends a filter. */
void plan_clause(Pipeline *pipeline, const Clause *clause, Vars visible, Vars needed);

/* plan_join_onto() for `node` as a join, and then the clauses of `filter`, which may be NULL. For
 * them, a column that is not in `visible` is unbound. */
void plan_join(Pipeline *pipeline, Node *node, const Node *filter, Vars visible, Vars needed);
