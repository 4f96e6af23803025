/* Entailment into standard SPARQL 1.1, for a store that does no reasoning. */
#pragma once

#include "engine/algebra/query.h"
#include "rewrite/sparql11/options.h"

/* Rewrites a query in standard SPARQL so that, on the store's graphs, it has the solutions that it
 * had on their closures, duplicates included. What SPARQL cannot express is RHO_ERROR_UNSUPPORTED,
 * and leaves the query fit only to be freed.
 *
 * 1. With a schema, the closure is that of a graph and the schema together. The graph may hold any
 *    part of the schema, but no other schema triple (known_schema.h). A recursive path is added
 *    only for recursion over the data, such as that of a transitive property.
 * 2. Without one, none of the five terms may have a sub-property, a super-property, a domain or a
 *    range.
 * 3. Under a congruence of the rules, such as owl:sameAs, the only equal terms are those that the
 *    schema merges (known_equality.h).
 *
 * Example: under `:Cat sc :Animal . :owns range :Animal`, the pattern `?x a :Animal` becomes
 *
 *     { SELECT DISTINCT ?x { { ?x a :Animal } UNION { ?x a :Cat }
 *                            UNION { ?s :owns ?x FILTER(!isLiteral(?x)) } } } */
bool rewrite_to_sparql(Query *query, const Lowering *lowering, Budget *budget, GError **error);
