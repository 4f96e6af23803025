/* Relevance analysis: a superset of the store's triples that a query's answer can depend on. The
 * query has the same answer on those and the schema as on the whole store.
 *
 * They are the stored parts of the definitions that the query reaches, narrowed by the constants
 * that pass from a head to a body. The cost is linear in those definitions for each constant. All
 * triples are relevant if a definition depends on more than the schema.
 *
 * Example: with `:Cat rdfs:subClassOf :Animal` and `:owns rdfs:range :Animal`, the pattern `?x a
 * :Animal` needs the rdf:type triples with the object :Animal or :Cat, and all of :owns. */
#pragma once

#include "reasoner/remote/fetch_query.h"
#include "rewrite/schema_view.h"

/* Adds the triples from which matches of `query` can be derived. `views` has one for each part that
 * the query reads, with the listing rules.
 *
 * Unless `parameters` is NULL, terms may be equal. It then adds the triples that equalities follow
 * from, and ignores the query's constants but for predicates and classes, whose texts it copies
 * into that set. The result holds if none of those, and no term of the schema, has another name. */
void relevance_select(FetchQuery *fetch_query, const Query *query, SchemaView *const *views,
                      GHashTable *parameters);
