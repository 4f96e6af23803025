/* Implication between FILTER conditions. It is sound but incomplete: when in doubt, a condition
 * does not follow.
 *
 * It uses constant folding, syntactic equality, term kinds, and interval reasoning on comparisons
 * with a number. A test is linear in the number of the branch's conditions, and the consistency
 * check is quadratic.
 *
 * Example: `?x > 5` implies `?x > 3`, and conflicts with `?x < 2`. */
#pragma once

#include "rewrite/containment/tableau.h"

/* A literal's condition, with `values` substituted for its variables. */
BoundCondition condition_of(ContainmentProblem *problem, const DnfLiteral *literal,
                            const Symbol *values);

void condition_assume(TableauBranch *tableau, BoundCondition condition);
bool condition_follows(const TableauBranch *tableau, BoundCondition condition);

/* Whether the branch's conditions are provably unsatisfiable. */
bool conditions_conflict(const TableauBranch *tableau);
