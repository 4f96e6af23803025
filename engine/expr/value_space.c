#include "engine/expr/value_space.h"

#include "engine/expr/datatype.h"
#include "engine/expr/lexical_forms.h"
#include "engine/expr/span_search.h"
#include "engine/expr/spans.h"
#include "engine/rdf/vocab.h"

#include <math.h>

/* The types for which a Value holds only the text. */
static const struct {
    const char *iri;
    bool (*canonicalise)(Span text, GString *out);
} TEXT_TYPES[] = {
    {XSD_NS "anyURI", any_uri_canonicalise},
    {XSD_NS "hexBinary", hex_binary_canonicalise},
    {XSD_NS "base64Binary", base64_binary_canonicalise},
    {RDF_NS "XMLLiteral", xml_literal_canonicalise},
};

static bool is(Span iri, const char *expected)
{
    return span_equal(iri, span_of(expected));
}

static int find_text_type(Span iri)
{
    for (size_t i = 0; i < G_N_ELEMENTS(TEXT_TYPES); i++)
        if (is(iri, TEXT_TYPES[i].iri))
            return (int)i;
    return -1;
}

static Value tagged_string(Span text, Span language, Scratch *scratch)
{
    char *lower = scratch_alloc(scratch, language.length);
    for (size_t i = 0; i < language.length; i++)
        lower[i] = g_ascii_tolower(language.data[i]);
    return value_of_string(text, (Span){lower, language.length});
}

/* The lexical form is a string, an @ and a language tag, which may be empty. */
static LiteralStatus read_plain_literal(Span text, Scratch *scratch, Value *canonical)
{
    size_t tag = text.length;
    while (tag && text.data[tag - 1] != '@')
        tag--;
    Span language = {text.data + tag, text.length - tag};
    if (!tag || (language.length && !string_type_admits(STRING_LANGUAGE, language)))
        return LITERAL_ILL_TYPED;
    *canonical = tagged_string((Span){text.data, tag - 1}, language, scratch);
    return LITERAL_WELL_TYPED;
}

static LiteralStatus read_other(const Value *literal, Scratch *scratch, Value *canonical)
{
    if (is(literal->datatype, RDF_NS "PlainLiteral"))
        return read_plain_literal(literal->text, scratch, canonical);
    int type = find_text_type(literal->datatype);
    if (type < 0)
        return datatype_find(literal->datatype) ? LITERAL_ILL_TYPED : LITERAL_UNKNOWN_TYPE;
    if (!TEXT_TYPES[type].canonicalise(literal->text, scratch_buffer(scratch)))
        return LITERAL_ILL_TYPED;
    canonical->id = NO_ID;
    canonical->text = scratch_copy_buffer(scratch);
    return LITERAL_WELL_TYPED;
}

/* Whether a finite numeral was rounded to an infinity, or one that is not zero to zero. */
static bool is_out_of_range(Span numeral, double real)
{
    if (real != 0 && !isinf(real))
        return false;
    for (size_t i = 0; i < numeral.length && g_ascii_tolower(numeral.data[i]) != 'e'; i++)
        if (numeral.data[i] >= '1' && numeral.data[i] <= '9')
            return true;
    return false;
}

static LiteralStatus read_number(const Value *literal, Value *canonical)
{
    Number number = literal->number;
    if (number_is_exact(&number))
        number.type = number.exact.scale ? NUMBER_DECIMAL : NUMBER_INTEGER;
    else if (is_out_of_range(literal->text, number.real))
        return LITERAL_ILL_TYPED;
    *canonical = value_of_number(number);
    return LITERAL_WELL_TYPED;
}

static DateTime in_utc(DateTime date_time)
{
    if (date_time.type == FIELDS_DATE_TIME && date_time.has_zone) {
        date_time.local = date_time_instant(&date_time);
        date_time.zone = 0;
    }
    return date_time;
}

LiteralStatus literal_canonicalise(const Value *literal, Scratch *scratch, Value *canonical)
{
    *canonical = *literal;
    switch (literal->kind) {
    case VALUE_NUMBER:
        return read_number(literal, canonical);
    case VALUE_BOOLEAN:
        *canonical = value_of_boolean(literal->boolean);
        break;
    case VALUE_DATE_TIME:
        *canonical = (Value){VALUE_DATE_TIME, .date_time = in_utc(literal->date_time)};
        break;
    case VALUE_DURATION:
        *canonical = (Value){VALUE_DURATION, .duration = literal->duration};
        canonical->duration.type = DURATION_ANY;
        break;
    case VALUE_STRING:
        if (literal->derived)
            *canonical = value_of_simple_string(literal->text);
        break;
    case VALUE_TAGGED:
        break;
    default:
        return read_other(literal, scratch, canonical);
    }
    return LITERAL_WELL_TYPED;
}

static bool xsd_type_contains(const Datatype *type, const Value *value)
{
    if (value->kind != type->kind)
        return false;
    switch (type->kind) {
    case VALUE_NUMBER:
        return ((int)value->number.type == type->subtype ||
                (value->number.type == NUMBER_INTEGER && type->subtype == NUMBER_DECIMAL)) &&
               datatype_admits(type, value);
    case VALUE_DATE_TIME:
        return (int)value->date_time.type == type->subtype && datatype_admits(type, value);
    case VALUE_DURATION:
        return (!value->duration.months || type->subtype & DURATION_YEAR_MONTH) &&
               (!value->duration.ticks || type->subtype & DURATION_DAY_TIME);
    case VALUE_STRING:
        return string_type_admits(type->subtype, value->text);
    default:
        return true;
    }
}

/* `value` is canonical and well-typed, or else an error, which no known datatype contains. */
static Truth contains_value(Span datatype, const Value *value)
{
    if (is(datatype, RDF_NS "langString"))
        return truth_of(value->kind == VALUE_TAGGED);
    if (is(datatype, RDF_NS "PlainLiteral"))
        return truth_of(value->kind == VALUE_TAGGED || value->kind == VALUE_STRING);
    if (find_text_type(datatype) >= 0)
        return truth_of(value->kind == VALUE_OTHER && span_equal(value->datatype, datatype));
    const Datatype *type = datatype_find(datatype);
    return type ? truth_of(xsd_type_contains(type, value)) : TRUTH_ERROR;
}

Truth value_space_contains(Span datatype, const Value *literal, Scratch *scratch)
{
    if (is(datatype, RDFS_NS "Literal"))
        return TRUTH_TRUE;
    Value value;
    LiteralStatus status = literal_canonicalise(literal, scratch, &value);
    if (status == LITERAL_UNKNOWN_TYPE)
        return span_equal(literal->datatype, datatype) ? TRUTH_TRUE : TRUTH_ERROR;
    return contains_value(datatype, status == LITERAL_WELL_TYPED ? &value : &ERROR_VALUE);
}

bool value_space_is_known(Span datatype)
{
    return is(datatype, RDFS_NS "Literal") || contains_value(datatype, &ERROR_VALUE) != TRUTH_ERROR;
}

bool literal_length(const Value *literal, Scratch *scratch, int64_t *length)
{
    Value value;
    if (literal_canonicalise(literal, scratch, &value) != LITERAL_WELL_TYPED)
        return false;
    Span text = value.text, type = value.kind == VALUE_OTHER ? value.datatype : span_of("");
    if (is(type, XSD_NS "hexBinary"))
        *length = (int64_t)text.length / 2;
    else if (is(type, XSD_NS "base64Binary"))
        *length = (int64_t)strcspn(text.data, "=") * 3 / 4;
    else if (is(type, XSD_NS "anyURI") || value.kind == VALUE_STRING || value.kind == VALUE_TAGGED)
        *length = span_count_characters(text);
    else
        return false;
    return true;
}
