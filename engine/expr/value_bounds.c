#include "engine/expr/value_bounds.h"

#include "engine/expr/compare.h"

#include <float.h>
#include <math.h>
#include <xxhash.h>

/* A few units in the last place, relative to the number. */
#define DOUBLE_ERROR 0x1p-50
#define FLOAT_ERROR 0x1p-21

/* Coordinates are clamped to this size, so that sums of them are finite. */
#define COORDINATE_MAX 1e300
#define OFFSET_MAX 1e30

/* No two decimals of up to 15 digits are the same double. */
#define DISTINCT_COEFFICIENTS INT64_C(1000000000000000)
#define DISTINCT_SCALES 200

#define MILLISECONDS_PER_DAY 86400e3

static Interval widen(Interval interval, double error)
{
    return (Interval){interval.low - error * fabs(interval.low) - DBL_MIN,
                      interval.high + error * fabs(interval.high) + DBL_MIN};
}

static Interval place(double coordinate, bool is_exact)
{
    double clamped = CLAMP(coordinate, -COORDINATE_MAX, COORDINATE_MAX);
    Interval point = {clamped, clamped};
    return is_exact && fabs(coordinate) < COORDINATE_MAX ? point : widen(point, DOUBLE_ERROR);
}

/* With all numbers that are promoted to a float in the interval: those too large for one become
 * its infinity. */
static Interval widen_as_float(Interval interval)
{
    interval = widen(interval, FLOAT_ERROR);
    return (Interval){interval.low > FLT_MAX ? FLT_MAX : interval.low - FLT_MIN,
                      interval.high < -FLT_MAX ? -FLT_MAX : interval.high + FLT_MIN};
}

static bool place_number(const Number *number, Interval *interval)
{
    double real = number_to_double(number);
    const Decimal *exact = &number->exact;
    *interval = place(real, !number_is_exact(number) ||
                                (!exact->digits && ABS(exact->small) < DISTINCT_COEFFICIENTS &&
                                 exact->scale < DISTINCT_SCALES));
    if (number->type == NUMBER_FLOAT)
        *interval = widen_as_float(*interval);
    return !isnan(real);
}

/* In milliseconds. */
static Interval place_ticks(Wide ticks)
{
    Wide whole = ticks / TICKS_PER_MILLISECOND;
    Wide rest = ticks - whole * TICKS_PER_MILLISECOND;
    return place((double)whole + 1000 * (double)rest / (double)TICKS_PER_SECOND,
                 !rest && ABS(whole) < DISTINCT_COEFFICIENTS);
}

static Interval place_duration(const Duration *duration)
{
    Interval ticks = place_ticks(duration->ticks);
    if (!duration->months)
        return ticks;
    double shortest = (double)duration->months * 28 * MILLISECONDS_PER_DAY;
    double longest = (double)duration->months * 31 * MILLISECONDS_PER_DAY;
    return widen(
        (Interval){ticks.low + MIN(shortest, longest), ticks.high + MAX(shortest, longest)},
        DOUBLE_ERROR);
}

bool value_order_bounds(const Value *value, ValueBounds *bounds)
{
    *bounds = (ValueBounds){.domain = value->kind};
    switch (value->kind) {
    case VALUE_NUMBER:
        return place_number(&value->number, &bounds->interval);
    case VALUE_BOOLEAN:
        bounds->interval = place(value->boolean, true);
        return true;
    case VALUE_DATE_TIME:
        bounds->domain |= (uint64_t)value->date_time.type << 8U;
        bounds->interval = place_ticks(date_time_instant(&value->date_time));
        return true;
    case VALUE_DURATION:
        bounds->interval = place_duration(&value->duration);
        return true;
    case VALUE_TAGGED:
        bounds->domain = XXH3_64bits(value->language.data, value->language.length);
        return true;
    default:
        return value->kind == VALUE_STRING;
    }
}

/* Only numbers need an interval. Other values are equal only if they hash alike. */
bool value_equality_bounds(const Value *value, ValueBounds *bounds)
{
    if (value->kind == VALUE_NUMBER || value->kind == VALUE_ERROR)
        return value_order_bounds(value, bounds);
    if (value->kind == VALUE_STRING) {
        *bounds = (ValueBounds){.domain = XXH3_64bits(value->text.data, value->text.length)};
        return true;
    }
    ValueKey keys[2];
    value_keys(value, true, keys);
    *bounds = (ValueBounds){.domain = XXH3_64bits(keys[0], sizeof keys[0])};
    return true;
}

bool value_offset_bounds(Interval b, const Value *c, bool negated, Interval *sum)
{
    ValueBounds bounds;
    if ((c->kind != VALUE_NUMBER && c->kind != VALUE_DURATION) || !value_order_bounds(c, &bounds) ||
        bounds.interval.low < -OFFSET_MAX || bounds.interval.high > OFFSET_MAX)
        return false;
    Interval offset = widen_as_float(bounds.interval);
    if (negated)
        offset = (Interval){-offset.high, -offset.low};
    b = widen(b, DOUBLE_ERROR);
    *sum = (Interval){b.low + offset.low, b.high + offset.high};
    return true;
}
