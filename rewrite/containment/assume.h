/* Adds the literals of a disjunct to a tableau branch. */
#pragma once

#include "rewrite/containment/tableau.h"

/* Assumes a solution of the disjunct that agrees with `given`, which is indexed by variable and may
 * be NULL. Returns the values of all its variables. */
const Symbol *assume_disjunct(TableauBranch *tableau, const Disjunct *disjunct,
                              const Symbol *given);

/* Binds the shared variables of a negated subquery to `values`. */
NegativeConstraint bind_negation(const TableauBranch *tableau, const NegatedQuery *negation,
                                 const Query *query, const Symbol *values);
