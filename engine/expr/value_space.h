/* The value spaces of the OWL 2 datatype map (Structural Specification, section 4) and of the other
 * XSD types that expressions know. Each function is linear in the length of the literal.
 *
 * A data value is represented by its canonical literal, so two literals have the same value exactly
 * if their canonical literals are the same term. Unlike SPARQL's `=`, that is an equivalence:
 * xsd:decimal, xsd:float and xsd:double are disjoint, 0.0E0 is not -0.0E0, and NaN is itself.
 *
 * Example: "+042"^^xsd:byte and 42.0 both have the canonical literal 42, which is in the value
 * space of xsd:unsignedByte but not in that of xsd:double. */
#pragma once

#include "engine/expr/compare.h"

typedef enum {
    LITERAL_WELL_TYPED,
    LITERAL_ILL_TYPED,
    LITERAL_UNKNOWN_TYPE,
} LiteralStatus;

/* A literal that is not well-typed stands for itself. `canonical` may point into `scratch`. */
LiteralStatus literal_canonicalise(const Value *literal, Scratch *scratch, Value *canonical);

/* Whether the literal's value is in the value space of the datatype with this IRI. An ill-typed
 * literal is only in rdfs:Literal. Where either datatype is unknown it is an error, unless they are
 * the same. */
Truth value_space_contains(Span datatype, const Value *literal, Scratch *scratch);

bool value_space_is_known(Span datatype);

/* The length as the facet xsd:length measures it: in characters, or for binary data in octets.
 * False for any other value. */
bool literal_length(const Value *literal, Scratch *scratch, int64_t *length);
