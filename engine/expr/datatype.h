/* The XSD datatypes whose values expressions know. */
#pragma once

#include "engine/expr/string_types.h"
#include "engine/expr/value_type.h"

struct Datatype {
    Span iri;
    ValueKind kind;
    int subtype;          /* A NumberType, DateTimeType, DurationType or StringType. */
    const Decimal *least; /* The range of a type derived from xsd:integer; NULL where open. */
    const Decimal *most;
    bool needs_zone;
};

/* The types derived from xsd:string. An empty `iri` ends the list. */
extern const Datatype derived_string_types[];

/* NULL for an unknown one. */
const Datatype *datatype_find(Span iri);

/* The type of a computed number, boolean, date/time or duration. */
const Datatype *datatype_of(const Value *value);

/* Sets the kind and the value, but not the text. False if `lexical` is not of this type. */
bool datatype_parse(const Datatype *type, Span lexical, Scratch *scratch, Value *value);

/* Whether a value of the type's base type is one of this type too. */
bool datatype_admits(const Datatype *type, const Value *value);
