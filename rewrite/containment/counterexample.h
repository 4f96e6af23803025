/* Searches for a counterexample by generate and test: instantiates the labelled nulls of an open
 * tableau branch, runs both queries on the resulting graph, and minimises a graph that separates
 * them by greedily dropping triples. It tries at most 50 graphs for a branch.
 *
 * Example: for `?x :age ?n` against the same with `FILTER(?n > 17)`, it finds a graph of one triple
 * whose object fails the filter. */
#pragma once

#include "rewrite/containment/tableau.h"

/* Sets the problem's result if the left query has a row on such a graph that the right query
 * lacks. */
void counterexample_try(const TableauBranch *tableau);
