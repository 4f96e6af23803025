/* The order of ORDER BY (SPARQL 1.1, section 15.1), made total. NO_ID comes first. */
#pragma once

#include "engine/expr/evaluate.h"

/* Negative, zero or positive. Two terms with one value, such as 1 and 01, tie. */
int order_compare(Evaluator *evaluator, Id a, Id b);

/* The same from two scalars, or ORDER_NONE where they do not decide it. */
static inline Order order_compare_scalars(Scalar a, Scalar b)
{
    if (G_LIKELY(scalar_is_exact(a) && scalar_is_exact(b)))
        return scalar_compare_exact(a, b);
    if (scalar_is_number(a) && scalar_is_number(b)) {
        double x = scalar_to_double(a);
        double y = scalar_to_double(b);
        return x < y ? ORDER_LESS : x > y ? ORDER_GREATER : ORDER_NONE;
    }
    if (scalar_kind(a) != SCALAR_DATE_TIME || scalar_kind(b) != SCALAR_DATE_TIME ||
        scalar_milliseconds(a) == scalar_milliseconds(b))
        return ORDER_NONE;
    return ORDER_OF(scalar_milliseconds(a), scalar_milliseconds(b));
}

/* order_compare() of a row's value with a term. */
int order_compare_row(Evaluator *evaluator, const TypedColumn *column, size_t row, Id term);

/* Replaces each id by a number that sorts as the term does, and ties as it does. */
void order_rank(Evaluator *evaluator, Id *ids, size_t count);
