/* Relevance analysis: a superset of the store's triples that a query's answer can depend on. The
 * query has the same answer on those and the schema as on the whole store.
 *
 * Under a regime, each triple pattern is expanded through the hierarchy, at the cost of a few
 * hierarchy searches. Under other rules, the wanted predicates are closed backwards from rule heads
 * to bodies, in at most one pass over the rules for each predicate.
 *
 * Example: with `:Cat rdfs:subClassOf :Animal` and `:owns rdfs:range :Animal`, the pattern `?x a
 * :Animal` needs the rdf:type triples with the object :Animal or :Cat, and all of :owns. */
#pragma once

#include "reasoner/remote/fetch_query.h"
#include "rewrite/sparql11/hierarchy.h"
#include "rules/language/ruleset.h"

/* Adds the triples from which matches of `query` can be derived, except the schema's own.
 * `hierarchies` has one for each part that the query reads. */
void relevance_select(FetchQuery *fetch_query, const Query *query, Hierarchy *const *hierarchies);

/* The same under any rules, by predicates alone. `hierarchies` are under no rules. */
void relevance_select_by_rules(FetchQuery *fetch_query, const Query *query,
                               Hierarchy *const *hierarchies, const RuleSet *rules);
