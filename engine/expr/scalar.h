/* A decoded value in one 64-bit word, as a tagged union. It is what the dictionary caches for each
 * term, and what vectorised expressions pass to each other. A value that does not fit is
 * SCALAR_OTHER, and is handled as a Value.
 *
 *     bits 63..10   9..5     4..1   0
 *     payload       detail   kind   0
 *     a double from 1e-154 to 1e154 1      its exponent needs one bit less
 *
 * Example: "12.50"^^xsd:decimal has the payload 125 and the detail 1. The lexical form is not
 * kept: `01` and `1` are two terms with one scalar. */
#pragma once

#include "engine/expr/value_type.h"

typedef uint64_t Scalar;

typedef enum {
    SCALAR_UNDECODED, /* Only in the dictionary's cache. */
    SCALAR_OTHER,
    SCALAR_WIDE,     /* Only in a TypedColumn, which has the number. */
    SCALAR_RESOURCE, /* An IRI or a blank node. The payload is its id. */
    SCALAR_STRING,   /* The payload is the code of its language, then 16 bits of length. */
    SCALAR_ERROR,    /* From here on, a scalar determines a canonical term. */
    SCALAR_BOOLEAN,
    SCALAR_DATE_TIME, /* The detail is the type; the payload, milliseconds in UTC and the zone. */
    SCALAR_DURATION,  /* An xsd:dayTimeDuration. The payload is in milliseconds. */
    SCALAR_INTEGER,   /* The payload is the coefficient, and the detail the scale. */
    SCALAR_DECIMAL,   /* Its coefficient may end in 0. */
    SCALAR_ROUNDED,   /* A whole decimal that is written without a point, as ROUND gives it. */
    SCALAR_FLOAT,     /* The payload is the bits of a float. */
    SCALAR_DOUBLE,    /* The same for 0, NaN and the infinities; otherwise the second layout. */
} ScalarKind;

enum {
    SCALAR_MAX_SCALE = 18,
    SCALAR_MAX_STRING_BYTES = 0xFFFF,
    SCALAR_ZONE_BITS = 7, /* Quarters of an hour plus 64, or 0 for no zone. */
};

#define SCALAR(kind, detail, payload)                                                              \
    ((uint64_t)(payload) << 10U | (uint64_t)(detail) << 5U | (uint64_t)(kind) << 1U)
#define OTHER_SCALAR SCALAR(SCALAR_OTHER, 0, 0)
#define ERROR_SCALAR SCALAR(SCALAR_ERROR, 0, 0)
#define DOUBLE_BIAS (UINT64_C(1) << 61U)

static inline ScalarKind scalar_kind(Scalar scalar)
{
    return scalar & 1U ? SCALAR_DOUBLE : (ScalarKind)(scalar >> 1U & 15U);
}

static inline unsigned scalar_detail(Scalar scalar)
{
    return scalar >> 5U & 31U;
}

static inline int64_t scalar_payload(Scalar scalar)
{
    return (int64_t)scalar >> 10;
}

static inline bool scalar_is_value(Scalar scalar)
{
    return scalar_kind(scalar) >= SCALAR_ERROR;
}

static inline bool scalar_is_number(Scalar scalar)
{
    return scalar_kind(scalar) >= SCALAR_INTEGER;
}

static inline bool scalar_is_exact(Scalar scalar)
{
    return (scalar & 31U) - 2 * SCALAR_INTEGER <= 2 * (SCALAR_ROUNDED - SCALAR_INTEGER) &&
           !(scalar & 1U);
}

static inline Scalar scalar_of_boolean(bool boolean)
{
    return SCALAR(SCALAR_BOOLEAN, 0, boolean);
}

/* coefficient / 10^scale, if it fits. */
static inline Scalar scalar_of_exact(ScalarKind kind, int64_t coefficient, size_t scale)
{
    Scalar scalar = SCALAR(kind, scale, coefficient);
    return scale <= SCALAR_MAX_SCALE && scalar_payload(scalar) == coefficient ? scalar
                                                                              : OTHER_SCALAR;
}

/* `kind` is SCALAR_FLOAT, to which it rounds, or SCALAR_DOUBLE. */
static inline Scalar scalar_of_real(ScalarKind kind, double real)
{
    uint64_t bits;
    memcpy(&bits, &real, sizeof bits);
    bits += DOUBLE_BIAS;
    if (kind == SCALAR_DOUBLE && bits >> 62U & 1U)
        return bits << 2U | bits >> 62U;
    float single = (float)real;
    uint32_t single_bits;
    memcpy(&single_bits, &single, sizeof single_bits);
    return kind == SCALAR_FLOAT || !(single < real || single > real) ? SCALAR(kind, 0, single_bits)
                                                                     : OTHER_SCALAR;
}

/* The nearest double to a number. A coefficient and a power of ten are both exact as doubles, so
 * their quotient is correctly rounded. */
static inline double scalar_to_double(Scalar number)
{
    if (number & 1U) {
        uint64_t bits = (number >> 2U | number << 62U) - DOUBLE_BIAS;
        double real;
        memcpy(&real, &bits, sizeof real);
        return real;
    }
    if (scalar_is_exact(number))
        return (double)scalar_payload(number) / (double)POWERS_OF_TEN[scalar_detail(number)];
    uint32_t bits = (uint32_t)scalar_payload(number);
    float single;
    memcpy(&single, &bits, sizeof single);
    return single;
}

static inline Order scalar_compare_exact(Scalar a, Scalar b)
{
    Wide x = (Wide)scalar_payload(a) * POWERS_OF_TEN[scalar_detail(b)];
    Wide y = (Wide)scalar_payload(b) * POWERS_OF_TEN[scalar_detail(a)];
    return ORDER_OF(x, y);
}

/* From 1970 in UTC, which is the implicit timezone. */
static inline int64_t scalar_milliseconds(Scalar date_time)
{
    return scalar_payload(date_time) >> SCALAR_ZONE_BITS;
}

static inline bool scalar_has_zone(Scalar date_time)
{
    return date_time >> 10U & ((1U << SCALAR_ZONE_BITS) - 1);
}

/* Minutes ahead of UTC. */
static inline int scalar_zone(Scalar date_time)
{
    int code = (int)(date_time >> 10U & ((1U << SCALAR_ZONE_BITS) - 1));
    return code ? (code - 64) * 15 : 0;
}

/* The same zone and type at another instant, if that fits. */
static inline Scalar scalar_at_instant(Scalar date_time, int64_t milliseconds)
{
    const unsigned shift = 10 + SCALAR_ZONE_BITS;
    Scalar moved = (uint64_t)milliseconds << shift | (date_time & ((1U << shift) - 1));
    return scalar_milliseconds(moved) == milliseconds ? moved : OTHER_SCALAR;
}

/* In characters. */
static inline int64_t scalar_length(Scalar string)
{
    return scalar_payload(string) & SCALAR_MAX_STRING_BYTES;
}

/* A code below 2^30 that only this language tag has; 0 for none. */
static inline uint32_t scalar_language(Scalar string)
{
    return (uint32_t)(scalar_payload(string) >> 16);
}

Scalar scalar_of_value(const Value *value);

/* Sets the kind and the value, but not the text, if scalar_is_value(). */
void scalar_to_value(Scalar scalar, Value *value);
