#include "engine/expr/value.h"

#include "engine/expr/datatype.h"
#include "engine/rdf/iri.h"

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

void value_read_id(Value *value, const Dict *terms, Id id, Scratch *scratch)
{
    if (id == NO_ID)
        value->kind = VALUE_ERROR;
    else
        value_read(value, dict_text(terms, id), scratch);
    value->id = id;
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

Id value_intern(const Value *value, Dict *terms, Scratch *scratch)
{
    if (value->kind == VALUE_ERROR || value->id != NO_ID)
        return value->id;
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
    return dict_intern(terms, (Span){term->str, term->len}, scratch->budget);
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
