/* The terms that rules make: the values of BIND and of aggregates, and Skolem terms.
 *
 * A dictionary cannot grow while queries stack theirs on it. So all such terms of a graph's closure
 * are added once, before its first query: as a side effect of materialising, or by evaluating just
 * the rules that make terms, on demand. From then on the dictionary is closed under the rules. A
 * later evaluation puts the values that reach no conclusion into a dictionary of its own.
 *
 * Example: `?r :w ?w ; :h ?h BIND(?w * ?h AS ?n) => ?r :area ?n` on `:a :w 4 ; :h 3` adds "12". The
 * triple itself is derived again by each query that needs it. */
#pragma once

#include "engine/base/idset.h"
#include "engine/store/graph.h"
#include "rules/datalog/program.h"

/* Gives the plan a dictionary of its own on top of the one that it has, and returns it. */
const Dict *generated_terms_stack(ClosurePlan *plan);

/* Between these two calls, every evaluation of the plan adds to its dictionary, which nothing else
 * may use or be stacked on. */
void generated_terms_begin(ClosurePlan *plan);
void generated_terms_end(ClosurePlan *plan);

/* After generated_terms_stack(): forgets all that was added. Nothing may refer to it any more. */
void generated_terms_discard(ClosurePlan *plan);

/* Between begin and end: adds the terms of the graph's closure. */
bool generated_terms_add(const RuleProgram *program, const Graph *graph, Budget *budget,
                         GError **error);

/* Adds to `terms` those that a step puts into a conclusion, and maybe others. The graph is one that
 * the program is complete on. */
bool generated_terms_list(const RuleProgram *program, const Graph *graph, IdSet *terms,
                          GError **error);
