/* xsd:duration and its two ordered subtypes (XML Schema 1.1, part 2, section 3.3.6). */
#pragma once

#include "engine/expr/number.h"

/* Time is counted in ticks of 10^-18 seconds. */
enum {
    TICK_PLACES = 18
};
#define TICKS_PER_SECOND ((Wide)1000000000000000000LL)
#define TICKS_PER_MILLISECOND (TICKS_PER_SECOND / 1000)
#define TICKS_PER_MINUTE (60 * TICKS_PER_SECOND)
#define TICKS_PER_HOUR (60 * TICKS_PER_MINUTE)
#define TICKS_PER_DAY (24 * TICKS_PER_HOUR)

/* Bits for the parts that a type may have. */
typedef enum {
    DURATION_YEAR_MONTH = 1,
    DURATION_DAY_TIME = 2,
    DURATION_ANY = 3,
} DurationType;

/* The two parts do not differ in sign. */
typedef struct {
    DurationType type;
    int64_t months;
    Wide ticks;
} Duration;

/* Also false for a field of over 15 digits, or for a fraction finer than a tick. */
bool duration_parse(Span text, DurationType type, Duration *result);
void duration_append(GString *out, const Duration *duration);

Duration duration_negate(const Duration *duration);

/* False if the sum is out of range, or its parts differ in sign. */
bool duration_add(const Duration *a, const Duration *b, Duration *result);

/* XPath Functions and Operators 3.1, section 8.4. An xsd:duration counts as the subtype that holds
 * its value. Both are false for one with months and seconds, on overflow, for NaN and for a zero
 * divisor. A result is rounded to a month or a tick, with halves going up. */
bool duration_scale(const Duration *duration, const Number *factor, bool divides, Scratch *scratch,
                    Duration *result);
bool duration_ratio(const Duration *a, const Duration *b, Scratch *scratch, Number *result);

/* For dates and times too: takes a point and its digits from the start of `text`, if it has one. */
bool fraction_take(Span *text, Wide *ticks);

/* Appends the point and the digits of less than a second, or nothing for 0. */
void fraction_append(GString *out, Wide ticks);
