/* EXISTS: whether a pattern has a solution once some of its variables are replaced by terms
 * (SPARQL 1.1, section 18.6, "substitute").
 *
 * It is a correlated subquery with memoisation: the plan runs once for each distinct key, and
 * stops at the first solution. For a conjunctive pattern, the new keys of a batch are
 * decorrelated into one semi-join. That is abandoned if it takes more than a constant amount of
 * work for each key, and the keys that it has not confirmed are then run one by one.
 *
 * Example: for `FILTER EXISTS { ?x :p ?y }` and a batch of 1,000 rows with 40 distinct ?x, one
 * index join on those 40 keys decides all the rows. */
#pragma once

#include "engine/exec/pipeline.h"

typedef struct ExistsEvaluator ExistsEvaluator;

/* `graph` is one to plan on. */
ExistsEvaluator *exists_new(Execution *exec, LogicalOp *pattern, VarSet vars, const Graph *graph);

/* `values` has an id for each of the variables; NO_ID leaves one as it is. */
bool exists_holds(ExistsEvaluator *exists, const Graph *graph, const Id *values);

/* exists_holds() for a batch. Writes the rows for which the result is `wanted`, and returns how
 * many. */
size_t exists_filter(ExistsEvaluator *exists, const Graph *graph, const Id *const *columns,
                     size_t n_rows, bool wanted, uint32_t *kept);

/* Lists its plans under the operator. */
void exists_explain_under(ExistsEvaluator *exists, Operator *oper);
