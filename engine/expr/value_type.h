/* A term with its typed value, as expressions see it. */
#pragma once

#include "engine/base/ids.h"
#include "engine/expr/date_time.h"

/* In the order of ORDER BY. */
typedef enum {
    VALUE_ERROR, /* Also an unbound variable. */
    VALUE_BLANK,
    VALUE_IRI,
    VALUE_NUMBER,
    VALUE_BOOLEAN,
    VALUE_DATE_TIME,
    VALUE_DURATION,
    VALUE_STRING,
    VALUE_TAGGED, /* A string with a language. */
    VALUE_OTHER,  /* A literal whose datatype is unknown, or whose lexical form does not fit it. */
    VALUE_TRIPLE, /* A triple term. Its `text` is its whole text. */
} ValueKind;

typedef struct Datatype Datatype;

typedef struct {
    ValueKind kind;
    Id id; /* NO_ID for a term that was computed. */
    /* The IRI, the label, or the lexical form without escapes. A computed number, boolean,
     * date/time or duration has no `text.data` and no `datatype` until value_with_lexical_form().
     */
    Span text;
    union {
        Span language; /* VALUE_TAGGED, with the base direction; empty for VALUE_STRING. */
        Span datatype; /* The other literals. It keeps its escapes. */
    };
    const Datatype *derived; /* For VALUE_STRING: its type, or NULL for xsd:string. */
    union {
        bool boolean;
        Number number;
        DateTime date_time;
        Duration duration;
    };
} Value;

#define ERROR_VALUE ((Value){VALUE_ERROR})

static inline bool value_is_literal(const Value *value)
{
    return value->kind > VALUE_IRI && value->kind != VALUE_TRIPLE;
}

static inline Value value_of_boolean(bool boolean)
{
    return (Value){VALUE_BOOLEAN, .boolean = boolean};
}

static inline Value value_of_number(Number number)
{
    return (Value){VALUE_NUMBER, .number = number};
}

/* `language` may be empty. */
static inline Value value_of_string(Span text, Span language)
{
    return (Value){language.length ? VALUE_TAGGED : VALUE_STRING, .text = text,
                   .language = language};
}

static inline Value value_of_simple_string(Span text)
{
    return (Value){VALUE_STRING, .text = text};
}
