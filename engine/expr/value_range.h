/* Sargable conditions: a condition on one variable, as an interval in the order of ORDER BY that
 * holds every value for which it is true. The interval may hold more, so the condition is still
 * tested.
 *
 * Example: `?x >= 10` gives the numbers from just below 10 on, since a float that rounds to 10 also
 * passes. REGEX(?x, "^abc*") gives the strings that start with "ab". */
#pragma once

#include "engine/expr/evaluate.h"

typedef struct {
    ValueKind class; /* VALUE_NUMBER, VALUE_DATE_TIME or VALUE_STRING. */
    bool has_low, has_high;
    double low, high; /* A number, or milliseconds. */
    Span text;        /* Each bound of a string. */
    bool is_prefix;   /* The strings that start with `text` are within it too. */
    bool of_str;      /* It tests STR() of the variable, so it bounds IRIs as it does strings. */
} ValueRange;

/* For a pure condition with one variable and no EXISTS. False if it has no such interval. The range
 * lasts as long as the evaluator. */
bool value_range_of(Evaluator *evaluator, const Expr *condition, ValueRange *range);

/* Whether the term sorts before the range (-1), may be within it (0), or sorts after it (1). That
 * is monotonic in the order of ORDER BY, but with `of_str` only if value_range_is_monotonic(). */
int value_range_locate(Evaluator *evaluator, const ValueRange *range, Id term);

/* For the terms from `first` to `last` in that order. */
bool value_range_is_monotonic(Evaluator *evaluator, const ValueRange *range, Id first, Id last);
