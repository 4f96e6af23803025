/* The edges that generate a transitive relation. */
#pragma once

#include "rules/datalog/pairs.h"

/* Drops pairs that chains of the others give, and those of a term with itself. What is left joins
 * the same different terms by chains. It need not be the fewest that do, but of a relation that is
 * transitive already it keeps at most the fewest and one more for each term on a cycle. */
void edges_reduce(Pairs *edges, Budget *budget);
