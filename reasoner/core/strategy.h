/* What RHO_STRATEGY_AUTO does on loaded data.
 *
 * It rewrites, unless the rules can find contradictions, which only materialisation reports, or a
 * snapshot holds their closure. If a closure then proves too large, it gives that up and rewrites
 * from then on.
 *
 * Example: under owl-rl, a transitive property over a chain of 100,000 nodes has a closure of five
 * billion triples. The first query stops materialising once it has ten million, and is rewritten.
 */
#pragma once

#include "reasoner/core/data.h"
#include "reasoner/core/graphs.h"

/* The strategy that it starts with. */
RhoStrategy strategy_choose(const RhoData *data, const RhoRules *rules);

/* Whether it saves a snapshot with the closure: unless each rule is one of the set `rdfs`. */
bool strategy_stores_closure(const RhoRules *rules);

/* The switch from materialising to rewriting. It is safe to use from many threads. */
typedef struct Fallback Fallback;

/* The result is the arena's. */
Fallback *fallback_new(Arena *arena);

/* Whether a closure has been given up for good. */
bool fallback_is_taken(const Fallback *fallback);

/* Closes the graphs and returns RHO_STRATEGY_CLOSURE. If that outgrows the task's memory, or is
 * both many times the data and large, it frees the work, warns, and returns RHO_STRATEGY_REWRITE.
 * With `for_good` so does every later call. It returns RHO_STRATEGY_AUTO on any other failure. */
RhoStrategy fallback_try_closure(Fallback *fallback, const Graphs *graphs, bool for_good,
                                 RhoTask *task, GError **error);
