/* Renames a match over representatives to the names that the graph states its facts in, so that a
 * report points at the input. It is greedy, an atom at a time, and reads the stored triples of each
 * atom's subject under all its names.
 *
 * Example: if :a represents :b, and the graph has `:b :age 1`, the match `:a :age 1` becomes that.
 */
#pragma once

#include "rules/datalog/plan.h"

/* `values` matches the body of `rule`, as it is written, and still does afterwards. `graph` has the
 * stated triples and the classes. */
void use_stated_names(const ClosurePlan *plan, const PlanRule *rule, const Graph *graph, Id *values,
                      Budget *budget);
