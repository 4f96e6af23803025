#include "engine/expr/cast.h"

#include "engine/expr/spans.h"

static bool is_space(char c)
{
    return c == ' ' || c == '\t' || c == '\n' || c == '\r';
}

static Span trim(Span text)
{
    while (text.length && is_space(text.data[0]))
        text = span_after(text, 1);
    while (text.length && is_space(text.data[text.length - 1]))
        text.length--;
    return text;
}

/* A cast goes by the value, where STR goes by the lexical form. */
static Value cast_to_string(const Value *value, Scratch *scratch)
{
    if (value->kind == VALUE_ERROR || value->kind == VALUE_BLANK)
        return ERROR_VALUE;
    if (value->kind == VALUE_NUMBER) {
        number_append_plain(scratch_buffer(scratch), &value->number);
        return value_of_simple_string(scratch_copy_buffer(scratch));
    }
    Value bare = *value;
    if (value->kind >= VALUE_BOOLEAN && value->kind <= VALUE_DURATION)
        bare.text.data = NULL;
    return value_of_simple_string(value_with_lexical_form(&bare, scratch).text);
}

static bool convert(const Value *value, const Datatype *type, Scratch *scratch, Value *result)
{
    if (value->kind == VALUE_STRING)
        return datatype_parse(type, trim(value->text), scratch, result);
    if (value->kind == VALUE_NUMBER || value->kind == VALUE_BOOLEAN) {
        Number number =
            value->kind == VALUE_NUMBER ? value->number : number_of_integer(value->boolean);
        if (type->kind == VALUE_NUMBER)
            return number_convert(&number, type->subtype, scratch, &result->number);
        result->boolean = number_is_true(&number);
        return type->kind == VALUE_BOOLEAN;
    }
    if (value->kind != type->kind)
        return false;
    if (value->kind == VALUE_DATE_TIME)
        return date_time_convert(&value->date_time, type->subtype, &result->date_time);
    result->duration = (Duration){
        .type = type->subtype,
        .months = type->subtype & DURATION_YEAR_MONTH ? value->duration.months : 0,
        .ticks = type->subtype & DURATION_DAY_TIME ? value->duration.ticks : 0,
    };
    return true;
}

Value value_cast(const Value *value, const Datatype *type, Scratch *scratch)
{
    if (type->kind == VALUE_STRING)
        return cast_to_string(value, scratch);
    Value result = {type->kind};
    if (!convert(value, type, scratch, &result) || !datatype_admits(type, &result))
        return ERROR_VALUE;
    if (datatype_of(&result) != type) {
        result = value_with_lexical_form(&result, scratch);
        result.datatype = type->iri;
    }
    return result;
}
