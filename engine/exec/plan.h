/* The physical planner: turns logical operators into a pipeline, in one pass over the tree.
 *
 * It uses sideways information passing (SIP): the rows that the pipeline has so far are passed
 * into the next operator wherever that keeps its solutions (LogicalOp.sip_unsafe), so that
 * patterns are looked up and not scanned. Any other operator is evaluated by itself and hash
 * joined; a subquery, where that is sound, only for the keys that arrive.
 *
 *   ?x a :C { ?x :p ?y } UNION { ?x :q ?y }      each ?x is looked up in both branches
 *   ?x a :C { SELECT ?x { ?x :p ?y } LIMIT 5 }   LIMIT blocks SIP: a hash join */
#pragma once

#include "engine/exec/operators.h"

/* Appends operators, after which the pipeline gives the join of its former rows with the solutions
 * of `node`, in the variables of `needed`. The former rows must still have all that `node`
 * mentions.
 */
void plan_join_onto(Pipeline *pipeline, LogicalOp *node, VarSet needed);

/* Appends a filter. */
void plan_conjunct(Pipeline *pipeline, const LogicalExpr *conjunct, VarSet visible, VarSet needed);

/* plan_join_onto() for `node` as a join, and then the conjuncts of `filter`, which may be NULL. For
 * them, a column that is not in `visible` is unbound. */
void plan_join(Pipeline *pipeline, LogicalOp *node, const LogicalOp *filter, VarSet visible,
               VarSet needed);
