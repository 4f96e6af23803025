/* Dates and times, in the seven-property model of XML Schema 1.1, part 2, appendix D.2. The
 * calendar is the proleptic Gregorian one, with a year 0. */
#pragma once

#include "engine/expr/duration.h"

/* Bits for the fields that a type has. */
typedef enum {
    MOMENT_YEAR = 1,
    MOMENT_MONTH = 2,
    MOMENT_DAY = 4,
    MOMENT_TIME = 8,
    MOMENT_DATE = MOMENT_YEAR | MOMENT_MONTH | MOMENT_DAY,
    MOMENT_DATE_TIME = MOMENT_DATE | MOMENT_TIME,
} MomentType;

typedef struct {
    MomentType type;
    bool has_zone;
    int zone;   /* Minutes ahead of UTC. */
    Wide local; /* Ticks from 1970-01-01T00:00:00 on the local clock. */
} DateTime;

/* A field that the type lacks is that of 1972-01-01T00:00:00, which is in a leap year. */
typedef struct {
    int64_t year, month, day, hour, minute;
    Wide second; /* In ticks. */
} MomentFields;

/* Also false for a year of over 12 digits, or for a fraction finer than a tick. */
bool moment_parse(Span text, MomentType type, DateTime *result);
void moment_append(GString *out, const DateTime *moment);

/* Appends Z, an offset such as -05:00, or nothing. */
void moment_append_zone(GString *out, const DateTime *moment);

DateTime moment_now(void);
MomentFields moment_fields(const DateTime *moment);

/* The ticks from 1970 in UTC, which is the implicit timezone. */
Wide moment_instant(const DateTime *moment);

/* Keeps the fields that `type` has. False unless it is a cast that XPath allows. */
bool moment_convert(const DateTime *moment, MomentType type, DateTime *result);

/* Of two moments of one type. An xsd:dateTime takes the implicit timezone, as in XPath. The other
 * types have the partial order of XML Schema: an error where a missing timezone could decide. */
Order moment_compare(const DateTime *a, const DateTime *b);

/* For xsd:dateTime, xsd:date and xsd:time (XPath Functions and Operators 3.1, section 9.7). */
bool moment_add(const DateTime *moment, const Duration *duration, DateTime *result);
bool moment_subtract(const DateTime *a, const DateTime *b, Duration *result);

/* An error where the lengths of months could decide, as for P1M and P30D. */
Order duration_compare(const Duration *a, const Duration *b);
