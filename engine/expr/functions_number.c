/* Operators and functions on numbers, dates and durations. */
#include "engine/expr/functions.h"

/* + and - on dates, times and durations, which is an extension (section 17.3.1). */
static Value add_times(const Value *a, const Value *b, bool subtracts)
{
    if (!subtracts && a->kind == VALUE_DURATION && b->kind == VALUE_DATE_TIME)
        return add_times(b, a, false);
    Value result = {a->kind};
    bool valid = false;
    if (subtracts && a->kind == VALUE_DATE_TIME && b->kind == VALUE_DATE_TIME) {
        result.kind = VALUE_DURATION;
        valid = date_time_subtract(&a->date_time, &b->date_time, &result.duration);
    } else if (b->kind == VALUE_DURATION && a->kind != VALUE_NUMBER) {
        Duration step = subtracts ? duration_negate(&b->duration) : b->duration;
        valid = a->kind == VALUE_DATE_TIME ? date_time_add(&a->date_time, &step, &result.date_time)
                                           : duration_add(&a->duration, &step, &result.duration);
    }
    return valid ? result : ERROR_VALUE;
}

/* * and / with a duration. */
static Value scale_times(const Value *a, const Value *b, bool divides, Scratch *scratch)
{
    if (!divides && a->kind == VALUE_NUMBER)
        return scale_times(b, a, false, scratch);
    if (a->kind != VALUE_DURATION)
        return ERROR_VALUE;
    bool by_number = b->kind == VALUE_NUMBER;
    Value result = {by_number ? VALUE_DURATION : VALUE_NUMBER};
    bool valid =
        by_number ? duration_scale(&a->duration, &b->number, divides, scratch, &result.duration)
                  : divides && duration_ratio(&a->duration, &b->duration, scratch, &result.number);
    return valid ? result : ERROR_VALUE;
}

Value apply_arithmetic(Program *program, ExprNode *call)
{
    static bool (*const operators[])(const Number *, const Number *, Scratch *, Number *) = {
        [FN_ADD] = number_add,
        [FN_SUBTRACT] = number_subtract,
        [FN_MULTIPLY] = number_multiply,
        [FN_DIVIDE] = number_divide,
    };
    const Value *a = argument(call, 0);
    const Value *b = argument(call, 1);
    if (a->kind != VALUE_NUMBER || b->kind != VALUE_NUMBER)
        return call->function == FN_ADD || call->function == FN_SUBTRACT
                   ? add_times(a, b, call->function == FN_SUBTRACT)
                   : scale_times(a, b, call->function == FN_DIVIDE, &program->scratch);
    Number result;
    return operators[call->function](&a->number, &b->number, &program->scratch, &result)
               ? value_of_number(result)
               : ERROR_VALUE;
}

/* Unary + and -, and ABS. */
Value apply_sign(Program *program, ExprNode *call)
{
    const Number *number = &argument(call, 0)->number;
    if (call->function == FN_PLUS)
        return value_of_number(*number);
    return value_of_number(call->function == FN_ABS ? number_abs(number) : number_negate(number));
}

Value apply_rounding(Program *program, ExprNode *call)
{
    Rounding rounding = rounding_of(call->function);
    Scratch *scratch = &program->scratch;
    return value_without_point(number_round(&argument(call, 0)->number, rounding, scratch),
                               scratch);
}

Value apply_rand(Program *program, ExprNode *call)
{
    return value_of_number((Number){NUMBER_DOUBLE, .real = g_random_double()});
}

Value apply_now(Program *program, ExprNode *call)
{
    return (Value){VALUE_DATE_TIME, .date_time = program->evaluator->now};
}

static Value field_if(bool present, int64_t field)
{
    return present ? value_of_number(number_of_integer(field)) : ERROR_VALUE;
}

/* A duration has all the fields of its canonical form, each with its sign (XPath Functions and
 * Operators 3.1, section 8.3). */
static DateTimeFields duration_fields(const Duration *duration)
{
    return (DateTimeFields){
        .year = duration->months / 12,
        .month = duration->months % 12,
        .day = (int64_t)(duration->ticks / TICKS_PER_DAY),
        .hour = (int64_t)(duration->ticks % TICKS_PER_DAY / TICKS_PER_HOUR),
        .minute = (int64_t)(duration->ticks % TICKS_PER_HOUR / TICKS_PER_MINUTE),
        .second = duration->ticks % TICKS_PER_MINUTE,
    };
}

/* YEAR to SECONDS, for each type that has the field. */
Value apply_field(Program *program, ExprNode *call)
{
    const Value *value = argument(call, 0);
    bool is_duration = value->kind == VALUE_DURATION;
    DateTimeType type = is_duration ? FIELDS_DATE_TIME : value->date_time.type;
    DateTimeFields fields =
        is_duration ? duration_fields(&value->duration) : date_time_fields(&value->date_time);
    switch (call->function) {
    case FN_YEAR:
        return field_if(type & FIELDS_YEAR, fields.year);
    case FN_MONTH:
        return field_if(type & FIELDS_MONTH, fields.month);
    case FN_DAY:
        return field_if(type & FIELDS_DAY, fields.day);
    case FN_HOURS:
        return field_if(type & FIELDS_TIME, fields.hour);
    case FN_MINUTES:
        return field_if(type & FIELDS_TIME, fields.minute);
    default:
        break;
    }
    if (!(type & FIELDS_TIME))
        return ERROR_VALUE;
    Decimal seconds = decimal_of(fields.second, TICK_PLACES, &program->scratch);
    return value_without_point((Number){NUMBER_DECIMAL, .exact = seconds}, &program->scratch);
}

Value apply_timezone(Program *program, ExprNode *call)
{
    const DateTime *date_time = &argument(call, 0)->date_time;
    Duration offset = {DURATION_DAY_TIME, .ticks = date_time->zone * TICKS_PER_MINUTE};
    return date_time->has_zone ? (Value){VALUE_DURATION, .duration = offset} : ERROR_VALUE;
}

Value apply_tz(Program *program, ExprNode *call)
{
    date_time_append_zone(scratch_buffer(&program->scratch), &argument(call, 0)->date_time);
    return value_of_simple_string(scratch_copy_buffer(&program->scratch));
}
