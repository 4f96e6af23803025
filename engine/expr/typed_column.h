/* The values of an expression for a batch of rows, as an operator reads them. A computed number,
 * date or boolean has no text and no id until something asks for its term. */
#pragma once

#include "engine/expr/handles.h"
#include "engine/expr/scalar.h"

typedef struct {
    const Scalar *scalars;
    const Id *ids;         /* NO_ID where the term is the canonical one of the value. */
    const Number *numbers; /* Where the scalar is of the kind SCALAR_WIDE. */
} TypedColumn;

/* The row's value, without its text. It may point into `scratch`. */
Value typed_column_value(const Evaluator *evaluator, const TypedColumn *column, size_t row,
                         Scratch *scratch);

/* The row's term, which is interned if need be; NO_ID for an error. */
Id typed_column_id(Evaluator *evaluator, const TypedColumn *column, size_t row);

/* The canonical term of a scalar for which scalar_is_value() holds. */
Id scalar_intern(Evaluator *evaluator, Scalar scalar);
