/* Answers the calls of one query to definitions that run on demand.
 *
 * Each call seeds the magic-sets engine with the terms that a search has reached, so the cost is
 * that of the facts which those terms need. A class that is asked about so many terms that this has
 * cost a fraction of the graph is derived whole instead, as in the ski rental problem. What is
 * derived lasts only as long as the query.
 *
 * Example: for `:a :peer ?y` under a non-regular rule, the search calls property(:peer) from :a,
 * and only the peers of :a and of its ancestors are derived. */
#pragma once

#include "engine/path/rewriter.h"
#include "rewrite/compile/on_demand.h"

/* For one thread. */
typedef struct DemandCalls DemandCalls;

DemandCalls *demand_calls_new(Budget *budget);
void demand_calls_free(DemandCalls *calls);

/* Adds the terms that the call leads to on the graph, and returns its work. */
size_t demand_calls_follow(DemandCalls *calls, const RelationCall *call, const Graph *graph,
                           IdSet *into);

/* How many facts have been derived, those of magic predicates included. */
size_t demand_calls_n_facts(const DemandCalls *calls);

bool demand_calls_has_run(const DemandCalls *calls, const Definition *definition);

/* If the budget failed during a call, replaces `*error` by one that names the rule producing most.
 */
void demand_calls_name_rule(const DemandCalls *calls, GError **error);
