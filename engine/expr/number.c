#include "engine/expr/number.h"

#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>

static double narrow(double real, NumberType type)
{
    return type == NUMBER_FLOAT ? (float)real : real;
}

/* A float is rounded once, from the text, and not by way of a double. */
static double read_real(const char *text, NumberType type)
{
    if (type == NUMBER_DOUBLE)
        return g_ascii_strtod(text, NULL);
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    float real = strtof_l(text, NULL, plain);
    freelocale(plain);
    return real;
}

static const char *skip_sign(const char *text)
{
    return text + (*text == '+' || *text == '-');
}

/* XML Schema 1.1, part 2, section 3.3.5.2. */
static bool is_real(Span span)
{
    static const char digits[] = "0123456789";
    const char *text = skip_sign(span.data);
    const char *end = span.data + span.length;
    if (span_equal(span, span_of("NaN")) || span_equal((Span){text, end - text}, span_of("INF")))
        return true;
    size_t whole = strspn(text, digits);
    text += whole + (text[whole] == '.');
    size_t places = strspn(text, digits);
    text += places;
    if ((*text == 'e' || *text == 'E') && g_ascii_isdigit(*skip_sign(text + 1))) {
        text = skip_sign(text + 1);
        text += strspn(text, digits);
    }
    return whole + places > 0 && text == end;
}

bool number_parse(Span text, NumberType type, Scratch *scratch, Number *result)
{
    result->type = type;
    if (number_is_exact(result))
        return decimal_parse(text, type == NUMBER_DECIMAL, scratch, &result->exact);
    Span terminated = scratch_copy(scratch, text);
    if (!is_real(terminated))
        return false;
    result->real = read_real(terminated.data, type);
    return true;
}

/* A finite float or double as mantissa * 10^exponent, with one digit before the point. */
typedef struct {
    Decimal mantissa;
    int exponent;
} Scientific;

/* With the fewest digits that read back as the number. */
static Scientific to_scientific(const Number *number)
{
    bool single = number->type == NUMBER_FLOAT;
    bool subnormal = fabs(number->real) < (single ? FLT_MIN : DBL_MIN);
    int places = subnormal ? 0 : (single ? FLT_DIG : DBL_DIG) - 1;
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    do {
        char format[sizeof "%.16e"];
        g_snprintf(format, sizeof format, "%%.%de", places++);
        g_ascii_formatd(text, sizeof text, format, number->real);
    } while (read_real(text, number->type) != number->real);
    size_t mark = strcspn(text, "e");
    Scientific result = {.exponent = (int)g_ascii_strtoll(text + mark + 1, NULL, 10)};
    decimal_parse((Span){text, mark}, true, NULL, &result.mantissa); /* 17 digits need no memory. */
    return result;
}

static Decimal real_to_decimal(const Number *number, Scratch *scratch)
{
    Scientific parts = to_scientific(number);
    return decimal_shift(parts.mantissa, parts.exponent, scratch);
}

static void append_with_point(GString *out, Decimal value)
{
    decimal_append(out, value);
    if (!value.scale)
        g_string_append(out, ".0");
}

void number_append_canonical(GString *out, const Number *number)
{
    if (number->type == NUMBER_INTEGER) {
        decimal_append(out, number->exact);
    } else if (number->type == NUMBER_DECIMAL) {
        append_with_point(out, number->exact);
    } else if (!isfinite(number->real)) {
        g_string_append(out, isnan(number->real) ? "NaN" : number->real < 0 ? "-INF" : "INF");
    } else if (number->real == 0) {
        g_string_append(out, signbit(number->real) ? "-0.0E0" : "0.0E0");
    } else {
        Scientific parts = to_scientific(number);
        append_with_point(out, parts.mantissa);
        g_string_append_printf(out, "E%d", parts.exponent);
    }
}

/* XPath Functions and Operators 3.1, section 19.1.2.2. */
void number_append_plain(GString *out, const Number *number)
{
    if (number_is_exact(number)) {
        decimal_append(out, number->exact);
    } else if (number->real == 0) {
        g_string_append(out, signbit(number->real) ? "-0" : "0");
    } else if (fabs(number->real) >= narrow(1e-6, number->type) && fabs(number->real) < 1e6) {
        g_auto(Scratch) scratch = {0};
        decimal_append(out, real_to_decimal(number, &scratch));
    } else {
        number_append_canonical(out, number);
    }
}

/* The nearest float or double. */
static double to_real(const Number *number, NumberType type)
{
    static const double powers_of_ten[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10};
    if (!number_is_exact(number))
        return narrow(number->real, type);
    /* Where the type holds both operands exactly, their quotient is correctly rounded. */
    Decimal value = number->exact;
    int64_t exact_limit = INT64_C(1) << (type == NUMBER_FLOAT ? FLT_MANT_DIG : DBL_MANT_DIG);
    if (!value.digits && ABS(value.small) <= exact_limit &&
        value.scale < G_N_ELEMENTS(powers_of_ten))
        return narrow((double)(int64_t)value.small / powers_of_ten[value.scale], type);
    g_autoptr(GString) text = g_string_new(NULL);
    decimal_append(text, value);
    return read_real(text->str, type);
}

double number_to_double(const Number *number)
{
    return to_real(number, NUMBER_DOUBLE);
}

bool number_convert(const Number *number, NumberType type, Scratch *scratch, Number *result)
{
    if (type >= NUMBER_FLOAT) {
        *result = (Number){type, .real = to_real(number, type)};
        return true;
    }
    if (!number_is_exact(number) && !isfinite(number->real))
        return false;
    Decimal value = number_is_exact(number) ? number->exact : real_to_decimal(number, scratch);
    if (type == NUMBER_INTEGER)
        value = decimal_round(value, ROUND_TO_ZERO, scratch);
    *result = (Number){type, .exact = value};
    return true;
}

bool number_is_true(const Number *number)
{
    return number_is_exact(number) ? number->exact.small != 0
                                   : number->real != 0 && !isnan(number->real);
}

Order number_compare(const Number *a, const Number *b)
{
    NumberType type = MAX(a->type, b->type);
    if (type <= NUMBER_DECIMAL)
        return (Order)decimal_compare(a->exact, b->exact);
    double x = to_real(a, type);
    double y = to_real(b, type);
    return isunordered(x, y) ? ORDER_NONE : ORDER_OF(x, y);
}

Number number_negate(const Number *number)
{
    if (number_is_exact(number))
        return (Number){number->type, .exact = decimal_negate(number->exact)};
    return (Number){number->type, .real = -number->real};
}

Number number_abs(const Number *number)
{
    bool negative = number_is_exact(number) ? number->exact.small < 0 : signbit(number->real) != 0;
    return negative ? number_negate(number) : *number;
}

static double round_half_up(double real)
{
    double below = floor(real);
    return copysign(real - below >= 0.5 ? below + 1 : below, real);
}

Number number_round(const Number *number, Rounding rounding, Scratch *scratch)
{
    static double (*const round_real[])(double) = {
        [ROUND_DOWN] = floor,
        [ROUND_UP] = ceil,
        [ROUND_TO_ZERO] = trunc,
        [ROUND_HALF_UP] = round_half_up,
    };
    if (number_is_exact(number))
        return (Number){number->type, .exact = decimal_round(number->exact, rounding, scratch)};
    return (Number){number->type, .real = round_real[rounding](number->real)};
}

static bool set_real(Number *result, NumberType type, double real)
{
    *result = (Number){type, .real = narrow(real, type)};
    return true;
}

bool number_add(const Number *a, const Number *b, Scratch *scratch, Number *result)
{
    NumberType type = MAX(a->type, b->type);
    if (type >= NUMBER_FLOAT)
        return set_real(result, type, to_real(a, type) + to_real(b, type));
    result->type = type;
    return decimal_add(a->exact, b->exact, scratch, &result->exact);
}

bool number_subtract(const Number *a, const Number *b, Scratch *scratch, Number *result)
{
    NumberType type = MAX(a->type, b->type);
    if (type >= NUMBER_FLOAT)
        return set_real(result, type, to_real(a, type) - to_real(b, type));
    Number negated = number_negate(b);
    return number_add(a, &negated, scratch, result);
}

bool number_multiply(const Number *a, const Number *b, Scratch *scratch, Number *result)
{
    NumberType type = MAX(a->type, b->type);
    if (type >= NUMBER_FLOAT)
        return set_real(result, type, to_real(a, type) * to_real(b, type));
    result->type = type;
    return decimal_multiply(a->exact, b->exact, scratch, &result->exact);
}

bool number_divide(const Number *a, const Number *b, Scratch *scratch, Number *result)
{
    NumberType type = MAX(a->type, b->type);
    if (type >= NUMBER_FLOAT)
        return set_real(result, type, to_real(a, type) / to_real(b, type));
    result->type = NUMBER_DECIMAL;
    return decimal_divide(a->exact, b->exact, scratch, &result->exact);
}
