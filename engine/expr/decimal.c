#include "engine/expr/decimal.h"

#include <gmp.h>

enum {
    WORD_DIGITS = 18, /* That always fit 64 bits. */
    SMALL_DIGITS = 2 * WORD_DIGITS,
    WIDE_DIGITS = 40,
    WORK_PER_DIGIT = 32, /* Arithmetic on a digit costs about as much as reading so many bytes. */
};

const int64_t POWERS_OF_TEN[WORD_DIGITS + 1] = {
    1LL,
    10LL,
    100LL,
    1000LL,
    10000LL,
    100000LL,
    1000000LL,
    10000000LL,
    100000000LL,
    1000000000LL,
    10000000000LL,
    100000000000LL,
    1000000000000LL,
    10000000000000LL,
    100000000000000LL,
    1000000000000000LL,
    10000000000000000LL,
    100000000000000000LL,
    1000000000000000000LL,
};

/* Up to SMALL_DIGITS. */
static inline Wide power_of_ten(size_t exponent)
{
    return exponent <= WORD_DIGITS
               ? POWERS_OF_TEN[exponent]
               : (Wide)POWERS_OF_TEN[WORD_DIGITS] * POWERS_OF_TEN[exponent - WORD_DIGITS];
}

static inline bool is_small(Wide coefficient)
{
    return coefficient < power_of_ten(SMALL_DIGITS) && coefficient > -power_of_ten(SMALL_DIGITS);
}

static int sign_of(Decimal value)
{
    return (value.small > 0) - (value.small < 0);
}

/* The digits of a magnitude, at the end of `buffer`. */
static Span format_digits(Wide magnitude, char buffer[WIDE_DIGITS])
{
    char *end = buffer + WIDE_DIGITS;
    char *first = end;
    for (; magnitude > INT64_MAX; magnitude /= POWERS_OF_TEN[WORD_DIGITS]) {
        int64_t low = (int64_t)(magnitude % POWERS_OF_TEN[WORD_DIGITS]);
        for (int i = 0; i < WORD_DIGITS; i++, low /= 10)
            *--first = (char)('0' + low % 10);
    }
    int64_t rest = (int64_t)magnitude;
    do
        *--first = (char)('0' + rest % 10);
    while (rest /= 10);
    return (Span){first, end - first};
}

static Span digits_of(Decimal value, char buffer[WIDE_DIGITS])
{
    return value.digits ? span_of(value.digits) : format_digits(ABS(value.small), buffer);
}

static Decimal from_digits(bool negative, Span digits, size_t scale, Scratch *scratch)
{
    while (digits.length && digits.data[0] == '0')
        digits = (Span){digits.data + 1, digits.length - 1};
    if (!digits.length)
        return (Decimal){0};
    for (; scale && digits.data[digits.length - 1] == '0'; scale--)
        digits.length--;
    if (digits.length > SMALL_DIGITS)
        return (Decimal){negative ? -1 : 1, scratch_copy(scratch, digits).data, scale};
    Wide magnitude = 0;
    for (size_t i = 0; i < digits.length; i++)
        magnitude = magnitude * 10 + (digits.data[i] - '0');
    return (Decimal){negative ? -magnitude : magnitude, NULL, scale};
}

/* 2^64 is 1 modulo 5, so this needs no 128-bit division. */
static inline bool ends_in_zero(Wide magnitude)
{
    return !(magnitude & 1) && ((uint64_t)magnitude % 5 + (uint64_t)(magnitude >> 64) % 5) % 5 == 0;
}

static inline Decimal from_word(int64_t coefficient, size_t scale)
{
    for (; scale && coefficient % 10 == 0; scale--)
        coefficient /= 10;
    return (Decimal){coefficient, NULL, scale};
}

Decimal decimal_of(Wide coefficient, size_t scale, Scratch *scratch)
{
    if (coefficient == (int64_t)coefficient)
        return from_word((int64_t)coefficient, scale);
    if (!is_small(coefficient)) {
        char buffer[WIDE_DIGITS];
        return from_digits(coefficient < 0, format_digits(ABS(coefficient), buffer), scale,
                           scratch);
    }
    for (; scale && ends_in_zero(ABS(coefficient)); scale--)
        coefficient /= 10;
    return (Decimal){coefficient, NULL, scale};
}

bool decimal_parse(Span text, bool point, Scratch *scratch, Decimal *result)
{
    bool negative = text.length && text.data[0] == '-';
    size_t first = negative || (text.length && text.data[0] == '+');
    size_t n_digits = 0;
    size_t scale = 0;
    uint64_t magnitude = 0;
    for (size_t i = first; i < text.length; i++) {
        if (text.data[i] >= '0' && text.data[i] <= '9') {
            magnitude = magnitude * 10 + (text.data[i] - '0');
            n_digits++;
        } else if (text.data[i] == '.' && point) {
            scale = text.length - i - 1;
            point = false;
        } else {
            return false;
        }
    }
    if (n_digits <= WORD_DIGITS) {
        *result = from_word(negative ? -(int64_t)magnitude : (int64_t)magnitude, scale);
        return n_digits > 0;
    }
    char buffer[SMALL_DIGITS];
    char *digits = n_digits <= SMALL_DIGITS ? buffer : scratch_alloc(scratch, n_digits);
    memcpy(digits, text.data + first, n_digits - scale);
    memcpy(digits + n_digits - scale, text.data + text.length - scale, scale);
    *result = from_digits(negative, (Span){digits, n_digits}, scale, scratch);
    return true;
}

Decimal decimal_shift(Decimal value, int exponent, Scratch *scratch)
{
    char buffer[WIDE_DIGITS];
    Span digits = digits_of(value, buffer);
    size_t zeros = MAX(exponent, 0);
    char *padded = scratch_alloc(scratch, digits.length + zeros);
    memcpy(padded, digits.data, digits.length);
    memset(padded + digits.length, '0', zeros);
    return from_digits(value.small < 0, (Span){padded, digits.length + zeros},
                       value.scale + MAX(-exponent, 0), scratch);
}

void decimal_append(GString *out, Decimal value)
{
    char buffer[WIDE_DIGITS];
    Span digits = digits_of(value, buffer);
    size_t whole = digits.length > value.scale ? digits.length - value.scale : 0;
    if (value.small < 0)
        g_string_append_c(out, '-');
    g_string_append_len(out, whole ? digits.data : "0", MAX(whole, 1));
    if (!value.scale)
        return;
    g_string_append_c(out, '.');
    for (size_t place = digits.length; place < value.scale; place++)
        g_string_append_c(out, '0');
    g_string_append_len(out, digits.data + whole, digits.length - whole);
}

/* The coefficient that `value` has at `scale`, which is no less than its own, if it is small. */
static inline bool widen(Decimal value, size_t scale, Wide *result)
{
    *result = value.small;
    return !value.digits && scale - value.scale <= SMALL_DIGITS &&
           (scale == value.scale ||
            (!__builtin_mul_overflow(value.small, power_of_ten(scale - value.scale), result) &&
             is_small(*result)));
}

static int compare_magnitudes(Decimal a, Decimal b)
{
    char buffers[2][WIDE_DIGITS];
    Span x = digits_of(a, buffers[0]);
    Span y = digits_of(b, buffers[1]);
    if (x.length + b.scale != y.length + a.scale)
        return x.length + b.scale < y.length + a.scale ? -1 : 1;
    int order = memcmp(x.data, y.data, MIN(x.length, y.length));
    return order ? (order > 0) - (order < 0) : (x.length > y.length) - (x.length < y.length);
}

int decimal_compare(Decimal a, Decimal b)
{
    Wide x = 0;
    Wide y = 0;
    if (widen(a, MAX(a.scale, b.scale), &x) && widen(b, MAX(a.scale, b.scale), &y))
        return (x > y) - (x < y);
    if (sign_of(a) != sign_of(b))
        return sign_of(a) < sign_of(b) ? -1 : 1;
    return sign_of(a) * compare_magnitudes(a, b);
}

Decimal decimal_negate(Decimal value)
{
    value.small = -value.small;
    return value;
}

bool decimal_to_wide(Decimal value, Wide *result)
{
    *result = value.digits ? 0 : ABS(value.small);
    for (const char *digit = value.digits; digit && *digit; digit++)
        if (__builtin_mul_overflow(*result, 10, result) ||
            __builtin_add_overflow(*result, *digit - '0', result))
            return false;
    *result *= sign_of(value);
    return true;
}

/* On the digits, in linear time, since the operand's length has no limit. */
Decimal decimal_round(Decimal value, Rounding rounding, Scratch *scratch)
{
    if (!value.scale)
        return value;
    char buffer[WIDE_DIGITS];
    Span digits = digits_of(value, buffer);
    bool negative = value.small < 0;
    size_t n_whole = digits.length > value.scale ? digits.length - value.scale : 0;
    int tenths = digits.length >= value.scale ? digits.data[n_whole] - '0' : 0;
    bool is_half = tenths == 5 && value.scale == 1;
    bool away = rounding == ROUND_HALF_UP ? tenths >= 5 && !(is_half && negative)
                                          : rounding == (negative ? ROUND_DOWN : ROUND_UP);
    char *whole = scratch_alloc(scratch, n_whole + 1);
    whole[0] = '0'; /* For a carry. */
    memcpy(whole + 1, digits.data, n_whole);
    for (char *digit = whole + n_whole; away; digit -= away) {
        away = *digit == '9';
        *digit = (char)(away ? '0' : *digit + 1);
    }
    return from_digits(negative, (Span){whole, n_whole + 1}, 0, scratch);
}

/* GMP takes over where the machine's integers end. */

typedef __mpz_struct Big;
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Big, mpz_clear)

static Big big_power_of_ten(size_t exponent)
{
    Big power;
    mpz_init(&power);
    mpz_ui_pow_ui(&power, 10, exponent);
    return power;
}

/* The coefficient that `value` has at `scale`, which is no less than its own. */
static Big big_of(Decimal value, size_t scale)
{
    char buffer[WIDE_DIGITS + 1] = "";
    g_auto(Big) magnitude;
    mpz_init_set_str(&magnitude, digits_of(value, buffer).data, 10);
    Big big = big_power_of_ten(scale - value.scale);
    mpz_mul(&big, &big, &magnitude);
    if (value.small < 0)
        mpz_neg(&big, &big);
    return big;
}

static Decimal from_big(const Big *big, size_t scale, Scratch *scratch)
{
    g_autofree char *text = g_malloc(mpz_sizeinbase(big, 10) + 2);
    bool negative = mpz_sgn(big) < 0;
    return from_digits(negative, span_of(mpz_get_str(text, 10, big) + negative), scale, scratch);
}

static size_t count_digits(Decimal value)
{
    if (value.digits)
        return strlen(value.digits);
    size_t count = 1;
    while (ABS(value.small) >= power_of_ten(count))
        count++;
    return count;
}

static bool check_operands(Decimal a, Decimal b, Scratch *scratch)
{
    size_t longest = MAX(a.scale, b.scale);
    size_t n_digits[] = {count_digits(a), count_digits(b)};
    longest = MAX(longest, MAX(n_digits[0], n_digits[1]));
    if (longest <= MAX_ARITHMETIC_DIGITS)
        return scratch_work(scratch, WORK_PER_DIGIT * longest);
    scratch_fail(scratch,
                 g_error_new(RHO_ERROR, RHO_ERROR_LIMIT, "arithmetic on a number of over %d digits",
                             MAX_ARITHMETIC_DIGITS));
    return false;
}

bool decimal_add(Decimal a, Decimal b, Scratch *scratch, Decimal *result)
{
    size_t scale = MAX(a.scale, b.scale);
    Wide terms[2];
    if (widen(a, scale, &terms[0]) && widen(b, scale, &terms[1])) {
        *result = decimal_of(terms[0] + terms[1], scale, scratch);
        return true;
    }
    if (!check_operands(a, b, scratch))
        return false;
    g_auto(Big) x = big_of(a, scale);
    g_auto(Big) y = big_of(b, scale);
    mpz_add(&x, &x, &y);
    *result = from_big(&x, scale, scratch);
    return true;
}

bool decimal_multiply(Decimal a, Decimal b, Scratch *scratch, Decimal *result)
{
    size_t scale = a.scale + b.scale;
    Wide product = 0;
    if (!a.digits && !b.digits && scale <= MAX_ARITHMETIC_DIGITS &&
        !__builtin_mul_overflow(a.small, b.small, &product) && is_small(product)) {
        *result = decimal_of(product, scale, scratch);
        return true;
    }
    if (!check_operands(a, b, scratch))
        return false;
    g_auto(Big) x = big_of(a, a.scale);
    g_auto(Big) y = big_of(b, b.scale);
    mpz_mul(&x, &x, &y);
    *result = from_big(&x, scale, scratch);
    return true;
}

/* How many zeros come between the point and the first digit of a / b. */
static size_t count_leading_zeros(Decimal a, Decimal b)
{
    Decimal x = {ABS(a.small), a.digits, count_digits(a)};
    Decimal y = {ABS(b.small), b.digits, count_digits(b)};
    size_t above = x.scale + b.scale + (decimal_compare(x, y) >= 0);
    size_t below = y.scale + a.scale;
    return below > above ? below - above : 0;
}

bool decimal_divide(Decimal a, Decimal b, Scratch *scratch, Decimal *result)
{
    if (!b.small)
        return false;
    if (!a.digits && !b.digits && a.scale >= b.scale && a.small % b.small == 0) {
        *result = decimal_of(a.small / b.small, a.scale - b.scale, scratch);
        return true;
    }
    size_t scale = MAX(QUOTIENT_DIGITS + count_leading_zeros(a, b), a.scale);
    Wide dividend = 0;
    if (!b.digits && widen(a, scale + b.scale, &dividend)) {
        Wide magnitude = (2 * ABS(dividend) / ABS(b.small) + 1) / 2;
        *result = decimal_of(sign_of(a) == sign_of(b) ? magnitude : -magnitude, scale, scratch);
        return true;
    }
    if (!check_operands(a, b, scratch))
        return false;
    g_auto(Big) x = big_of(a, scale + b.scale);
    g_auto(Big) y = big_of(b, b.scale);
    /* Twice the quotient, truncated, is odd if the remainder is a half or more. */
    mpz_mul_2exp(&x, &x, 1);
    mpz_tdiv_q(&x, &x, &y);
    mpz_tdiv_r_2exp(&y, &x, 1);
    mpz_tdiv_q_2exp(&x, &x, 1);
    mpz_add(&x, &x, &y);
    *result = from_big(&x, scale, scratch);
    return true;
}
