#include "engine/expr/extensions.h"

#include "engine/expr/functions.h"
#include "engine/expr/spans.h"
#include "engine/rdf/vocab.h"

#include <math.h>

#define FIELD(name, function, kind)                                                                \
    {                                                                                              \
        name, 1, 1, function,                                                                      \
        {                                                                                          \
            apply_field,                                                                           \
            {                                                                                      \
                kind                                                                               \
            }                                                                                      \
        }                                                                                          \
    }
#define MATH(name, unary)                                                                          \
    {                                                                                              \
        name, 1, 1, N_FUNCTIONS, {apply_math, {NUMBER}}, unary                                     \
    }

/* XPath Functions and Operators 3.1. The forms with a collation or a precision are left out. Each
 * list ends in {0}. */
static const Extension xpath[] = {
    {"abs", 1, 1, FN_ABS},
    {"ceiling", 1, 1, FN_CEIL},
    {"floor", 1, 1, FN_FLOOR},
    {"round", 1, 1, FN_ROUND},
    {"string", 1, 1, N_FUNCTIONS, {apply_join_strings, {LITERAL | IRI}}},
    {"concat",
     2,
     -1,
     N_FUNCTIONS,
     {apply_join_strings, {LITERAL | IRI, LITERAL | IRI, LITERAL | IRI}}},
    {"string-length", 1, 1, FN_STRLEN},
    {"substring", 2, 3, FN_SUBSTR},
    {"upper-case", 1, 1, FN_UCASE},
    {"lower-case", 1, 1, FN_LCASE},
    {"starts-with", 2, 2, FN_STRSTARTS},
    {"ends-with", 2, 2, FN_STRENDS},
    {"contains", 2, 2, FN_CONTAINS},
    {"substring-before", 2, 2, FN_STRBEFORE},
    {"substring-after", 2, 2, FN_STRAFTER},
    {"encode-for-uri", 1, 1, FN_ENCODE_FOR_URI},
    {"matches", 2, 3, FN_REGEX},
    {"replace", 3, 4, FN_REPLACE},
    {"translate", 3, 3, N_FUNCTIONS, {apply_translate, {STRING, SIMPLE, SIMPLE}}},
    {"not", 1, 1, FN_NOT},
    /* A conjunction of one operand is its effective boolean value. */
    {"boolean", 1, 1, FN_AND},
    {"true", 0, 0, FN_AND},
    {"false", 0, 0, FN_OR},
    FIELD("year-from-dateTime", FN_YEAR, DATE_TIME),
    FIELD("month-from-dateTime", FN_MONTH, DATE_TIME),
    FIELD("day-from-dateTime", FN_DAY, DATE_TIME),
    FIELD("hours-from-dateTime", FN_HOURS, DATE_TIME),
    FIELD("minutes-from-dateTime", FN_MINUTES, DATE_TIME),
    FIELD("seconds-from-dateTime", FN_SECONDS, DATE_TIME),
    FIELD("year-from-date", FN_YEAR, DATE_TIME),
    FIELD("month-from-date", FN_MONTH, DATE_TIME),
    FIELD("day-from-date", FN_DAY, DATE_TIME),
    FIELD("hours-from-time", FN_HOURS, DATE_TIME),
    FIELD("minutes-from-time", FN_MINUTES, DATE_TIME),
    FIELD("seconds-from-time", FN_SECONDS, DATE_TIME),
    FIELD("years-from-duration", FN_YEAR, DURATION),
    FIELD("months-from-duration", FN_MONTH, DURATION),
    FIELD("days-from-duration", FN_DAY, DURATION),
    FIELD("hours-from-duration", FN_HOURS, DURATION),
    FIELD("minutes-from-duration", FN_MINUTES, DURATION),
    FIELD("seconds-from-duration", FN_SECONDS, DURATION),
    {"timezone-from-dateTime", 1, 1, FN_TIMEZONE},
    {"timezone-from-date", 1, 1, FN_TIMEZONE},
    {"timezone-from-time", 1, 1, FN_TIMEZONE},
    {0},
};

/* Exact at whole exponents, which the C library's exp10() need not be. */
static double power_of_ten(double exponent)
{
    return pow(10, exponent);
}

static const Extension math[] = {
    {"pi", 0, 0, N_FUNCTIONS, {apply_pi}},
    {"pow", 2, 2, N_FUNCTIONS, {apply_pow, {NUMBER, NUMBER}}},
    {"atan2", 2, 2, N_FUNCTIONS, {apply_atan2, {NUMBER, NUMBER}}},
    MATH("exp", exp),
    MATH("exp10", power_of_ten),
    MATH("log", log),
    MATH("log10", log10),
    MATH("sqrt", sqrt),
    MATH("sin", sin),
    MATH("cos", cos),
    MATH("tan", tan),
    MATH("asin", asin),
    MATH("acos", acos),
    MATH("atan", atan),
    {0},
};

static const Extension jena[] = {
    {"localname", 1, 1, N_FUNCTIONS, {apply_local_name, {IRI}}},
    {"namespace", 1, 1, N_FUNCTIONS, {apply_namespace, {IRI}}},
    {0},
};

static const Extension own[] = {
    {"inDatatype", 2, 2, N_FUNCTIONS, {apply_in_datatype, {LITERAL, IRI}}},
    {"canonical", 1, 1, N_FUNCTIONS, {apply_canonical, {LITERAL}}},
    {"sameValue", 2, 2, N_FUNCTIONS, {apply_same_value, {LITERAL, LITERAL}}},
    {"length", 1, 1, N_FUNCTIONS, {apply_length, {LITERAL}}},
    {"comparable", 2, 2, N_FUNCTIONS, {apply_comparable, {LITERAL, LITERAL}}},
    {"mod", 2, 2, N_FUNCTIONS, {apply_mod, {NUMBER, NUMBER}}},
    {"patternRegex", 1, 1, N_FUNCTIONS, {apply_pattern_regex, {SIMPLE}}},
    {0},
};

static const struct {
    const char *iri;
    const Extension *functions;
} namespaces[] = {
    {"http://www.w3.org/2005/xpath-functions#", xpath},
    {"http://www.w3.org/2005/xpath-functions/math#", math},
    {"http://jena.apache.org/ARQ/function#", jena},
    {"http://jena.hpl.hp.com/ARQ/function#", jena},
    {RHO_FUNCTION_NS, own},
};

const Extension *extension_find(Span iri)
{
    for (size_t i = 0; i < G_N_ELEMENTS(namespaces); i++) {
        if (!span_has_prefix(iri, namespaces[i].iri))
            continue;
        Span name = span_after(iri, strlen(namespaces[i].iri));
        for (const Extension *extension = namespaces[i].functions; extension->name; extension++)
            if (span_equal(name, span_of(extension->name)))
                return extension;
    }
    return NULL;
}
