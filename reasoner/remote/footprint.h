/* The triples of a store that a query can touch: on those and the schema, it has the answer that it
 * has on them all. */
#pragma once

#include "reasoner/remote/selection.h"
#include "rewrite/sparql11/hierarchy.h"
#include "rules/language/ruleset.h"

/* Adds those that the closure's matches for `query` can follow from, but for the schema's own.
 * `hierarchies` has one for each part that the query reads. */
void footprint_select(Selection *selection, const Query *query, Hierarchy *const *hierarchies);

/* The same under any rules, by predicates alone. `hierarchies` are under no rules. */
void footprint_select_by_rules(Selection *selection, const Query *query,
                               Hierarchy *const *hierarchies, const RuleSet *rules);
