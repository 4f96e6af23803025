/* rho:sameValue() with one constant, in standard SPARQL. That exists for the value spaces of
 * xsd:decimal, xsd:boolean and xsd:string.
 *
 * Example: `rho:sameValue(?v, 5)` becomes `DATATYPE(?v) NOT IN (xsd:float, xsd:double) && ?v =
 * 5`. */
#pragma once

#include "engine/algebra/expr.h"
#include "engine/rdf/dict.h"

/* Whether the literal is in one of those value spaces. */
bool same_value_is_standard(const Dict *terms, Id constant);

/* Whether a term is a literal with the constant's value. */
bool same_value_holds(const Dict *terms, Id term, Id constant);

/* For such a literal. The result is true where the call is, and else false or an error. */
Expr *same_value_to_standard(Arena *arena, const Expr *operand, const Dict *terms, Id constant);
