#include "engine/expr/date_time.h"

#include "engine/expr/spans.h"

#include <inttypes.h>

enum {
    YEAR_DIGITS = 12
};

#define MAX_YEAR INT64_C(999999999999)

static const DateTimeFields missing = {.year = 1972, .month = 1, .day = 1};

static Wide floor_divide(Wide dividend, Wide divisor)
{
    return dividend / divisor - (dividend % divisor < 0);
}

static int days_in_month(int64_t year, int64_t month)
{
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (month == 2 && leap);
}

/* Days from 1970-01-01 to the first day of the year. */
static int64_t days_before_year(int64_t year)
{
    const int64_t leap_days_before_1970 = 477;
    int64_t cycles = (year - 1) / 400 - ((year - 1) % 400 < 0);
    int64_t rest = year - 1 - cycles * 400;
    return (year - 1970) * 365 + cycles * 97 + rest / 4 - rest / 100 - leap_days_before_1970;
}

static Wide ticks_of(const DateTimeFields *fields)
{
    static const int days_before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
    int64_t days = days_before_year(fields->year) + days_before[fields->month - 1] +
                   (fields->month > 2 && days_in_month(fields->year, 2) == 29) + fields->day - 1;
    return days * TICKS_PER_DAY + fields->hour * TICKS_PER_HOUR +
           fields->minute * TICKS_PER_MINUTE + fields->second;
}

DateTimeFields date_time_fields(const DateTime *date_time)
{
    int64_t days = (int64_t)floor_divide(date_time->local, TICKS_PER_DAY);
    Wide time = date_time->local - days * TICKS_PER_DAY;
    DateTimeFields fields = date_fields(days);
    fields.hour = (int64_t)(time / TICKS_PER_HOUR);
    fields.minute = (int64_t)(time % TICKS_PER_HOUR / TICKS_PER_MINUTE);
    fields.second = time % TICKS_PER_MINUTE;
    return fields;
}

static inline bool take_two_digits(Span *text, int least, int most, int64_t *value)
{
    if (text->length < 2)
        return false;
    unsigned tens = (unsigned)text->data[0] - '0';
    unsigned ones = (unsigned)text->data[1] - '0';
    *value = tens * 10 + ones;
    *text = span_after(*text, 2);
    return tens <= 9 && ones <= 9 && *value >= least && *value <= most;
}

static bool take_year(Span *text, int64_t *year)
{
    bool negative = span_take(text, '-');
    bool padded = text->length && text->data[0] == '0';
    int n_digits = span_take_digits(text, YEAR_DIGITS, year);
    if (negative)
        *year = -*year;
    return n_digits == 4 || (n_digits > 4 && !padded);
}

/* A hyphen stands in for a missing year: --12-25, --12, ---25. */
static bool take_date(Span *text, DateTimeType type, DateTimeFields *fields)
{
    if (!(type & FIELDS_YEAR ? take_year(text, &fields->year) : span_take(text, '-')))
        return false;
    if ((type & (FIELDS_MONTH | FIELDS_DAY)) && !span_take(text, '-'))
        return false;
    if ((type & FIELDS_MONTH) && !take_two_digits(text, 1, 12, &fields->month))
        return false;
    return !(type & FIELDS_DAY) ||
           (span_take(text, '-') &&
            take_two_digits(text, 1, days_in_month(fields->year, fields->month), &fields->day));
}

static bool take_time(Span *text, DateTimeFields *fields)
{
    int64_t second = 0;
    if (!take_two_digits(text, 0, 24, &fields->hour) || !span_take(text, ':') ||
        !take_two_digits(text, 0, 59, &fields->minute) || !span_take(text, ':') ||
        !take_two_digits(text, 0, 59, &second) || !fraction_take(text, &fields->second))
        return false;
    fields->second += second * TICKS_PER_SECOND;
    return fields->hour < 24 || (!fields->minute && !fields->second);
}

static bool take_zone(Span *text, DateTime *date_time)
{
    date_time->has_zone = text->length > 0;
    if (!date_time->has_zone || span_take(text, 'Z'))
        return true;
    int sign = span_take(text, '-') ? -1 : span_take(text, '+');
    int64_t hours = 0;
    int64_t minutes = 0;
    if (!sign || !take_two_digits(text, 0, 14, &hours) || !span_take(text, ':') ||
        !take_two_digits(text, 0, 59, &minutes))
        return false;
    date_time->zone = sign * (int)(hours * 60 + minutes);
    return ABS(date_time->zone) <= MAX_ZONE;
}

bool date_time_parse(Span text, DateTimeType type, DateTime *result)
{
    DateTimeFields fields = missing;
    *result = (DateTime){type};
    if (((type & FIELDS_DATE) && !take_date(&text, type, &fields)) ||
        (type == FIELDS_DATE_TIME && !span_take(&text, 'T')) ||
        ((type & FIELDS_TIME) && !take_time(&text, &fields)) || !take_zone(&text, result))
        return false;
    if (type == FIELDS_TIME)
        fields.hour %= 24;
    result->local = ticks_of(&fields);
    return !text.length;
}

void date_time_append_zone(GString *out, const DateTime *date_time)
{
    if (date_time->zone)
        g_string_append_printf(out, "%c%02d:%02d", date_time->zone < 0 ? '-' : '+',
                               ABS(date_time->zone) / 60, ABS(date_time->zone) % 60);
    else if (date_time->has_zone)
        g_string_append_c(out, 'Z');
}

void date_time_append(GString *out, const DateTime *date_time)
{
    DateTimeFields fields = date_time_fields(date_time);
    if (date_time->type & FIELDS_YEAR)
        g_string_append_printf(out, "%s%04" PRId64, fields.year < 0 ? "-" : "", ABS(fields.year));
    else if (date_time->type & FIELDS_DATE)
        g_string_append(out, date_time->type & FIELDS_MONTH ? "-" : "--");
    if (date_time->type & FIELDS_MONTH)
        g_string_append_printf(out, "-%02d", (int)fields.month);
    if (date_time->type & FIELDS_DAY)
        g_string_append_printf(out, "-%02d", (int)fields.day);
    if (date_time->type & FIELDS_TIME) {
        g_string_append_printf(out, "%s%02d:%02d:%02d", date_time->type & FIELDS_DATE ? "T" : "",
                               (int)fields.hour, (int)fields.minute,
                               (int)(fields.second / TICKS_PER_SECOND));
        fraction_append(out, fields.second % TICKS_PER_SECOND);
    }
    date_time_append_zone(out, date_time);
}

DateTime date_time_now(void)
{
    Wide ticks = g_get_real_time() * (TICKS_PER_SECOND / G_USEC_PER_SEC);
    return (DateTime){FIELDS_DATE_TIME, .has_zone = true, .local = ticks};
}

Wide date_time_instant(const DateTime *date_time)
{
    return date_time->local - date_time->zone * TICKS_PER_MINUTE;
}

static DateTime keep_fields(const DateTime *date_time, DateTimeType type)
{
    DateTimeFields fields = date_time_fields(date_time);
    DateTimeFields kept = type & FIELDS_TIME ? fields : missing;
    kept.year = type & FIELDS_YEAR ? fields.year : missing.year;
    kept.month = type & FIELDS_MONTH ? fields.month : missing.month;
    kept.day = type & FIELDS_DAY ? fields.day : missing.day;
    return (DateTime){.type = type,
                      .has_zone = date_time->has_zone,
                      .zone = date_time->zone,
                      .local = ticks_of(&kept)};
}

bool date_time_convert(const DateTime *date_time, DateTimeType type, DateTime *result)
{
    *result = keep_fields(date_time, type);
    bool is_period =
        date_time->type == FIELDS_YEAR || date_time->type == (FIELDS_YEAR | FIELDS_MONTH);
    return (is_period && (type == FIELDS_DATE || type == FIELDS_DATE_TIME)) ||
           date_time->type == type || date_time->type == FIELDS_DATE_TIME ||
           (date_time->type == FIELDS_DATE && type != FIELDS_TIME);
}

Order date_time_partial_order(const DateTime *a, const DateTime *b)
{
    Wide difference = date_time_instant(a) - date_time_instant(b);
    if (a->has_zone != b->has_zone && ABS(difference) <= MAX_ZONE * TICKS_PER_MINUTE)
        return ORDER_NONE;
    return ORDER_OF(difference, 0);
}

Order date_time_compare(const DateTime *a, const DateTime *b)
{
    if (a->type == FIELDS_DATE_TIME) {
        Wide difference = date_time_instant(a) - date_time_instant(b);
        return ORDER_OF(difference, 0);
    }
    Order order = date_time_partial_order(a, b);
    return order == ORDER_NONE ? ORDER_ERROR : order;
}

static bool has_arithmetic(DateTimeType type)
{
    return type == FIELDS_DATE_TIME || type == FIELDS_DATE || type == FIELDS_TIME;
}

bool date_time_add(const DateTime *date_time, const Duration *duration, DateTime *result)
{
    if (!has_arithmetic(date_time->type) || (date_time->type == FIELDS_TIME && duration->months))
        return false;
    DateTimeFields fields = date_time_fields(date_time);
    int64_t months = fields.year * 12 + fields.month - 1 + duration->months;
    fields.year = (int64_t)floor_divide(months, 12);
    fields.month = months - fields.year * 12 + 1;
    fields.day = MIN(fields.day, days_in_month(fields.year, fields.month));
    if (ABS(fields.year) > MAX_YEAR)
        return false;
    DateTime sum = *date_time;
    if (__builtin_add_overflow(ticks_of(&fields), duration->ticks, &sum.local) ||
        sum.local < days_before_year(-MAX_YEAR) * TICKS_PER_DAY ||
        sum.local >= days_before_year(MAX_YEAR + 1) * TICKS_PER_DAY)
        return false;
    *result = keep_fields(&sum, date_time->type);
    return true;
}

bool date_time_subtract(const DateTime *a, const DateTime *b, Duration *result)
{
    *result = (Duration){DURATION_DAY_TIME, .ticks = date_time_instant(a) - date_time_instant(b)};
    return a->type == b->type && has_arithmetic(a->type);
}

/* XML Schema 1.1, part 2, section 3.3.6.1: the order must be the same from four starting days. */
Order duration_compare(const Duration *a, const Duration *b)
{
    static const DateTimeFields starts[] = {{1696, 9, 1}, {1697, 2, 1}, {1903, 3, 1}, {1903, 7, 1}};
    if (a->months == b->months)
        return ORDER_OF(a->ticks, b->ticks);
    if (a->ticks == b->ticks)
        return ORDER_OF(a->months, b->months);
    int votes = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(starts); i++) {
        DateTime start = {FIELDS_DATE_TIME, .local = ticks_of(&starts[i])};
        DateTime x;
        DateTime y;
        if (date_time_add(&start, a, &x) && date_time_add(&start, b, &y))
            votes += date_time_compare(&x, &y);
    }
    return ABS(votes) == G_N_ELEMENTS(starts) ? ORDER_OF(votes, 0) : ORDER_ERROR;
}
