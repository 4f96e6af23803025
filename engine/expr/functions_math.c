/* XPath's trigonometric and exponential functions. XPath defines them by IEEE 754, as C does. */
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
