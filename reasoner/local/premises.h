/* Matches single premises of rules against the closure of the default graph, without computing it:
 * triples and helper facts on demand (rules/datalog/demand.h), and paths as queries. Only a
 * negation or an aggregate makes it materialise, once, since that needs complete facts. */
#pragma once

#include "reasoner/local/request.h"
#include "rules/datalog/plan.h"

typedef struct PremiseMatcher PremiseMatcher;

/* `terms` is stacked on the reasoner's dictionary, and gets the values that steps compute. The
 * request needs a task, whose budget takes any later failure. The result is the arena's. */
PremiseMatcher *premise_matcher_new(Arena *arena, const LocalRequest *request, Dict *terms,
                                    GError **error);

/* The rule's body atom at `index`, with its ends as they are written: a plan may reverse a path. */
PlanPattern premise_pattern(const PremiseMatcher *matcher, const PlanRule *rule, size_t index);

/* Appends at most `limit` facts, as three ids each, that match the rule's body atom at `index`
 * under `values`. Asserted ones come first. Returns whether those are all. */
bool premise_match(PremiseMatcher *matcher, const PlanRule *rule, size_t index, const Id *values,
                   size_t limit, IdVec *facts);

/* Whether the filter, whose variables all have values, passes. */
bool premise_filter_passes(PremiseMatcher *matcher, const PlanRule *rule, const PlanFilter *filter,
                           const Id *values);

/* Runs the step at `index` of the rule's plan. Appends at most `limit` results, each as the values
 * of all CLAUSE_MAX_VARIABLES variables. */
void premise_run_step(PremiseMatcher *matcher, const PlanRule *rule, size_t index, const Id *values,
                      size_t limit, IdVec *results);
