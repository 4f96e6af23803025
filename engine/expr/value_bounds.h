/* Places values on the real line, so that an index can rule out comparisons without making them.
 *
 * The comparisons of SPARQL are no total order: numbers are rounded by promotion, and durations
 * have months of several lengths. So a value gets an interval, a point where that is exact. For
 * values a and b, and with the same domain for both in each case:
 *
 *     a < b  implies  a.low <  b.high
 *     a <= b implies  a.low <= b.high
 *     a = b  implies  that their intervals meet
 *
 * Example: 7 and 7.0e0 are the point 7. The float 0.1 is a short interval, which holds the point of
 * the decimal 0.1 that it equals. */
#pragma once

#include "engine/base/interval.h"
#include "engine/expr/value_type.h"

typedef struct {
    uint64_t domain; /* A hash of what two values must share to be comparable. */
    Interval interval;
} ValueBounds;

/* For < and <=. False if no such comparison with the value is true. A string gets only its domain:
 * the caller places it by its rank among the strings at hand. */
bool value_order_bounds(const Value *value, ValueBounds *bounds);

/* For =. False if the value equals nothing. */
bool value_equality_bounds(const Value *value, ValueBounds *bounds);

/* Given the interval of b, bounds b + c in such a way that `a - b <= c` implies `a.low <=
 * sum.high`, and `a - b >= c` implies `a.high >= sum.low`, whatever the subtraction rounds. If
 * `negated`, -c stands for c. False unless c is a duration or a number of moderate size. */
bool value_offset_bounds(Interval b, const Value *c, bool negated, Interval *sum);
