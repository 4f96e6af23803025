/* The parts of a term, for callers. */
#include "engine/rdf/term.h"
#include "engine/rdf/vocab.h"
#include "rhopath/rhopath.h"

RhoTermKind rho_term_kind(const char *term)
{
    TermKind kind = term_kind(term);
    return kind == TERM_IRI ? RHO_TERM_IRI : kind == TERM_BLANK ? RHO_TERM_BLANK : RHO_TERM_LITERAL;
}

static char *unescaped(Span text, size_t *length)
{
    GString *value = g_string_new(NULL);
    term_append_unescaped(value, text);
    if (length)
        *length = value->len;
    return g_string_free(value, FALSE);
}

static char *copy_unless_empty(Span text)
{
    return text.length ? g_strndup(text.data, text.length) : NULL;
}

char *rho_term_value(const char *term, size_t *length)
{
    if (!term_is_triple(term))
        return unescaped(term_split(span_of(term)).value, length);
    if (length)
        *length = strlen(term);
    return g_strdup(term);
}

char *rho_term_language(const char *term)
{
    return copy_unless_empty(term_language_tag(term_split(span_of(term)).language));
}

char *rho_term_datatype(const char *term)
{
    TermParts parts = term_split(span_of(term));
    if (parts.kind != TERM_LITERAL)
        return NULL;
    if (parts.datatype.length)
        return unescaped(parts.datatype, NULL);
    if (term_direction(parts.language).length)
        return g_strdup(RDF_NS "dirLangString");
    return g_strdup(parts.language.length ? RDF_NS "langString" : XSD_NS "string");
}

char *rho_term_direction(const char *term)
{
    return copy_unless_empty(term_direction(term_split(span_of(term)).language));
}

char *rho_term_part(const char *term, size_t position)
{
    Span parts[3];
    if (!term_is_triple(term) || position >= G_N_ELEMENTS(parts))
        return NULL;
    term_split_triple(span_of(term), parts);
    return copy_unless_empty(parts[position]);
}
