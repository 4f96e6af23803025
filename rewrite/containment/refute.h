/* The tableau search: depth-first, and exponential at worst, so it stops at 20,000 cases.
 *
 * A branch closes on a clash, or when a negative constraint matches in its canonical database.
 * Otherwise it is split on an obligation; or, as in the disjunctive chase, on a constraint that
 * matches except for its own negated subqueries, one of which must then have a solution.
 *
 * Example: with the triple `x :p y`, the constraint `?a :p ?b FILTER NOT EXISTS { ?b a :C }` forces
 * `y a :C`, and the search continues with that triple. */
#pragma once

#include "rewrite/containment/tableau.h"

/* Whether the branch is unsatisfiable; it may be changed. If not, the problem may have gained a
 * counterexample as its result, or a limit as its `unsupported`. */
bool refute(TableauBranch *tableau);
