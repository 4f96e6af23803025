/* Tells a graph's schema (TBox) from its instances (ABox), by the subject of each triple.
 *
 * A schema term is one that the graph uses or declares as a class, a property or an ontology. The
 * blank nodes that such a term leads to, such as the cells of a list, belong to the schema too. The
 * cost is linear in the schema and the rdf:type triples.
 *
 * Example: with `:tom a :Cat . :Cat rdfs:label "cat" ; owl:hasKey (:chip)`, the schema has all
 * triples but the first. */
#pragma once

#include "engine/base/idset.h"
#include "rules/proof/expression.h"

typedef struct {
    IdSet terms;
    IdSet classes;   /* A subset of `terms`. */
    IdSet parts;     /* The other blank nodes. */
    bool has_axioms; /* Some triple does more than use a class or a property. */
} SchemaTerms;

/* `vocabulary` is indexed by VocabRole. It takes each name of a term, if the graph has an Equality.
 */
SchemaTerms schema_terms_find(const Ontology *ontology, const char *const *vocabulary,
                              Budget *budget);
void schema_terms_clear(SchemaTerms *schema);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SchemaTerms, schema_terms_clear)

static inline bool schema_terms_has_subject(const SchemaTerms *schema, Id subject)
{
    return idset_has(&schema->terms, subject) || idset_has(&schema->parts, subject);
}

/* The stored triples with a term of OWL_TERMS (owl_syntax.h). */
StoredMatches owl_term_matches(const Ontology *ontology, const char *const *vocabulary,
                               size_t index);
