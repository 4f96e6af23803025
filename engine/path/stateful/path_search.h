/* Enumerates the answers of a stateful path from one source, one at a time.
 *
 * If the aggregates are monotone (aggregate_table_is_monotone()), this is Dijkstra's algorithm
 * with dominance pruning over the vertices (node, NFA state, bindings): a vertex is expanded
 * only by a path that no earlier path to it dominates. With at most one total and no path value,
 * that takes O(E log E) time for E edges between vertices. For a path value the order is breadth
 * first, which is still polynomial for one total. Several totals keep a Pareto set at each
 * vertex.
 *
 * Otherwise it is a depth-first enumeration of every path that does not reach a node twice by
 * the same step, which may take exponential time.
 *
 * Example: under `SUM(?km) < 10`, with the edges a -3-> b, a -1-> c and c -1-> b, b is expanded
 * with the total 2. The path with the total 3 is then dominated, and dropped.
 *
 * The path value is the shortest path whose ids come first from the subject on. So it is the
 * same from either end, and whatever order the triples come in. */
#pragma once

#include "engine/base/tuple_table.h"
#include "engine/path/match_batch.h"
#include "engine/path/stateful/stateful_automaton.h"

typedef struct PathSearch PathSearch;

/* The context owns the result. */
PathSearch *path_search_new(PathContext *context, const Op *pattern, const VarSet *vars,
                            bool backward);

/* Keeps its answers if the arguments are those of the last call. */
void path_search_start(PathSearch *search, Id source, bool allows_zero_length);

/* The answers so far, each once: the far end, then the value of each variable or NO_ID. */
const TupleTable *path_search_answers(const PathSearch *search);

/* Finds at least one more answer, or returns false. */
bool path_search_advance(PathSearch *search);

/* If the pattern binds a path value: the terms of an answer's path, from the subject on. Valid
 * until the next call on the search. */
Ids path_search_value(PathSearch *search, uint32_t answer);
