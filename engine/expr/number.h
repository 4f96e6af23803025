/* The four numeric types and their operators (XPath Functions and Operators 3.1, section 4).
 * Nothing here depends on the locale. */
#pragma once

#include "engine/expr/decimal.h"

/* In the order of promotion. */
typedef enum {
    NUMBER_INTEGER,
    NUMBER_DECIMAL,
    NUMBER_FLOAT,
    NUMBER_DOUBLE,
} NumberType;

typedef struct {
    NumberType type;
    union {
        Decimal exact;
        double real; /* For a float, one that a float can hold. */
    };
} Number;

typedef enum {
    ORDER_LESS = -1,
    ORDER_EQUAL = 0,
    ORDER_GREATER = 1,
    ORDER_NONE,  /* Every comparison but != is false, as with NaN. */
    ORDER_ERROR, /* Every comparison is an error. */
} Order;

#define ORDER_OF(a, b) ((Order)(((a) > (b)) - ((a) < (b))))

static inline bool number_is_exact(const Number *number)
{
    return number->type <= NUMBER_DECIMAL;
}

/* Whether it points into no Scratch. */
static inline bool number_is_self_contained(const Number *number)
{
    return !number_is_exact(number) || !number->exact.digits;
}

static inline Number number_of_integer(int64_t count)
{
    return (Number){NUMBER_INTEGER, .exact.small = count};
}

bool number_parse(Span text, NumberType type, Scratch *scratch, Number *result);

/* Appends the canonical form of XML Schema 1.0: 2, 2.0, 2.0E0. */
void number_append_canonical(GString *out, const Number *number);

/* Appends the form that a cast to xsd:string gives: 2, 2.5, 1.0E7. */
void number_append_plain(GString *out, const Number *number);

/* The nearest double. */
double number_to_double(const Number *number);

/* Casts. A float or double stands for the shortest decimal that reads back as it. False for NaN or
 * an infinity as an exact type. */
bool number_convert(const Number *number, NumberType type, Scratch *scratch, Number *result);

/* The effective boolean value. */
bool number_is_true(const Number *number);

Order number_compare(const Number *a, const Number *b);

Number number_negate(const Number *number);
Number number_abs(const Number *number);
Number number_round(const Number *number, Rounding rounding, Scratch *scratch);

/* Each is false for an error. `result` may be an operand. */
bool number_add(const Number *a, const Number *b, Scratch *scratch, Number *result);
bool number_subtract(const Number *a, const Number *b, Scratch *scratch, Number *result);
bool number_multiply(const Number *a, const Number *b, Scratch *scratch, Number *result);
bool number_divide(const Number *a, const Number *b, Scratch *scratch, Number *result);
