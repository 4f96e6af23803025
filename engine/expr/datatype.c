#include "engine/expr/datatype.h"

#include "engine/rdf/vocab.h"

#define NAMED(name)                                                                                \
    {                                                                                              \
        XSD_NS name, sizeof(XSD_NS name) - 1                                                       \
    }
#define INTEGER(name, least, most)                                                                 \
    {                                                                                              \
        NAMED(name), VALUE_NUMBER, NUMBER_INTEGER, least, most                                     \
    }
#define SMALL(number) (&(const Decimal){number})
#define LARGE(sign, digits) (&(const Decimal){sign, digits})

/* The most used come first, and each base type before those derived from it. */
static const Datatype datatypes[] = {
    INTEGER("integer", NULL, NULL),
    {NAMED("decimal"), VALUE_NUMBER, NUMBER_DECIMAL},
    {NAMED("double"), VALUE_NUMBER, NUMBER_DOUBLE},
    {NAMED("float"), VALUE_NUMBER, NUMBER_FLOAT},
    {NAMED("boolean"), VALUE_BOOLEAN},
    {NAMED("dateTime"), VALUE_DATE_TIME, FIELDS_DATE_TIME},
    {NAMED("date"), VALUE_DATE_TIME, FIELDS_DATE},
    INTEGER("int", SMALL(INT32_MIN), SMALL(INT32_MAX)),
    INTEGER("long", LARGE(-1, "9223372036854775808"), LARGE(1, "9223372036854775807")),
    INTEGER("nonNegativeInteger", SMALL(0), NULL),
    INTEGER("positiveInteger", SMALL(1), NULL),
    INTEGER("nonPositiveInteger", NULL, SMALL(0)),
    INTEGER("negativeInteger", NULL, SMALL(-1)),
    INTEGER("short", SMALL(INT16_MIN), SMALL(INT16_MAX)),
    INTEGER("byte", SMALL(INT8_MIN), SMALL(INT8_MAX)),
    INTEGER("unsignedLong", SMALL(0), LARGE(1, "18446744073709551615")),
    INTEGER("unsignedInt", SMALL(0), SMALL(UINT32_MAX)),
    INTEGER("unsignedShort", SMALL(0), SMALL(UINT16_MAX)),
    INTEGER("unsignedByte", SMALL(0), SMALL(UINT8_MAX)),
    {NAMED("dateTimeStamp"), VALUE_DATE_TIME, FIELDS_DATE_TIME, .needs_zone = true},
    {NAMED("time"), VALUE_DATE_TIME, FIELDS_TIME},
    {NAMED("gYear"), VALUE_DATE_TIME, FIELDS_YEAR},
    {NAMED("gYearMonth"), VALUE_DATE_TIME, FIELDS_YEAR | FIELDS_MONTH},
    {NAMED("gMonth"), VALUE_DATE_TIME, FIELDS_MONTH},
    {NAMED("gMonthDay"), VALUE_DATE_TIME, FIELDS_MONTH | FIELDS_DAY},
    {NAMED("gDay"), VALUE_DATE_TIME, FIELDS_DAY},
    {NAMED("duration"), VALUE_DURATION, DURATION_ANY},
    {NAMED("dayTimeDuration"), VALUE_DURATION, DURATION_DAY_TIME},
    {NAMED("yearMonthDuration"), VALUE_DURATION, DURATION_YEAR_MONTH},
    {NAMED("string"), VALUE_STRING},
    {NAMED("anyURI"), VALUE_OTHER},
};

const Datatype derived_string_types[] = {
    {NAMED("token"), VALUE_STRING, STRING_TOKEN},
    {NAMED("normalizedString"), VALUE_STRING, STRING_NORMALIZED},
    {NAMED("language"), VALUE_STRING, STRING_LANGUAGE},
    {NAMED("NMTOKEN"), VALUE_STRING, STRING_NMTOKEN},
    {NAMED("Name"), VALUE_STRING, STRING_NAME},
    {NAMED("NCName"), VALUE_STRING, STRING_NCNAME},
    {NAMED("ID"), VALUE_STRING, STRING_NCNAME},
    {NAMED("IDREF"), VALUE_STRING, STRING_NCNAME},
    {NAMED("ENTITY"), VALUE_STRING, STRING_NCNAME},
    {{0}},
};

const Datatype *datatype_find(Span iri)
{
    for (size_t i = 0; i < G_N_ELEMENTS(datatypes); i++)
        if (span_equal(datatypes[i].iri, iri))
            return &datatypes[i];
    for (const Datatype *type = derived_string_types; type->iri.length; type++)
        if (span_equal(type->iri, iri))
            return type;
    return NULL;
}

static int subtype_of(const Value *value)
{
    switch (value->kind) {
    case VALUE_NUMBER:
        return value->number.type;
    case VALUE_DATE_TIME:
        return value->date_time.type;
    case VALUE_DURATION:
        return value->duration.type;
    default:
        return 0;
    }
}

const Datatype *datatype_of(const Value *value)
{
    const Datatype *type = datatypes;
    while (type->kind != value->kind || type->subtype != subtype_of(value))
        type++;
    return type;
}

bool datatype_admits(const Datatype *type, const Value *value)
{
    return (!type->least || decimal_compare(value->number.exact, *type->least) >= 0) &&
           (!type->most || decimal_compare(value->number.exact, *type->most) <= 0) &&
           (!type->needs_zone || value->date_time.has_zone);
}

static bool parse_boolean(Span text, bool *result)
{
    *result = span_equal(text, span_of("true")) || span_equal(text, span_of("1"));
    return *result || span_equal(text, span_of("false")) || span_equal(text, span_of("0"));
}

bool datatype_parse(const Datatype *type, Span lexical, Scratch *scratch, Value *value)
{
    value->kind = type->kind;
    switch (type->kind) {
    case VALUE_NUMBER:
        return number_parse(lexical, type->subtype, scratch, &value->number) &&
               datatype_admits(type, value);
    case VALUE_DATE_TIME:
        return date_time_parse(lexical, type->subtype, &value->date_time) &&
               datatype_admits(type, value);
    case VALUE_DURATION:
        return duration_parse(lexical, type->subtype, &value->duration);
    case VALUE_BOOLEAN:
        return parse_boolean(lexical, &value->boolean);
    case VALUE_STRING:
        if (!string_type_admits(type->subtype, lexical))
            return false;
        value->derived = type->subtype == STRING_ANY ? NULL : type;
        value->language = span_of("");
        return true;
    default:
        return true;
    }
}
