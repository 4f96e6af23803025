/* Conversions between terms and typed values. */
#pragma once

#include "engine/expr/value_type.h"
#include "engine/rdf/dict.h"

/* Reads a term's text, which the value points into. A long one is an error once the budget has
 * failed. */
void value_read(Value *value, Span term, Scratch *scratch);

/* The same for an id, which may be NO_ID. */
void value_read_id(Value *value, const Dict *terms, Id id, Scratch *scratch);

/* Prefetches the texts of terms that are about to be read. Each would otherwise miss the cache
 * twice. */
void value_prefetch(const Dict *terms, const Id *ids, size_t count);

/* The value with its lexical form and datatype: the canonical ones, if it had none. */
Value value_with_lexical_form(const Value *value, Scratch *scratch);

/* The id of the value's term, or NO_ID for an error. */
Id value_intern(const Value *value, Dict *terms, Scratch *scratch);

/* The nearest double to a term's value. False if the term is not a valid number. */
bool term_numeric_value(Span term, double *result);
