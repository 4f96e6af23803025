/* Conversions between terms and typed values. */
#pragma once

#include "engine/expr/scalar.h"
#include "engine/rdf/dict.h"

/* Reads a term's text, which the value points into. A long one is an error once the budget has
 * failed. */
void value_read(Value *value, Span term, Scratch *scratch);

/* The same for an id, which may be NO_ID. A typed literal is parsed once, if it fits a scalar. */
void value_read_id(Value *value, const Dict *terms, Id id, Scratch *scratch);

/* The scalars of terms, from the dictionary's cache, which it fills. NO_ID is an error. */
void scalars_read(const Dict *terms, const Id *ids, size_t count, Scalar *scalars);

/* A computed value, from a scalar for which scalar_is_value() holds. */
Value value_of_scalar(Scalar scalar, Scratch *scratch);

/* Writes a whole xsd:decimal as 3 and not 3.0, as the W3C's tests of ROUND and SECONDS do. */
Value value_without_point(Number number, Scratch *scratch);

/* Prefetches the texts of terms that are about to be read. Each would otherwise miss the cache
 * twice. */
void value_prefetch(const Dict *terms, const Id *ids, size_t count);

/* The value with its lexical form and datatype: the canonical ones, if it had none. */
Value value_with_lexical_form(const Value *value, Scratch *scratch);

/* The text of an IRI's or a literal's term, in the scratch buffer. */
Span value_term(const Value *value, Scratch *scratch);

/* The id of the value's term, or NO_ID for an error. */
Id value_intern(const Value *value, Dict *terms, Scratch *scratch);

/* The nearest double to a term's value. False if the term is not a valid number. */
bool term_numeric_value(Span term, double *result);
