/* The constructor functions (SPARQL 1.1, section 17.5), for every known datatype. */
#pragma once

#include "engine/expr/datatype.h"
#include "engine/expr/value.h"

Value value_cast(const Value *value, const Datatype *type, Scratch *scratch);
