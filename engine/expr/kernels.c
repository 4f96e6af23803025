/* Vectorised expression evaluation: each node has a column of scalars, which its kernel computes
 * from its arguments' columns in one loop. That is O(1) for each row and node, with no text read.
 *
 * A kernel never approximates. Where a result does not fit, or an operand is of a kind that it does
 * not handle, it gives OTHER_SCALAR, and the row interpreter (evaluate.c) computes that row.
 *
 * Example: `?x * 2 > 10` on the column (3, 6.5, "a") gives (6, 13.0, other), and then (false, true,
 * other). The interpreter finds that the last row is an error. */
#include "engine/expr/kernels.h"

#include "engine/expr/evaluate.h"

#include <math.h>

enum {
    MAX_NODES = 128,     /* Of an expression that is worth a column for each. */
    QUOTIENT_PLACES = 4, /* That a quotient may have beyond its dividend's. */
    MILLISECONDS_PER_MINUTE = 60000,
    MINUTES_PER_DAY = 1440,
};

/* For a strict function whose operands its kernel cannot handle. */
static inline Scalar undecided(Scalar a, Scalar b)
{
    return a == ERROR_SCALAR || b == ERROR_SCALAR ? ERROR_SCALAR : OTHER_SCALAR;
}

static void read_variable(Program *program, ExprNode *node, size_t count)
{
    const Id *column = program->columns[node->expr->var];
    if (column)
        scalars_read(program->evaluator->terms, column + program->first_row, count, node->scalars);
    for (size_t i = 0; !column && i < count; i++)
        node->scalars[i] = ERROR_SCALAR;
}

/* Arithmetic. */

/* Promotes a number to a float or a double. False where that would round twice. */
static inline bool promote(Scalar number, ScalarKind kind, double *real)
{
    *real = scalar_to_double(number);
    if (kind == SCALAR_DOUBLE || !scalar_is_exact(number))
        return true;
    *real = (float)*real;
    return ABS(scalar_payload(number)) <= 1 << 24 && scalar_detail(number) <= 10;
}

static inline bool rescale(Scalar number, unsigned scale, int64_t *coefficient)
{
    return !__builtin_mul_overflow(scalar_payload(number),
                                   POWERS_OF_TEN[scale - scalar_detail(number)], coefficient);
}

/* Only a quotient that ends after a few places. */
static Scalar divide_exactly(Scalar a, Scalar b)
{
    unsigned scale = MAX(scalar_detail(a), scalar_detail(b)) + QUOTIENT_PLACES;
    int64_t dividend = 0;
    if (!scalar_payload(b))
        return ERROR_SCALAR;
    if (scale > SCALAR_MAX_SCALE || !rescale(a, scale, &dividend) || dividend % scalar_payload(b))
        return OTHER_SCALAR;
    int64_t quotient = dividend / scalar_payload(b);
    for (scale -= scalar_detail(b); scale && quotient % 10 == 0; scale--)
        quotient /= 10;
    return scalar_of_exact(SCALAR_DECIMAL, quotient, scale);
}

static inline Scalar calculate_exactly(Function function, Scalar a, Scalar b, ScalarKind kind)
{
    int64_t x = 0;
    int64_t y = 0;
    if (function == FN_DIVIDE)
        return divide_exactly(a, b);
    if (function == FN_MULTIPLY)
        return __builtin_mul_overflow(scalar_payload(a), scalar_payload(b), &x)
                   ? OTHER_SCALAR
                   : scalar_of_exact(kind, x, scalar_detail(a) + scalar_detail(b));
    unsigned scale = MAX(scalar_detail(a), scalar_detail(b));
    if (!rescale(a, scale, &x) || !rescale(b, scale, &y) ||
        __builtin_add_overflow(x, function == FN_ADD ? y : -y, &x))
        return OTHER_SCALAR;
    return scalar_of_exact(kind, x, scale);
}

/* The difference of two dates or times, or one of them moved by a duration. A date moves only by
 * whole days. */
static Scalar calculate_times(Function function, Scalar a, Scalar b)
{
    DateTimeType type = scalar_detail(a);
    if (scalar_kind(a) != SCALAR_DATE_TIME || (type != FIELDS_DATE && type != FIELDS_DATE_TIME))
        return undecided(a, b);
    if (function == FN_SUBTRACT && scalar_kind(b) == SCALAR_DATE_TIME && scalar_detail(b) == type)
        return SCALAR(SCALAR_DURATION, 0, scalar_milliseconds(a) - scalar_milliseconds(b));
    int64_t step = function == FN_ADD ? scalar_payload(b) : -scalar_payload(b);
    if ((function != FN_ADD && function != FN_SUBTRACT) || scalar_kind(b) != SCALAR_DURATION ||
        (type == FIELDS_DATE && step % ((int64_t)MINUTES_PER_DAY * MILLISECONDS_PER_MINUTE)))
        return undecided(a, b);
    return scalar_at_instant(a, scalar_milliseconds(a) + step);
}

static inline Scalar calculate(Function function, Scalar a, Scalar b)
{
    if (!scalar_is_number(a) || !scalar_is_number(b))
        return calculate_times(function, a, b);
    ScalarKind kind = MAX(scalar_kind(a), scalar_kind(b));
    if (kind < SCALAR_FLOAT)
        return calculate_exactly(function, a, b, MIN(kind, SCALAR_DECIMAL));
    double x = 0;
    double y = 0;
    if (!promote(a, kind, &x) || !promote(b, kind, &y))
        return OTHER_SCALAR;
    return scalar_of_real(kind, function == FN_ADD        ? x + y
                                : function == FN_SUBTRACT ? x - y
                                : function == FN_MULTIPLY ? x * y
                                                          : x / y);
}

static void run_arithmetic(Program *program, ExprNode *node, size_t count)
{
    const Scalar *a = node->args[0].scalars;
    const Scalar *b = node->args[1].scalars;
    Scalar *out = node->scalars;
    Function function = node->function;
    for (size_t i = 0; i < count; i++)
        out[i] = calculate(function, a[i], b[i]);
}

/* Functions of one argument. */

static inline Scalar change_sign(Function function, Scalar a)
{
    ScalarKind kind = scalar_kind(a);
    if (kind < SCALAR_INTEGER)
        return undecided(a, a);
    if (kind >= SCALAR_FLOAT)
        return scalar_of_real(kind, function == FN_ABS ? fabs(scalar_to_double(a))
                                                       : -scalar_to_double(a));
    int64_t coefficient = function == FN_ABS ? ABS(scalar_payload(a)) : -scalar_payload(a);
    return scalar_of_exact(MIN(kind, SCALAR_DECIMAL), coefficient, scalar_detail(a));
}

static inline int64_t divide_down(int64_t dividend, int64_t divisor)
{
    return dividend / divisor - (dividend % divisor < 0);
}

static inline Scalar round_to_whole(Function function, Scalar a)
{
    ScalarKind kind = scalar_kind(a);
    if (kind < SCALAR_INTEGER)
        return undecided(a, a);
    if (kind >= SCALAR_FLOAT) {
        Number real = {NUMBER_DOUBLE, .real = scalar_to_double(a)};
        return scalar_of_real(kind, number_round(&real, rounding_of(function), NULL).real);
    }
    int64_t unit = POWERS_OF_TEN[scalar_detail(a)];
    int64_t bias = function == FN_FLOOR ? 0 : function == FN_CEIL ? unit - 1 : unit / 2;
    return scalar_of_exact(kind == SCALAR_INTEGER ? kind : SCALAR_ROUNDED,
                           divide_down(scalar_payload(a) + bias, unit), 0);
}

static inline Scalar extract_field(Function function, Scalar a)
{
    DateTimeType field = function == FN_YEAR    ? FIELDS_YEAR
                         : function == FN_MONTH ? FIELDS_MONTH
                         : function == FN_DAY   ? FIELDS_DAY
                                                : FIELDS_TIME;
    if (scalar_kind(a) != SCALAR_DATE_TIME || !(scalar_detail(a) & field))
        return undecided(a, a);
    int64_t minutes = divide_down(scalar_milliseconds(a), MILLISECONDS_PER_MINUTE) + scalar_zone(a);
    int64_t days = divide_down(minutes, MINUTES_PER_DAY);
    minutes -= days * MINUTES_PER_DAY;
    if (field == FIELDS_TIME)
        return SCALAR(SCALAR_INTEGER, 0, function == FN_HOURS ? minutes / 60 : minutes % 60);
    DateTimeFields date = date_fields(days);
    return SCALAR(SCALAR_INTEGER, 0,
                  field == FIELDS_YEAR    ? date.year
                  : field == FIELDS_MONTH ? date.month
                                          : date.day);
}

static inline Scalar measure_string(Function function, Scalar a)
{
    return scalar_kind(a) == SCALAR_STRING ? SCALAR(SCALAR_INTEGER, 0, scalar_length(a))
                                           : undecided(a, a);
}

static inline Scalar test_numeric(Function function, Scalar a)
{
    return a == OTHER_SCALAR || a == ERROR_SCALAR ? a : scalar_of_boolean(scalar_is_number(a));
}

static inline Scalar negate_truth(Function function, Scalar a)
{
    Scalar truth = scalar_truth(a);
    return scalar_kind(truth) == SCALAR_BOOLEAN ? scalar_of_boolean(!scalar_payload(truth)) : truth;
}

#define DEFINE_UNARY_KERNEL(name, apply)                                                           \
    static void name(Program *program, ExprNode *node, size_t count)                               \
    {                                                                                              \
        for (size_t i = 0; i < count; i++)                                                         \
            node->scalars[i] = apply(node->function, node->args->scalars[i]);                      \
    }

DEFINE_UNARY_KERNEL(run_sign, change_sign)
DEFINE_UNARY_KERNEL(run_rounding, round_to_whole)
DEFINE_UNARY_KERNEL(run_field, extract_field)
DEFINE_UNARY_KERNEL(run_strlen, measure_string)
DEFINE_UNARY_KERNEL(run_is_numeric, test_numeric)
DEFINE_UNARY_KERNEL(run_not, negate_truth)

/* To one of the four primitive numeric types. A float or a double becomes exact only by way of
 * its text. */
static void run_cast(Program *program, ExprNode *node, size_t count)
{
    static const ScalarKind kinds[] = {SCALAR_INTEGER, SCALAR_DECIMAL, SCALAR_FLOAT, SCALAR_DOUBLE};
    ScalarKind kind = kinds[node->cast->subtype];
    for (size_t i = 0; i < count; i++) {
        Scalar a = node->args->scalars[i];
        double real = 0;
        if (kind >= SCALAR_FLOAT && scalar_is_number(a) && promote(a, kind, &real))
            node->scalars[i] = scalar_of_real(kind, real);
        else if (kind == SCALAR_DECIMAL && scalar_is_exact(a))
            node->scalars[i] = SCALAR(kind, scalar_detail(a), scalar_payload(a));
        else if (kind == SCALAR_INTEGER && scalar_is_exact(a))
            node->scalars[i] = SCALAR(kind, 0, scalar_payload(a) / POWERS_OF_TEN[scalar_detail(a)]);
        else
            node->scalars[i] = undecided(a, a);
    }
}

/* Comparisons. */

/* As value_compare(), but ORDER_ERROR also stands for "not known". */
static inline Order compare(Scalar a, Scalar b)
{
    if (G_LIKELY(scalar_is_exact(a) && scalar_is_exact(b)))
        return scalar_compare_exact(a, b);
    if (scalar_is_number(a) && scalar_is_number(b)) {
        ScalarKind kind = MAX(scalar_kind(a), scalar_kind(b));
        double x = 0;
        double y = 0;
        if (!promote(a, kind, &x) || !promote(b, kind, &y))
            return ORDER_ERROR;
        return isunordered(x, y) ? ORDER_NONE : ORDER_OF(x, y);
    }
    if (scalar_kind(a) != scalar_kind(b) || scalar_detail(a) != scalar_detail(b))
        return ORDER_ERROR;
    if (scalar_kind(a) == SCALAR_DATE_TIME &&
        (scalar_detail(a) == FIELDS_DATE_TIME || scalar_has_zone(a) == scalar_has_zone(b)))
        return ORDER_OF(scalar_milliseconds(a), scalar_milliseconds(b));
    return scalar_kind(a) == SCALAR_BOOLEAN || scalar_kind(a) == SCALAR_DURATION
               ? ORDER_OF(scalar_payload(a), scalar_payload(b))
               : ORDER_ERROR;
}

static void run_order(Program *program, ExprNode *node, size_t count)
{
    /* A bit for each Order, from ORDER_LESS on, under which the comparison holds. */
    static const unsigned char holds[N_FUNCTIONS] = {
        [FN_LESS] = 1, [FN_LESS_OR_EQUAL] = 3, [FN_GREATER] = 4, [FN_GREATER_OR_EQUAL] = 6};
    const Scalar *a = node->args[0].scalars;
    const Scalar *b = node->args[1].scalars;
    Scalar *out = node->scalars;
    unsigned orders = holds[node->function];
    for (size_t i = 0; i < count; i++) {
        Order order = compare(a[i], b[i]);
        out[i] = order == ORDER_ERROR ? undecided(a[i], b[i])
                                      : scalar_of_boolean(orders >> (order + 1) & 1U);
    }
}

static inline Scalar test_equal(Scalar a, Scalar b)
{
    Order order = compare(a, b);
    if (order != ORDER_ERROR)
        return scalar_of_boolean(order == ORDER_EQUAL);
    if (a == ERROR_SCALAR || b == ERROR_SCALAR || a == OTHER_SCALAR || b == OTHER_SCALAR)
        return undecided(a, b);
    if (scalar_kind(a) == SCALAR_RESOURCE || scalar_kind(b) == SCALAR_RESOURCE)
        return scalar_of_boolean(a == b);
    return OTHER_SCALAR;
}

/* One step of || if `deciding` is true, and of && if it is false. */
static inline Scalar connect(Scalar deciding, Scalar a, Scalar b)
{
    if (a == deciding || b == deciding)
        return deciding;
    if (a == OTHER_SCALAR || b == OTHER_SCALAR)
        return OTHER_SCALAR;
    return b == ERROR_SCALAR ? b : a;
}

/* Serves = and != too. */
static void run_in(Program *program, ExprNode *node, size_t count)
{
    bool negated = node->function == FN_NOT_EQUAL || node->function == FN_NOT_IN;
    for (size_t i = 0; i < count; i++) {
        Scalar found = scalar_of_boolean(false);
        for (size_t m = 1; m < node->n_args; m++)
            found = connect(scalar_of_boolean(true), found,
                            test_equal(node->args[0].scalars[i], node->args[m].scalars[i]));
        node->scalars[i] = negated ? negate_truth(FN_NOT, found) : found;
    }
}

/* For a test that reads only ids. */
static void run_by_id(Program *program, ExprNode *node, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        program->row = program->first_row + i;
        Truth truth = node->decide(program, node);
        node->scalars[i] = truth == TRUTH_ERROR ? ERROR_SCALAR : scalar_of_boolean(truth);
    }
}

/* Conditionals. */

static void run_connective(Program *program, ExprNode *node, size_t count)
{
    Scalar deciding = scalar_of_boolean(node->function == FN_OR);
    Scalar *out = node->scalars;
    for (size_t i = 0; i < count; i++)
        out[i] = scalar_of_boolean(node->function != FN_OR);
    for (size_t m = 0; m < node->n_args; m++)
        for (size_t i = 0; i < count; i++)
            out[i] = connect(deciding, out[i], scalar_truth(node->args[m].scalars[i]));
}

static void run_if(Program *program, ExprNode *node, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        Scalar condition = scalar_truth(node->args[0].scalars[i]);
        node->scalars[i] = scalar_kind(condition) == SCALAR_BOOLEAN
                               ? node->args[2 - scalar_payload(condition)].scalars[i]
                               : condition;
    }
}

static void run_coalesce(Program *program, ExprNode *node, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        node->scalars[i] = ERROR_SCALAR;
        for (size_t m = 0; m < node->n_args && node->scalars[i] == ERROR_SCALAR; m++)
            node->scalars[i] = node->args[m].scalars[i];
    }
}

/* Choosing. */

static const Kernel kernels[N_FUNCTIONS + 1] = {
    [FN_OR] = run_connective,
    [FN_AND] = run_connective,
    [FN_NOT] = run_not,
    [FN_EQUAL] = run_in,
    [FN_NOT_EQUAL] = run_in,
    [FN_IN] = run_in,
    [FN_NOT_IN] = run_in,
    [FN_LESS] = run_order,
    [FN_GREATER] = run_order,
    [FN_LESS_OR_EQUAL] = run_order,
    [FN_GREATER_OR_EQUAL] = run_order,
    [FN_ADD] = run_arithmetic,
    [FN_SUBTRACT] = run_arithmetic,
    [FN_MULTIPLY] = run_arithmetic,
    [FN_DIVIDE] = run_arithmetic,
    [FN_NEGATE] = run_sign,
    [FN_ABS] = run_sign,
    [FN_ROUND] = run_rounding,
    [FN_CEIL] = run_rounding,
    [FN_FLOOR] = run_rounding,
    [FN_YEAR] = run_field,
    [FN_MONTH] = run_field,
    [FN_DAY] = run_field,
    [FN_HOURS] = run_field,
    [FN_MINUTES] = run_field,
    [FN_STRLEN] = run_strlen,
    [FN_IS_NUMERIC] = run_is_numeric,
    [FN_IF] = run_if,
    [FN_COALESCE] = run_coalesce,
};

/* A constant, or one that is written as a cast. */
static bool is_constant(const ExprNode *node)
{
    return node->expr->kind == EXPR_TERM ||
           (node->builtin == builtin_for_casts() && node->args->expr->kind == EXPR_TERM);
}

static bool is_primitive_number(const Datatype *type)
{
    return type && type->kind == VALUE_NUMBER && !type->least && !type->most;
}

bool expr_has_kernels(const Expr *expr)
{
    for (size_t i = 0; i < expr->n_args; i++)
        if (!expr_has_kernels(expr->args[i]))
            return false;
    if (expr->kind == EXPR_EXTENSION)
        return is_primitive_number(datatype_find(term_split(span_of(expr->term)).value));
    return expr->kind == EXPR_CALL ? kernels[expr->function] != NULL : expr->kind != EXPR_EXISTS;
}

static Kernel find_kernel(const ExprNode *node)
{
    if (node->expr->kind == EXPR_VARIABLE)
        return read_variable;
    if (node->builtin == builtin_for_casts())
        return node->args->kernel && is_primitive_number(node->cast) ? run_cast : NULL;
    Kernel kernel = kernels[node->function];
    if (kernel == run_in && (node->n_ids || node->members))
        return node->by_id ? run_by_id : NULL;
    if (node->by_id && kernel != run_in)
        return run_by_id;
    /* An extension may accept other kinds than the SPARQL function that it stands for. */
    if (node->builtin && node->expr->kind != EXPR_CALL)
        return NULL;
    for (size_t i = 0; kernel && i < node->n_args; i++)
        if (!is_constant(&node->args[i]) && !node->args[i].kernel)
            return NULL;
    return kernel;
}

static void find_kernels(ExprNode *node)
{
    for (size_t i = 0; i < node->n_args; i++)
        find_kernels(&node->args[i]);
    node->kernel = find_kernel(node);
}

/* Lists the kernels to run, arguments first. A leaf needs a column only under a kernel. */
static void schedule(Program *program, ExprNode *node, bool is_operand)
{
    for (size_t i = 0; i < node->n_args && node->kernel != run_by_id; i++)
        schedule(program, &node->args[i], node->kernel != NULL);
    if (!is_operand && (!node->kernel || node->kernel == read_variable))
        return;
    Scalar constant = node->kernel ? OTHER_SCALAR : scalar_of_value(node_evaluate(program, node));
    node->scalars = evaluator_alloc(program->evaluator, CHUNK_ROWS, sizeof(Scalar));
    node->is_canonical = node->kernel && node->kernel != read_variable && node->kernel != run_if &&
                         node->kernel != run_coalesce;
    if (node->kernel)
        program->vectorised[program->n_vectorised++] = node;
    for (size_t i = 0; !node->kernel && i < CHUNK_ROWS; i++)
        node->scalars[i] = constant;
}

void kernels_choose(Program *program)
{
    size_t count = program->n_nodes <= MAX_NODES ? program->n_nodes : 0;
    program->vectorised = evaluator_alloc(program->evaluator, count, sizeof(ExprNode *));
    if (!count)
        return;
    find_kernels(&program->root);
    schedule(program, &program->root, false);
}

void kernels_run(Program *program, size_t count)
{
    for (size_t i = 0; i < program->n_vectorised; i++)
        program->vectorised[i]->kernel(program, program->vectorised[i], count);
}
