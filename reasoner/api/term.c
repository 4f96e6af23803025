/* The parts of a term, for callers. */
#include "engine/rdf/term.h"
#include "engine/rdf/vocab.h"
#include "rhopath/rhopath.h"

RhoTermKind rho_term_kind(const char *term)
{
    TermKind kind = term_kind(term);
    return kind == TERM_IRI ? RHO_TERM_IRI : kind == TERM_BLANK ? RHO_TERM_BLANK : RHO_TERM_LITERAL;
}

char *rho_term_value(const char *term, size_t *length)
{
    GString *value = g_string_new(NULL);
    term_append_unescaped(value, term_split(span_of(term)).value);
    if (length)
        *length = value->len;
    return g_string_free(value, FALSE);
}

char *rho_term_language(const char *term)
{
    Span language = term_split(span_of(term)).language;
    return language.length ? g_strndup(language.data, language.length) : NULL;
}

char *rho_term_datatype(const char *term)
{
    TermParts parts = term_split(span_of(term));
    if (parts.kind != TERM_LITERAL)
        return NULL;
    if (parts.datatype.length)
        return g_strndup(parts.datatype.data, parts.datatype.length);
    return g_strdup(parts.language.length ? RDF_NS "langString" : XSD_NS "string");
}
