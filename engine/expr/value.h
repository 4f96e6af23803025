/* Terms with their values, as expressions see them. */
#pragma once

#include "engine/expr/date_time.h"
#include "engine/rdf/dict.h"

/* In the order of ORDER BY. */
typedef enum {
    VALUE_ERROR, /* Also an unbound variable. */
    VALUE_BLANK,
    VALUE_IRI,
    VALUE_NUMBER,
    VALUE_BOOLEAN,
    VALUE_MOMENT,
    VALUE_DURATION,
    VALUE_STRING,
    VALUE_TAGGED, /* A string with a language. */
    VALUE_OTHER,  /* A literal whose datatype is unknown, or whose lexical form does not fit it. */
} ValueKind;

typedef struct {
    ValueKind kind;
    Id id; /* NO_ID for a term that was computed. */
    /* The IRI, the label, or the lexical form without escapes. A computed number, boolean, moment
     * or duration has no `text.data` and no `datatype` until value_spell(). */
    Span text;
    union {
        Span language; /* VALUE_TAGGED; empty for VALUE_STRING. */
        Span datatype; /* The other literals. */
    };
    union {
        bool boolean;
        Number number;
        DateTime moment;
        Duration duration;
    };
} Value;

#define ERROR_VALUE ((Value){VALUE_ERROR})

static inline bool value_is_literal(const Value *value)
{
    return value->kind > VALUE_IRI;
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

/* Reads a term's text, which the value points into. */
void value_read(Value *value, Span term, Scratch *scratch);

/* The same for an id, which may be NO_ID. */
void value_read_id(Value *value, const Dict *terms, Id id, Scratch *scratch);

/* Brings the texts of terms that are about to be read into the cache. One at a time, each would
 * wait for memory twice. */
void value_prefetch(const Dict *terms, const Id *ids, size_t count);

/* The value with its lexical form and datatype: the canonical ones, if it had none. */
Value value_spell(const Value *value, Scratch *scratch);

/* The id of the value's term, or NO_ID for an error. */
Id value_intern(const Value *value, Dict *terms, Scratch *scratch);

/* The nearest double to a term's value. False if the term is not a valid number. */
bool term_numeric_value(Span term, double *result);
