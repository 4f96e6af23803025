#include "engine/expr/cast.h"

#include "engine/expr/spans.h"

static Span trim(Span text)
{
    while (text.length && is_xml_space(text.data[0]))
        text = span_after(text, 1);
    while (text.length && is_xml_space(text.data[text.length - 1]))
        text.length--;
    return text;
}

Value value_as_string(const Value *value, Scratch *scratch)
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

static Value cast_to_string_type(const Value *value, const Datatype *type, Scratch *scratch)
{
    Value result = value_as_string(value, scratch);
    if (result.kind == VALUE_ERROR)
        return result;
    result.text = string_type_normalise(type->subtype, result.text, scratch);
    return datatype_parse(type, result.text, scratch, &result) ? result : ERROR_VALUE;
}

/* XML Schema 1.1 puts no constraint on the text of an xsd:anyURI. */
static Value cast_to_uri(const Value *value, const Datatype *type, Scratch *scratch)
{
    if (value->kind != VALUE_STRING && value->kind != VALUE_IRI &&
        !(value->kind == VALUE_OTHER && span_equal(value->datatype, type->iri)))
        return ERROR_VALUE;
    return (Value){VALUE_OTHER, .text = string_type_normalise(STRING_TOKEN, value->text, scratch),
                   .datatype = type->iri};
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
        return cast_to_string_type(value, type, scratch);
    if (type->kind == VALUE_OTHER)
        return cast_to_uri(value, type, scratch);
    Value result = {type->kind};
    if (!convert(value, type, scratch, &result) || !datatype_admits(type, &result))
        return ERROR_VALUE;
    if (datatype_of(&result) != type) {
        result = value_with_lexical_form(&result, scratch);
        result.datatype = type->iri;
    }
    return result;
}
