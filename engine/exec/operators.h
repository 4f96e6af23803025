/* The physical operators. Each function appends one to a pipeline; of the variables that the
 * operator could output, it keeps those in `needed`. */
#pragma once

#include "engine/exec/join_condition.h"
#include "engine/exec/join_table.h"
#include "engine/exec/pipeline.h"
#include "engine/exec/value_scan.h"

/* Extends each row by the matches of a triple pattern or path pattern. */
Operator *index_join_operator(Pipeline *pipeline, LogicalOp *pattern, VarSet needed);

/* Lets the pipeline's first operator stop early, if that scans a pattern whose object is `key`. */
void index_join_serve_top(Pipeline *pipeline, Var key, TopK top);

/* In these three, a column that is not in `visible` counts as unbound. */
Operator *exists_operator(Pipeline *pipeline, LogicalOp *pattern, VarSet visible, bool negated,
                          VarSet needed);
Operator *filter_operator(Pipeline *pipeline, const LogicalExpr *conjunct, VarSet visible,
                          VarSet needed);
Operator *bind_operator(Pipeline *pipeline, const LogicalOp *node, VarSet visible, VarSet needed);

/* For a conjunct `?from = ?to`, which must still be tested afterwards: copies ?from to the
 * unbound ?to, in the rows where no other term could be equal to it. */
Operator *copy_key_operator(Pipeline *pipeline, const LogicalExpr *conjunct, Var from, Var to);

/* For side 0 or 1 of an equality: emits each row once for each hash key of the side's value, in
 * `key`. Rows of the two sides whose values are equal then share exactly one key. Both sides
 * number their keys in `numbers`, whose width is VALUE_KEY_WIDTH. */
Operator *value_key_operator(Pipeline *pipeline, const Equation *equality, size_t side,
                             VarSet visible, TupleTable *numbers, Var key);

typedef enum {
    JOIN_INNER,
    JOIN_MINUS,
} JoinMode;

/* Hash joins with `build`, the plan of `node`. That runs when its rows are first needed, and
 * again only if the graph or a substituted variable of `node` has changed. */
Operator *hash_join_operator(Pipeline *pipeline, Pipeline *build, const LogicalOp *node,
                             JoinMode mode, VarSet needed);

/* A hash join that is built on demand: `build` starts on the distinct join keys of the input,
 * and outputs them too. It runs once for each key; with `may_evict`, the cache is dropped when
 * it grows large, and a key may run again. `mentioned` are the variables that `build` reads. */
Operator *keyed_join_operator(Pipeline *pipeline, Pipeline *build, VarSet mentioned, bool may_evict,
                              VarSet needed);

/* Pairs each row with those rows of `build` that have its key and may satisfy `condition` with it.
 * `build` has a context of its own. It starts on distinct keys, with a tag as the last variable,
 * and must give that tag as its last variable too. */
Operator *theta_join_operator(Pipeline *pipeline, Pipeline *build, const JoinCondition *condition,
                              VarSet visible, VarSet needed);

/* A hash join with a table that the caller fills. */
Operator *table_join_operator(Pipeline *pipeline, JoinTable *table, VarSet needed);
Operator *values_operator(Pipeline *pipeline, const LogicalOp *values, VarSet needed);
Operator *service_operator(Pipeline *pipeline, const LogicalOp *node, VarSet needed);

/* The next operators run pipelines of their own on the rows that they are fed. The caller plans
 * those, which are the operator's children, to give the operator's variables. */

Operator *union_operator(Pipeline *pipeline, const LogicalOp *node, VarSet needed);

/* Its children are equivalent plans, each starting with an operator that knows its fan-out. A
 * row goes to the child in which that is least. If `heavy_keys` is not empty there is one more
 * child, for the heavy hitters: rows that bind those variables and have a large fan-out in every
 * other child. */
Operator *intersect_operator(Pipeline *pipeline, size_t n_branches, VarSet heavy_keys, VarSet bound,
                             VarSet needed);

/* Its two children are equivalent plans. A row goes to the first if its value for `var` equals
 * only itself. */
Operator *split_operator(Pipeline *pipeline, Var var, VarSet bound, VarSet needed);

/* Its child must also output `tag`, the position of a row in its batch; for an anti-join,
 * nothing else. */
Operator *optional_operator(Pipeline *pipeline, const LogicalOp *left_join, VarSet needed,
                            Var *tag);

/* Its child starts with `sample` as the graph, to be planned on. */
Operator *graph_operator(Pipeline *pipeline, const LogicalOp *node, const Graph *sample,
                         VarSet needed);

/* The next operators keep state across all the rows of a run. */

Operator *group_operator(Pipeline *pipeline, const LogicalOp *node, VarSet needed);
Operator *sort_operator(Pipeline *pipeline, const LogicalOp *order, VarSet needed);
Operator *distinct_operator(Pipeline *pipeline, VarSet keys, VarSet needed);
Operator *slice_operator(Pipeline *pipeline, const LogicalOp *slice, VarSet needed);

/* Best-effort duplicate elimination, in bounded memory. It turns itself off if duplicates are
 * rare. */
Operator *partial_distinct_operator(Pipeline *pipeline);

/* The next two give triples, in the three variables of `triple`. */

/* Instantiates the query's template. A triple may come more than once. */
Operator *construct_operator(Pipeline *pipeline, VarSet triple);

/* The caller plans its child, which starts on subjects, to give the query's `about`. */
Operator *describe_operator(Pipeline *pipeline, VarSet triple);
