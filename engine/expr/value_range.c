#include "engine/expr/value_range.h"

#include "engine/expr/program.h"
#include "engine/expr/spans.h"

#include <math.h>

static bool has_variable(const Expr *expr)
{
    for (size_t i = 0; i < expr->n_args; i++)
        if (has_variable(expr->args[i]))
            return true;
    return expr->kind == EXPR_VARIABLE;
}

/* An error if it is no constant. */
static Value evaluate_constant(Evaluator *evaluator, const Expr *expr)
{
    Id id = NO_ID;
    Program *program =
        has_variable(expr) ? NULL : evaluator_compile(evaluator, expr, NULL, NULL, NULL);
    if (program)
        program_evaluate(program, NULL, 1, &id);
    Value value = {0};
    value_read_id(&value, evaluator->terms, id, &evaluator->constants);
    return value;
}

static ValueKind class_of(const Value *value)
{
    return value->kind == VALUE_TAGGED ? VALUE_STRING : value->kind;
}

static double milliseconds_of(const Value *date_time)
{
    Wide whole = date_time_instant(&date_time->date_time) / TICKS_PER_MILLISECOND;
    return (double)whole;
}

/* Whether the operand is the variable, or STR() of it. */
static bool take_operand(const Expr *operand, ValueRange *range)
{
    range->of_str = operand->kind == EXPR_CALL && operand->function == FN_STR;
    return (range->of_str ? operand->args[0] : operand)->kind == EXPR_VARIABLE;
}

static bool take_comparison(Evaluator *evaluator, const Expr *call, ValueRange *range)
{
    bool is_flipped = !has_variable(call->args[0]);
    if (!take_operand(call->args[is_flipped], range))
        return false;
    Value bound = evaluate_constant(evaluator, call->args[!is_flipped]);
    bool is_less = call->function == FN_LESS || call->function == FN_LESS_OR_EQUAL;
    range->class = class_of(&bound);
    range->has_low = call->function == FN_EQUAL || is_less == is_flipped;
    range->has_high = call->function == FN_EQUAL || is_less != is_flipped;
    range->text = bound.text;
    if (range->class == VALUE_NUMBER) {
        /* Promotion to a float moves either operand by less than one step. */
        float single = (float)number_to_double(&bound.number);
        range->low = nextafterf(single, -INFINITY);
        range->high = nextafterf(single, INFINITY);
    } else if (range->class == VALUE_DATE_TIME) {
        range->low = range->high = milliseconds_of(&bound);
    } else {
        return range->class == VALUE_STRING;
    }
    return !range->of_str;
}

/* What every match of a pattern without flags must start with; empty if that is not plain. */
static Span literal_prefix(Span pattern)
{
    if (!span_take(&pattern, '^') || memchr(pattern.data, '|', pattern.length))
        return span_of("");
    size_t length = 0;
    while (length < pattern.length && !strchr(".\\[](){}*+?^$", pattern.data[length]))
        length++;
    if (length && length < pattern.length && strchr("*?{(\\", pattern.data[length]))
        length = (size_t)(g_utf8_prev_char(pattern.data + length) - pattern.data);
    return (Span){pattern.data, length};
}

static bool take_prefix(Evaluator *evaluator, const Expr *call, ValueRange *range)
{
    if (call->n_args != 2 || !take_operand(call->args[0], range))
        return false;
    Value start = evaluate_constant(evaluator, call->args[1]);
    if (class_of(&start) != VALUE_STRING)
        return false;
    range->class = VALUE_STRING;
    range->has_low = range->has_high = range->is_prefix = true;
    range->text = call->function == FN_REGEX ? literal_prefix(start.text) : start.text;
    return range->text.length > 0;
}

bool value_range_of(Evaluator *evaluator, const Expr *condition, ValueRange *range)
{
    *range = (ValueRange){0};
    switch (condition->kind == EXPR_CALL ? condition->function : N_FUNCTIONS) {
    case FN_EQUAL:
    case FN_LESS:
    case FN_GREATER:
    case FN_LESS_OR_EQUAL:
    case FN_GREATER_OR_EQUAL:
        return take_comparison(evaluator, condition, range);
    case FN_STRSTARTS:
    case FN_REGEX:
        return take_prefix(evaluator, condition, range);
    default:
        return false;
    }
}

static Value read_term(Evaluator *evaluator, Id term)
{
    Value value = {0};
    scratch_reset(&evaluator->scratch);
    value_read_id(&value, evaluator->terms, term, &evaluator->scratch);
    return value;
}

static int locate_text(const ValueRange *range, Span text)
{
    if (range->is_prefix)
        text.length = MIN(text.length, range->text.length);
    int order = span_compare(text, range->text);
    return (order < 0 ? range->has_low : range->has_high) ? order : 0;
}

int value_range_locate(Evaluator *evaluator, const ValueRange *range, Id term)
{
    Value value = read_term(evaluator, term);
    ValueKind class = class_of(&value);
    if (range->of_str)
        return class == VALUE_IRI || class == VALUE_STRING ? locate_text(range, value.text) : 0;
    if (class != range->class)
        return ORDER_OF(class, range->class);
    if (class == VALUE_STRING)
        return locate_text(range, value.text);
    double place =
        class == VALUE_NUMBER ? number_to_double(&value.number) : milliseconds_of(&value);
    if (isnan(place) || (range->has_low && place < range->low))
        return -1;
    return range->has_high && place > range->high;
}

bool value_range_is_monotonic(Evaluator *evaluator, const ValueRange *range, Id first, Id last)
{
    Value a = read_term(evaluator, first);
    Value b = read_term(evaluator, last);
    return !range->of_str || class_of(&a) == class_of(&b);
}
