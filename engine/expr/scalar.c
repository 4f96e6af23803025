#include "engine/expr/scalar.h"

#include "engine/expr/span_search.h"

enum {
    MAX_LANGUAGE_LENGTH = 5,
};

static Scalar scalar_of_number(const Number *number)
{
    if (!number_is_exact(number))
        return scalar_of_real(number->type == NUMBER_FLOAT ? SCALAR_FLOAT : SCALAR_DOUBLE,
                              number->real);
    const Decimal *exact = &number->exact;
    if (exact->digits || exact->small != (int64_t)exact->small)
        return OTHER_SCALAR;
    return scalar_of_exact(number->type == NUMBER_INTEGER ? SCALAR_INTEGER : SCALAR_DECIMAL,
                           (int64_t)exact->small, exact->scale);
}

static bool count_milliseconds(Wide ticks, int64_t *milliseconds)
{
    *milliseconds = (int64_t)(ticks / TICKS_PER_MILLISECOND);
    return *milliseconds * TICKS_PER_MILLISECOND == ticks;
}

/* About 2,200 years on each side of 1970 fit. */
static Scalar scalar_of_date_time(const DateTime *date_time)
{
    int64_t milliseconds = 0;
    if (!count_milliseconds(date_time_instant(date_time), &milliseconds) || date_time->zone % 15)
        return OTHER_SCALAR;
    unsigned zone = date_time->has_zone ? (unsigned)(date_time->zone / 15 + 64) : 0;
    return scalar_at_instant(SCALAR(SCALAR_DATE_TIME, date_time->type, zone), milliseconds);
}

static Scalar scalar_of_duration(const Duration *duration)
{
    int64_t milliseconds = 0;
    return duration->type == DURATION_DAY_TIME && count_milliseconds(duration->ticks, &milliseconds)
               ? scalar_of_exact(SCALAR_DURATION, milliseconds, 0)
               : OTHER_SCALAR;
}

/* The language's code has 6 bits for each character. */
static Scalar scalar_of_string(const Value *string)
{
    static const char alphabet[] =
        "abcdefghijklmnopqrstuvwxyz-ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    if (string->derived || string->text.length > SCALAR_MAX_STRING_BYTES ||
        string->language.length > MAX_LANGUAGE_LENGTH)
        return OTHER_SCALAR;
    uint64_t code = 0;
    for (size_t i = 0; i < string->language.length; i++) {
        const char *letter = memchr(alphabet, string->language.data[i], sizeof alphabet - 1);
        if (!letter)
            return OTHER_SCALAR;
        code = code << 6U | (uint64_t)(letter - alphabet + 1);
    }
    return SCALAR(SCALAR_STRING, 0, code << 16U | (uint64_t)span_count_characters(string->text));
}

Scalar scalar_of_value(const Value *value)
{
    switch (value->kind) {
    case VALUE_ERROR:
        return ERROR_SCALAR;
    case VALUE_BLANK:
    case VALUE_IRI:
        return value->id != NO_ID ? SCALAR(SCALAR_RESOURCE, 0, value->id) : OTHER_SCALAR;
    case VALUE_NUMBER:
        return scalar_of_number(&value->number);
    case VALUE_BOOLEAN:
        return scalar_of_boolean(value->boolean);
    case VALUE_DATE_TIME:
        return scalar_of_date_time(&value->date_time);
    case VALUE_DURATION:
        return scalar_of_duration(&value->duration);
    case VALUE_STRING:
    case VALUE_TAGGED:
        return scalar_of_string(value);
    default:
        return OTHER_SCALAR;
    }
}

void scalar_to_value(Scalar scalar, Value *value)
{
    ScalarKind kind = scalar_kind(scalar);
    value->kind = VALUE_NUMBER;
    if (kind >= SCALAR_FLOAT) {
        value->number = (Number){kind == SCALAR_FLOAT ? NUMBER_FLOAT : NUMBER_DOUBLE,
                                 .real = scalar_to_double(scalar)};
    } else if (kind >= SCALAR_INTEGER) {
        value->number.type = kind == SCALAR_INTEGER ? NUMBER_INTEGER : NUMBER_DECIMAL;
        value->number.exact = decimal_of(scalar_payload(scalar), scalar_detail(scalar), NULL);
    } else if (kind == SCALAR_DATE_TIME) {
        int zone = scalar_zone(scalar);
        value->kind = VALUE_DATE_TIME;
        value->date_time = (DateTime){
            .type = scalar_detail(scalar),
            .has_zone = scalar_has_zone(scalar),
            .zone = zone,
            .local = scalar_milliseconds(scalar) * TICKS_PER_MILLISECOND + zone * TICKS_PER_MINUTE,
        };
    } else if (kind == SCALAR_DURATION) {
        value->kind = VALUE_DURATION;
        value->duration =
            (Duration){DURATION_DAY_TIME, .ticks = scalar_payload(scalar) * TICKS_PER_MILLISECOND};
    } else {
        value->kind = kind == SCALAR_BOOLEAN ? VALUE_BOOLEAN : VALUE_ERROR;
        value->boolean = scalar_payload(scalar);
    }
}
