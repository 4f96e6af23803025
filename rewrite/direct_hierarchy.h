/* Expands RDF4J's sesame:directType, sesame:directSubClassOf and sesame:directSubPropertyOf into
 * plain SPARQL, which every strategy then answers over the closure.
 *
 * Example: `?x sesame:directType ?c` becomes the stored triples with that predicate, together with
 *
 *     ?x a ?c FILTER NOT EXISTS { ?x a ?z . ?z rdfs:subClassOf ?c FILTER(!sameTerm(?z, ?c)) } */
#pragma once

#include "rules/language/ruleset.h"

#define SESAME_NS "http://www.openrdf.org/schema/sesame#"

/* `vocabulary` is indexed by VocabRole. It refuses such a predicate in a path.
 *
 * RDF4J defines the three over RDFS. Rules that read owl:equivalentClass put each defined class on
 * a cycle with a blank node, which would leave it no direct member. So under those the hierarchy is
 * that of the named classes and properties. */
bool direct_hierarchy_expand(Query *query, const RuleSet *rules, const char *const *vocabulary,
                             GError **error);

/* Whether the query has one of the three as a value, in VALUES or in an expression, or with
 * `as_predicate` in a triple pattern or a path. */
bool direct_hierarchy_is_mentioned(Query *query, bool as_predicate);
