/* rhopath's own functions, on which the datatype rules of OWL are built. */
#include "engine/expr/functions.h"
#include "engine/expr/regex_syntax.h"
#include "engine/expr/value_space.h"

Value apply_in_datatype(Program *program, ExprNode *call)
{
    Truth truth =
        value_space_contains(argument(call, 1)->text, argument(call, 0), &program->scratch);
    return truth == TRUTH_ERROR ? ERROR_VALUE : value_of_boolean(truth == TRUTH_TRUE);
}

Value apply_canonical(Program *program, ExprNode *call)
{
    Value canonical;
    literal_canonicalise(argument(call, 0), &program->scratch, &canonical);
    return canonical;
}

Value apply_same_value(Program *program, ExprNode *call)
{
    Scratch *scratch = &program->scratch;
    Value a, b;
    LiteralStatus left = literal_canonicalise(argument(call, 0), scratch, &a);
    LiteralStatus right = literal_canonicalise(argument(call, 1), scratch, &b);
    bool same = value_same_term(&a, &b, scratch);
    return same || (left == LITERAL_WELL_TYPED && right == LITERAL_WELL_TYPED)
               ? value_of_boolean(same)
               : ERROR_VALUE;
}

Value apply_length(Program *program, ExprNode *call)
{
    int64_t length;
    return literal_length(argument(call, 0), &program->scratch, &length)
               ? value_of_number(number_of_integer(length))
               : ERROR_VALUE;
}

/* The partial order of XML Schema, which has no implicit timezone. */
static Order facet_order(const Value *a, const Value *b)
{
    if (a->kind == VALUE_DATE_TIME && b->kind == VALUE_DATE_TIME &&
        a->date_time.type == b->date_time.type)
        return date_time_partial_order(&a->date_time, &b->date_time);
    Order order = value_compare(a, b);
    bool durations = a->kind == VALUE_DURATION && b->kind == VALUE_DURATION;
    return durations && order == ORDER_ERROR ? ORDER_NONE : order;
}

Value apply_comparable(Program *program, ExprNode *call)
{
    Order order = facet_order(argument(call, 0), argument(call, 1));
    return order == ORDER_ERROR ? ERROR_VALUE : value_of_boolean(order != ORDER_NONE);
}

Value apply_pattern_regex(Program *program, ExprNode *call)
{
    regex_append_xsd_pattern(scratch_buffer(&program->scratch), argument(call, 0)->text);
    return value_of_simple_string(scratch_copy_buffer(&program->scratch));
}
