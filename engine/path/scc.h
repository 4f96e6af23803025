/* The terms on a cycle, by Gabow's path-based algorithm for strongly connected components
 * (SCCs).
 *
 * A term is on a cycle if its SCC has several members or it has a self-loop. For V sources and E
 * edges it asks for each source's successors at most twice, and takes O(V + E log V) time, where a
 * search from each source would take O(V * E).
 *
 * Example: with the edges a -> b, b -> a, b -> c and d -> d, the SCCs are {a, b}, {c} and {d},
 * and `?x p+ ?x` matches a, b and d. */
#pragma once

#include "engine/path/context.h"
#include "engine/path/match_batch.h"

/* The terms that the edges from `term` lead to. Valid until the next call. */
typedef Ids (*SuccessorsOf)(void *data, Id term);

/* Adds each term that lies on a cycle. `sources` holds all the terms that have a successor, in
 * ascending order. */
void scc_collect_cyclic(PathContext *context, Ids sources, SuccessorsOf successors_of, void *data,
                        IdVec *into);
