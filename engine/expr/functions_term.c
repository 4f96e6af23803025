/* Functions that take terms apart and make them. */
#include "engine/expr/cast.h"
#include "engine/expr/functions.h"
#include "engine/expr/spans.h"
#include "engine/rdf/iri.h"
#include "engine/rdf/vocab.h"

static Value value_of_iri(Span iri)
{
    return (Value){VALUE_IRI, .text = iri};
}

/* By way of the term's text, so that the value is that of the same literal in the data. */
static Value value_of_literal(Span lexical, Span language, Span datatype, Scratch *scratch)
{
    term_append_literal(scratch_buffer(scratch), lexical, language, datatype);
    Value value = {0};
    value_read(&value, scratch_copy_buffer(scratch), scratch);
    return value;
}

Value apply_is_numeric(Program *program, ExprNode *call)
{
    return value_of_boolean(argument(call, 0)->kind == VALUE_NUMBER);
}

Value apply_str(Program *program, ExprNode *call)
{
    return value_of_simple_string(
        value_with_lexical_form(argument(call, 0), &program->scratch).text);
}

Value apply_lang(Program *program, ExprNode *call)
{
    const Value *literal = argument(call, 0);
    return value_of_simple_string(
        literal->kind == VALUE_TAGGED ? term_language_tag(literal->language) : span_of(""));
}

Value apply_datatype(Program *program, ExprNode *call)
{
    const Value *literal = argument(call, 0);
    if (literal->kind == VALUE_TAGGED)
        return value_of_iri(span_of(term_direction(literal->language).length
                                        ? RDF_NS "dirLangString"
                                        : RDF_NS "langString"));
    if (literal->derived)
        return value_of_iri(literal->derived->iri);
    if (!literal->datatype.length)
        return value_of_iri(datatype_of(literal)->iri);
    if (literal->kind != VALUE_OTHER)
        return value_of_iri(literal->datatype);
    term_append_unescaped(scratch_buffer(&program->scratch), literal->datatype);
    return value_of_iri(scratch_copy_buffer(&program->scratch));
}

Value apply_iri(Program *program, ExprNode *call)
{
    const Value *value = argument(call, 0);
    if (value->kind == VALUE_IRI)
        return *value;
    if (!iri_is_writable(value->text))
        return ERROR_VALUE;
    iri_append_resolved(scratch_buffer(&program->scratch), program->evaluator->query->base,
                        value->text);
    Span iri = scratch_copy_buffer(&program->scratch);
    return iri_is_absolute(iri) ? value_of_iri(iri) : ERROR_VALUE;
}

Value apply_bnode(Program *program, ExprNode *call)
{
    Dict *terms = program->evaluator->terms;
    Budget *budget = program->evaluator->budget;
    Id id = call->n_args ? blank_scope_node(program->blanks, program->row, argument(call, 0)->text,
                                            terms, budget)
                         : dict_new_blank(terms, budget);
    Value value = {0};
    value_read_id(&value, terms, id, &program->scratch);
    return value;
}

Value apply_strdt(Program *program, ExprNode *call)
{
    Span datatype = argument(call, 1)->text;
    if (span_equal(datatype, span_of(RDF_NS "langString")))
        return ERROR_VALUE;
    if (!iri_is_writable(datatype)) {
        iri_append_escaped(scratch_buffer(&program->scratch), datatype);
        datatype = scratch_copy_buffer(&program->scratch);
    }
    return value_of_literal(argument(call, 0)->text, span_of(""), datatype, &program->scratch);
}

/* The production LANGTAG, without its @. */
static bool is_language_tag(Span tag)
{
    bool in_first = true;
    size_t run = 0;
    for (size_t i = 0; i < tag.length; i++) {
        char c = tag.data[i];
        if (c == '-' ? !run : in_first ? !g_ascii_isalpha(c) : !g_ascii_isalnum(c))
            return false;
        in_first &= c != '-';
        run = c == '-' ? 0 : run + 1;
    }
    return run > 0;
}

Value apply_strlang(Program *program, ExprNode *call)
{
    Span tag = argument(call, 1)->text;
    if (!is_language_tag(tag))
        return ERROR_VALUE;
    return value_of_literal(argument(call, 0)->text, tag, span_of(""), &program->scratch);
}

Value apply_uuid(Program *program, ExprNode *call)
{
    bool as_iri = call->function == FN_UUID;
    g_autofree char *uuid = g_uuid_string_random();
    g_string_printf(scratch_buffer(&program->scratch), "%s%s", as_iri ? "urn:uuid:" : "", uuid);
    Span text = scratch_copy_buffer(&program->scratch);
    return as_iri ? value_of_iri(text) : value_of_simple_string(text);
}

Value apply_cast(Program *program, ExprNode *call)
{
    return value_cast(argument(call, 0), call->cast, &program->scratch);
}

/* Where Jena splits an IRI: before the longest NCName at its end that neither cuts a percent escape
 * nor is the whole address of a mailto IRI. */
static size_t namespace_length(Span iri)
{
    const char *end = iri.data + iri.length;
    const char *at = end;
    while (at > iri.data && is_ncname_char(g_utf8_get_char(g_utf8_prev_char(at))))
        at = g_utf8_prev_char(at);
    for (int n_hex = at > iri.data && at[-1] == '%' ? 2 : 0; n_hex && at < end; n_hex--)
        at = g_utf8_next_char(at);
    if (at < end && span_equal((Span){iri.data, at - iri.data}, span_of("mailto:")))
        at = g_utf8_next_char(at);
    while (at < end && !is_ncname_start(g_utf8_get_char(at)))
        at = g_utf8_next_char(at);
    return at - iri.data;
}

Value apply_local_name(Program *program, ExprNode *call)
{
    Span iri = argument(call, 0)->text;
    return value_of_simple_string(span_after(iri, namespace_length(iri)));
}

Value apply_namespace(Program *program, ExprNode *call)
{
    Span iri = argument(call, 0)->text;
    return value_of_simple_string((Span){iri.data, namespace_length(iri)});
}
