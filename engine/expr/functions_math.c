/* XPath's remainder, trigonometric and exponential functions. XPath defines them by IEEE 754, as C
 * does. */
#include "engine/expr/extensions.h"
#include "engine/expr/functions.h"

#include <math.h>

static double real_argument(const ExprNode *call, size_t index)
{
    return number_to_double(&argument(call, index)->number);
}

static Value value_of_double(double real)
{
    return value_of_number((Number){NUMBER_DOUBLE, .real = real});
}

/* The remainder of two numbers that are not negative. A decimal quotient is rounded to the nearest,
 * so its truncation can be too large by one. */
static bool exact_remainder(Decimal a, Decimal b, Scratch *scratch, Decimal *result)
{
    Decimal quotient, product;
    if (!decimal_divide(a, b, scratch, &quotient) ||
        !decimal_multiply(decimal_round(quotient, ROUND_TO_ZERO, scratch), b, scratch, &product) ||
        !decimal_add(a, decimal_negate(product), scratch, result))
        return false;
    return result->small >= 0 || decimal_add(*result, b, scratch, result);
}

/* op:numeric-mod. The result has the sign of the dividend. */
Value apply_mod(Program *program, ExprNode *call)
{
    Scratch *scratch = &program->scratch;
    const Number *dividend = &argument(call, 0)->number, *divisor = &argument(call, 1)->number;
    Number a, b, result = {.type = MAX(dividend->type, divisor->type)};
    if (!number_convert(dividend, result.type, scratch, &a) ||
        !number_convert(divisor, result.type, scratch, &b))
        return ERROR_VALUE;
    if (!number_is_exact(&result)) {
        result.real = fmod(a.real, b.real);
        return value_of_number(result);
    }
    if (!exact_remainder(number_abs(&a).exact, number_abs(&b).exact, scratch, &result.exact))
        return ERROR_VALUE;
    return value_of_number(a.exact.small < 0 ? number_negate(&result) : result);
}

Value apply_math(Program *program, ExprNode *call)
{
    return value_of_double(call->extension->unary(real_argument(call, 0)));
}

Value apply_pi(Program *program, ExprNode *call)
{
    return value_of_double(G_PI);
}

static bool is_odd_integer(const Number *number)
{
    if (number->type != NUMBER_INTEGER)
        return false;
    const char *digits = number->exact.digits;
    return (digits ? digits[strlen(digits) - 1] - '0' : number->exact.small) % 2 != 0;
}

/* An integer exponent keeps its parity, which its nearest double may lose (IEEE 754's pown). */
Value apply_pow(Program *program, ExprNode *call)
{
    double base = real_argument(call, 0);
    double power = pow(base, real_argument(call, 1));
    return value_of_double(is_odd_integer(&argument(call, 1)->number) ? copysign(power, base)
                                                                      : power);
}

Value apply_atan2(Program *program, ExprNode *call)
{
    return value_of_double(atan2(real_argument(call, 0), real_argument(call, 1)));
}
