/* The triples of a store that a query can touch: on those and the schema, it has the answer that it
 * has on them all. */
#pragma once

#include "reasoner/remote/fetch_query.h"
#include "rewrite/sparql11/hierarchy.h"
#include "rules/language/ruleset.h"

/* Adds those that the closure's matches for `query` can follow from, but for the schema's own.
 * `hierarchies` has one for each part that the query reads. */
void relevance_select(FetchQuery *fetch_query, const Query *query, Hierarchy *const *hierarchies);

/* The same under any rules, by predicates alone. `hierarchies` are under no rules. */
void relevance_select_by_rules(FetchQuery *fetch_query, const Query *query,
                               Hierarchy *const *hierarchies, const RuleSet *rules);
