/* Exact decimal numbers of any size, for xsd:decimal and xsd:integer. Those of up to 36 digits
 * need no memory, and use 128-bit arithmetic until it overflows. Longer ones live in a Scratch, and
 * use GMP. */
#pragma once

#include "engine/expr/scratch.h"

#include <stdint.h>

enum {
    MAX_ARITHMETIC_DIGITS = 10000, /* Of an operand. Comparison has no limit. */
    QUOTIENT_DIGITS = 18,
};

__extension__ typedef __int128 Wide;

extern const int64_t POWERS_OF_TEN[19];

/* A coefficient divided by 10^scale. Where the scale is not 0, the coefficient ends in no 0. */
typedef struct {
    Wide small;         /* The coefficient; or its sign, where `digits` has the magnitude. */
    const char *digits; /* NULL for up to 36 digits. */
    size_t scale;
} Decimal;

typedef enum {
    ROUND_DOWN,
    ROUND_UP,
    ROUND_TO_ZERO,
    ROUND_HALF_UP, /* A half goes towards positive infinity, as in fn:round. */
} Rounding;

/* Reads the lexical form of xsd:decimal, or without `point` that of xsd:integer. */
bool decimal_parse(Span text, bool point, Scratch *scratch, Decimal *result);

/* coefficient / 10^scale */
Decimal decimal_of(Wide coefficient, size_t scale, Scratch *scratch);

/* For a whole number. False if it does not fit. */
bool decimal_to_wide(Decimal value, Wide *result);

/* value * 10^exponent */
Decimal decimal_shift(Decimal value, int exponent, Scratch *scratch);

/* Appends the shortest form: no point in a whole number. */
void decimal_append(GString *out, Decimal value);

/* -1, 0 or 1. */
int decimal_compare(Decimal a, Decimal b);

Decimal decimal_negate(Decimal value);
Decimal decimal_round(Decimal value, Rounding rounding, Scratch *scratch);

/* Each is false, and fails the budget, for an operand past MAX_ARITHMETIC_DIGITS. On long
 * operands they poll the budget. */
bool decimal_add(Decimal a, Decimal b, Scratch *scratch, Decimal *result);
bool decimal_multiply(Decimal a, Decimal b, Scratch *scratch, Decimal *result);

/* Also false for a divisor of 0. The quotient is rounded to the nearest, and keeps QUOTIENT_DIGITS
 * significant digits, as many places, and the dividend's places, whichever is most. */
bool decimal_divide(Decimal a, Decimal b, Scratch *scratch, Decimal *result);
