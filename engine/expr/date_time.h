/* Dates and times, in the seven-property model of XML Schema 1.1, part 2, appendix D.2. The
 * calendar is the proleptic Gregorian one, with a year 0. */
#pragma once

#include "engine/expr/duration.h"

enum {
    MAX_ZONE = 14 * 60 /* In minutes. */
};

/* Bits for the fields that a type has. */
typedef enum {
    FIELDS_YEAR = 1,
    FIELDS_MONTH = 2,
    FIELDS_DAY = 4,
    FIELDS_TIME = 8,
    FIELDS_DATE = FIELDS_YEAR | FIELDS_MONTH | FIELDS_DAY,
    FIELDS_DATE_TIME = FIELDS_DATE | FIELDS_TIME,
} DateTimeType;

typedef struct {
    DateTimeType type;
    bool has_zone;
    int zone;   /* Minutes ahead of UTC. */
    Wide local; /* Ticks from 1970-01-01T00:00:00 on the local clock. */
} DateTime;

/* A field that the type lacks is that of 1972-01-01T00:00:00, which is in a leap year. */
typedef struct {
    int64_t year, month, day, hour, minute;
    Wide second; /* In ticks. */
} DateTimeFields;

/* Also false for a year of over 12 digits, or for a fraction finer than a tick. */
bool date_time_parse(Span text, DateTimeType type, DateTime *result);
void date_time_append(GString *out, const DateTime *date_time);

/* Appends Z, an offset such as -05:00, or nothing. */
void date_time_append_zone(GString *out, const DateTime *date_time);

DateTime date_time_now(void);
DateTimeFields date_time_fields(const DateTime *date_time);

/* The date that is so many days after 1970-01-01. The calendar repeats every 400 years, and a year
 * that starts in March has its leap day last, so a few divisions find it. */
static inline DateTimeFields date_fields(int64_t days)
{
    const int64_t days_per_cycle = 146097;
    days += 719468; /* From 0000-03-01. */
    int64_t cycle = days / days_per_cycle - (days % days_per_cycle < 0);
    uint32_t day = (uint32_t)(days - cycle * days_per_cycle);
    uint32_t year = (day - day / 1460 + day / 36524 - day / 146096) / 365;
    day -= year * 365 + year / 4 - year / 100;
    uint32_t month = (5 * day + 2) / 153;
    return (DateTimeFields){.year = cycle * 400 + year + (month >= 10),
                            .month = month >= 10 ? month - 9 : month + 3,
                            .day = day - (153 * month + 2) / 5 + 1};
}

/* The ticks from 1970 in UTC, which is the implicit timezone. */
Wide date_time_instant(const DateTime *date_time);

/* Keeps the fields that `type` has. False unless it is a cast that XPath allows, or that of a
 * gYear or gYearMonth to the date or dateTime at which it starts. */
bool date_time_convert(const DateTime *date_time, DateTimeType type, DateTime *result);

/* XML Schema's order on two values of one type: ORDER_NONE where a missing timezone could decide.
 */
Order date_time_partial_order(const DateTime *a, const DateTime *b);

/* Of two values of one type. An xsd:dateTime takes the implicit timezone, as in XPath. The other
 * types have the partial order of XML Schema: an error where a missing timezone could decide. */
Order date_time_compare(const DateTime *a, const DateTime *b);

/* For xsd:dateTime, xsd:date and xsd:time (XPath Functions and Operators 3.1, section 9.7). */
bool date_time_add(const DateTime *date_time, const Duration *duration, DateTime *result);
bool date_time_subtract(const DateTime *a, const DateTime *b, Duration *result);

/* An error where the lengths of months could decide, as for P1M and P30D. */
Order duration_compare(const Duration *a, const Duration *b);
