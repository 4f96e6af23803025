/* The part that each term of RDFS and OWL plays in writing an axiom as triples, after "OWL 2
 * Mapping to RDF Graphs". This is syntax only: what an axiom means is left to the rules. */
#pragma once

#include "engine/rdf/vocab.h"

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    OWL_IS_TYPE = 1 << 0,  /* It stands as the object of rdf:type. Any other is a predicate. */
    OWL_IS_AXIOM = 1 << 1, /* Each triple with it is one axiom. */
    OWL_IS_PART = 1 << 2,  /* Its triple is one of several that describe the subject. */
    OWL_SCHEMA_SUBJECT = 1 << 3, /* The subject is a class, a property or part of an ontology. */
    OWL_SCHEMA_OBJECT = 1 << 4,
    OWL_CLASS_SUBJECT = 1 << 5,
    OWL_CLASS_OBJECT = 1 << 6,
    OWL_LIST_OBJECT = 1 << 7,
} OwlRole;

typedef struct {
    const char *term;
    unsigned roles; /* OwlRole bits. */
} OwlTerm;

extern const OwlTerm OWL_TERMS[];
extern const size_t N_OWL_TERMS;

/* The roles of the triple's predicate, or for rdf:type those of its object. */
unsigned owl_triple_roles(const char *predicate, const char *object);

/* Whether the term is in the namespace of RDF, RDFS, OWL or XSD. */
bool owl_is_reserved(const char *term);
