#include "engine/expr/duration.h"

#include "engine/expr/spans.h"

#include <inttypes.h>
#include <math.h>

enum {
    FIELD_DIGITS = 15
};

#define MAX_MONTHS INT64_C(100000000000000000)
#define MAX_TICKS (TICKS_PER_DAY * INT64_C(1500000000000000))

typedef struct {
    char letter;
    bool after_t;
    int64_t months;
    Wide ticks;
} Field;

static const Field fields[] = {
    {'Y', false, 12, 0},
    {'M', false, 1, 0},
    {'D', false, 0, TICKS_PER_DAY},
    {'H', true, 0, TICKS_PER_HOUR},
    {'M', true, 0, TICKS_PER_MINUTE},
    {'S', true, 0, TICKS_PER_SECOND},
};

bool fraction_take(Span *text, Wide *ticks)
{
    *ticks = 0;
    if (!span_take(text, '.'))
        return true;
    size_t before = text->length;
    int64_t unit = (int64_t)TICKS_PER_SECOND;
    for (int digit; (digit = span_take_digit(text)) >= 0;) {
        unit /= 10;
        if (digit && !unit)
            return false;
        *ticks += (Wide)digit * unit;
    }
    return text->length < before;
}

void fraction_append(GString *out, Wide ticks)
{
    if (!ticks)
        return;
    g_string_append_printf(out, ".%0*" PRId64, TICK_PLACES, (int64_t)ticks);
    while (out->str[out->len - 1] == '0')
        g_string_truncate(out, out->len - 1);
}

/* Takes a count and the field's letter, if they come next, and adds them to `sum`. */
static bool take_field(Span *text, const Field *field, Duration *sum)
{
    Span rest = *text;
    int64_t count = 0;
    Wide fraction = 0;
    if (!span_take_digits(&rest, FIELD_DIGITS, &count) ||
        (field->letter == 'S' && !fraction_take(&rest, &fraction)) ||
        !span_take(&rest, field->letter))
        return false;
    sum->months += count * field->months;
    sum->ticks += count * field->ticks + fraction;
    *text = rest;
    return true;
}

/* Takes the fields on one side of the T, and returns whether there were any. */
static bool take_fields(Span *text, bool after_t, Duration *sum)
{
    bool any = false;
    for (const Field *field = fields; field < fields + G_N_ELEMENTS(fields); field++)
        if (field->after_t == after_t &&
            (sum->type & (field->months ? DURATION_YEAR_MONTH : DURATION_DAY_TIME)))
            any |= take_field(text, field, sum);
    return any;
}

bool duration_parse(Span text, DurationType type, Duration *result)
{
    *result = (Duration){type};
    bool negative = span_take(&text, '-');
    if (!span_take(&text, 'P'))
        return false;
    bool complete = take_fields(&text, false, result);
    if (span_take(&text, 'T'))
        complete = take_fields(&text, true, result);
    if (negative)
        *result = duration_negate(result);
    return complete && !text.length;
}

void duration_append(GString *out, const Duration *duration)
{
    if (!duration->months && !duration->ticks) {
        g_string_append(out, duration->type == DURATION_YEAR_MONTH ? "P0M" : "PT0S");
        return;
    }
    bool negative = duration->months < 0 || duration->ticks < 0;
    Duration rest = negative ? duration_negate(duration) : *duration;
    g_string_append(out, negative ? "-P" : "P");
    for (const Field *field = fields; field < fields + G_N_ELEMENTS(fields); field++) {
        if (field->letter == 'H' && rest.ticks)
            g_string_append_c(out, 'T');
        int64_t count =
            field->months ? rest.months / field->months : (int64_t)(rest.ticks / field->ticks);
        rest.months -= count * field->months;
        rest.ticks -= count * field->ticks;
        Wide fraction = field->letter == 'S' ? rest.ticks : 0;
        if (count || fraction) {
            g_string_append_printf(out, "%" PRId64, count);
            fraction_append(out, fraction);
            g_string_append_c(out, field->letter);
        }
    }
}

Duration duration_negate(const Duration *duration)
{
    return (Duration){duration->type, -duration->months, -duration->ticks};
}

bool duration_add(const Duration *a, const Duration *b, Duration *result)
{
    *result = (Duration){a->type | b->type, a->months + b->months};
    return ABS(result->months) <= MAX_MONTHS &&
           !__builtin_add_overflow(a->ticks, b->ticks, &result->ticks) &&
           result->ticks <= MAX_TICKS && result->ticks >= -MAX_TICKS &&
           ORDER_OF(result->months, 0) * ORDER_OF(result->ticks, 0) >= 0;
}

/* Its months or its ticks, for a duration that lacks the other. */
static Decimal length_of(const Duration *duration, Scratch *scratch)
{
    return decimal_of(duration->months + duration->ticks, 0, scratch);
}

bool duration_scale(const Duration *duration, const Number *factor, bool divides, Scratch *scratch,
                    Duration *result)
{
    *result = (Duration){duration->type};
    if (duration->months && duration->ticks)
        return false;
    Number by = number_is_exact(factor) ? *factor : (Number){NUMBER_DOUBLE, .real = factor->real};
    if (!number_convert(&by, NUMBER_DECIMAL, scratch, &by))
        return divides && isinf(factor->real);
    Decimal length = length_of(duration, scratch);
    Wide count = 0;
    if (!(divides ? decimal_divide : decimal_multiply)(length, by.exact, scratch, &length) ||
        !decimal_to_wide(decimal_round(length, ROUND_HALF_UP, scratch), &count) ||
        ABS(count) > (duration->months ? MAX_MONTHS : MAX_TICKS))
        return false;
    if (duration->months)
        result->months = (int64_t)count;
    else
        result->ticks = count;
    return true;
}

bool duration_ratio(const Duration *a, const Duration *b, Scratch *scratch, Number *result)
{
    if (!(a->type & b->type) || ((a->months || b->months) && (a->ticks || b->ticks)))
        return false;
    result->type = NUMBER_DECIMAL;
    return decimal_divide(length_of(a, scratch), length_of(b, scratch), scratch, &result->exact);
}
