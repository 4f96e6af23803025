#include "engine/expr/value.h"

#include "engine/expr/datatype.h"
#include "engine/rdf/iri.h"

#include <stdatomic.h>

enum {
    PREFETCH_AHEAD = 8
};

static Span unescape(Span text, Scratch *scratch)
{
    if (!memchr(text.data, '\\', text.length))
        return text;
    term_append_unescaped(scratch_buffer(scratch), text);
    return scratch_copy_buffer(scratch);
}

void value_read(Value *value, Span term, Scratch *scratch)
{
    if (!scratch_read(scratch, term.length)) {
        *value = ERROR_VALUE;
        return;
    }
    TermParts parts = term_split(term);
    value->id = NO_ID;
    value->derived = NULL;
    value->language = parts.language;
    if (parts.kind != TERM_LITERAL) {
        value->kind = parts.kind == TERM_IRI ? VALUE_IRI : VALUE_BLANK;
        value->text = unescape(parts.value, scratch);
        return;
    }
    if (term_is_triple(term.data)) {
        value->kind = VALUE_TRIPLE;
        value->text = term;
        return;
    }
    value->text = unescape(parts.value, scratch);
    if (!parts.datatype.length) {
        value->kind = parts.language.length ? VALUE_TAGGED : VALUE_STRING;
        return;
    }
    value->datatype = parts.datatype;
    const Datatype *type = datatype_find(parts.datatype);
    if (!type || !datatype_parse(type, value->text, scratch, value))
        value->kind = VALUE_OTHER;
}

static bool is_typed_literal(Span term)
{
    return term_kind(term.data) == TERM_LITERAL && term.data[term.length - 1] == '>';
}

static _Atomic Scalar *cached_scalar(const Dict *terms, Id id)
{
    const Dict *owner = dict_owner(terms, id);
    return &dict_decoded(owner)[id - owner->first];
}

static void read_typed_literal(Value *value, Span term, _Atomic Scalar *cached, Scratch *scratch)
{
    Scalar scalar = atomic_load_explicit(cached, memory_order_relaxed);
    if (scalar_is_value(scalar)) {
        TermParts parts = term_split(term);
        scalar_to_value(scalar, value);
        value->text = parts.value;
        value->datatype = parts.datatype;
        value->derived = NULL;
        return;
    }
    value_read(value, term, scratch);
    if (!scalar)
        atomic_store_explicit(cached, scalar_of_value(value), memory_order_relaxed);
}

void value_read_id(Value *value, const Dict *terms, Id id, Scratch *scratch)
{
    Span term = id == NO_ID ? (Span){0} : dict_text(terms, id);
    if (id == NO_ID)
        value->kind = VALUE_ERROR;
    else if (term.length <= SHORT_TEXT_BYTES && is_typed_literal(term))
        read_typed_literal(value, term, cached_scalar(terms, id), scratch);
    else
        value_read(value, term, scratch);
    value->id = id;
}

/* A long text is left to callers that poll the budget. Threads that decode one term at the same
 * time store the same word, so they need no lock. */
static Scalar decode(const Dict *terms, Id id, Scratch *scratch)
{
    if (id == NO_ID)
        return ERROR_SCALAR;
    if (dict_kind(terms, id) != TERM_LITERAL)
        return SCALAR(SCALAR_RESOURCE, 0, id);
    _Atomic Scalar *cached = cached_scalar(terms, id);
    Scalar scalar = atomic_load_explicit(cached, memory_order_relaxed);
    if (scalar)
        return scalar;
    Span term = dict_text(terms, id);
    scalar = OTHER_SCALAR;
    if (term.length <= (is_typed_literal(term) ? SHORT_TEXT_BYTES : SCALAR_MAX_STRING_BYTES)) {
        Value value;
        if (scratch->used)
            scratch_reset(scratch);
        value_read(&value, term, scratch);
        scalar = scalar_of_value(&value);
    }
    atomic_store_explicit(cached, scalar, memory_order_relaxed);
    return scalar;
}

/* One gather serves the terms of the bottom dictionary, which holds the data. */
void scalars_read(const Dict *terms, const Id *ids, size_t count, Scalar *scalars)
{
    const Dict *data = dict_owner(terms, NO_ID + 1);
    _Atomic Scalar *cache = data->decoded;
    Id n_cached = cache ? data->end - 1 : 0;
    bool misses = false;
    for (size_t i = 0; i < count; i++) {
        Scalar scalar = ids[i] == NO_ID ? ERROR_SCALAR : SCALAR_UNDECODED;
        if (ids[i] - 1 < n_cached)
            scalar = atomic_load_explicit(&cache[ids[i] - 1], memory_order_relaxed);
        scalars[i] = scalar;
        misses |= !scalar;
    }
    if (!misses)
        return;
    g_auto(Scratch) scratch = {0};
    for (size_t i = 0; i < count; i++) {
        size_t ahead = i + PREFETCH_AHEAD;
        if (ahead < count && !scalars[ahead] && dict_kind(terms, ids[ahead]) == TERM_LITERAL)
            value_prefetch(terms, &ids[ahead], 1);
        if (!scalars[i])
            scalars[i] = decode(terms, ids[i], &scratch);
    }
}

Value value_without_point(Number number, Scratch *scratch)
{
    Value value = value_of_number(number);
    if (number.type == NUMBER_DECIMAL) {
        number_append_plain(scratch_buffer(scratch), &number);
        value.text = scratch_copy_buffer(scratch);
        value.datatype = datatype_of(&value)->iri;
    }
    return value;
}

Value value_of_scalar(Scalar scalar, Scratch *scratch)
{
    Value value = {0};
    scalar_to_value(scalar, &value);
    return scalar_kind(scalar) == SCALAR_ROUNDED ? value_without_point(value.number, scratch)
                                                 : value;
}

void value_prefetch(const Dict *terms, const Id *ids, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (ids[i] != NO_ID) {
            Span text = dict_text(terms, ids[i]);
            __builtin_prefetch(text.data + text.length);
        }
    }
}

Value value_with_lexical_form(const Value *value, Scratch *scratch)
{
    if (value->kind < VALUE_NUMBER || value->kind > VALUE_DURATION || value->text.data)
        return *value;
    GString *text = scratch_buffer(scratch);
    if (value->kind == VALUE_NUMBER)
        number_append_canonical(text, &value->number);
    else if (value->kind == VALUE_BOOLEAN)
        g_string_append(text, value->boolean ? "true" : "false");
    else if (value->kind == VALUE_DATE_TIME)
        date_time_append(text, &value->date_time);
    else
        duration_append(text, &value->duration);
    Value spelled = *value;
    spelled.text = scratch_copy_buffer(scratch);
    spelled.datatype = datatype_of(value)->iri;
    return spelled;
}

Span value_term(const Value *value, Scratch *scratch)
{
    const Span none = {"", 0};
    Value spelled = value_with_lexical_form(value, scratch);
    GString *term = scratch_buffer(scratch);
    if (spelled.kind == VALUE_IRI) {
        iri_append_escaped(g_string_append_c(term, '<'), spelled.text);
        g_string_append_c(term, '>');
    } else if (spelled.kind == VALUE_TAGGED) {
        term_append_literal(term, spelled.text, spelled.language, none);
    } else {
        term_append_literal(term, spelled.text, none,
                            spelled.derived ? spelled.derived->iri : spelled.datatype);
    }
    return (Span){term->str, term->len};
}

Id value_intern(const Value *value, Dict *terms, Scratch *scratch)
{
    if (value->kind == VALUE_ERROR || value->id != NO_ID)
        return value->id;
    return dict_intern(terms, value_term(value, scratch), scratch->budget);
}

bool term_numeric_value(Span term, double *result)
{
    g_auto(Scratch) scratch = {0};
    Value value;
    value_read(&value, term, &scratch);
    if (value.kind == VALUE_NUMBER)
        *result = number_to_double(&value.number);
    return value.kind == VALUE_NUMBER;
}
