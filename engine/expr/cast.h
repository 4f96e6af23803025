/* The constructor functions (SPARQL 1.1, section 17.5), for every known datatype. */
#pragma once

#include "engine/expr/datatype.h"
#include "engine/expr/value.h"

Value value_cast(const Value *value, const Datatype *type, Scratch *scratch);

/* The cast to xsd:string. It goes by the value, where STR goes by the lexical form. */
Value value_as_string(const Value *value, Scratch *scratch);
