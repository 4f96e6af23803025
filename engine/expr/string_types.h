/* The lexical spaces of the types derived from xsd:string (XML Schema 1.1, part 2, section 3.4). */
#pragma once

#include "engine/expr/scratch.h"

typedef enum {
    STRING_ANY,
    STRING_NORMALIZED,
    STRING_TOKEN,
    STRING_LANGUAGE,
    STRING_NMTOKEN,
    STRING_NAME,
    STRING_NCNAME,
} StringType;

bool string_type_admits(StringType type, Span text);

/* Applies the type's whiteSpace facet, as a cast does. */
Span string_type_normalise(StringType type, Span text, Scratch *scratch);

/* NameStartChar and NameChar of XML 1.0, without the colon. */
bool is_ncname_start(gunichar c);
bool is_ncname_char(gunichar c);

static inline bool is_xml_space(char c)
{
    return c == ' ' || c == '\t' || c == '\n' || c == '\r';
}
