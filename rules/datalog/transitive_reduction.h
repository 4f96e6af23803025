/* An approximate transitive reduction of a directed graph. */
#pragma once

#include "rules/datalog/pairs.h"

/* Drops self-loops, and edges that paths of other edges imply. Reachability between different nodes
 * stays the same. The result need not be minimal, but for a relation that is already transitive it
 * has at most the minimum number of edges plus one for each node on a cycle. */
void transitive_reduce(PairVec *edges, Budget *budget);
