#include "engine/results/rdf_xml.h"

#include "engine/rdf/names.h"
#include "engine/rdf/vocab.h"
#include "engine/results/xml_text.h"

void rdf_xml_begin_document(GString *out)
{
    g_string_append(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                         "<rdf:RDF xmlns:rdf=\"" RDF_NS "\">\n");
}

void rdf_xml_end_document(GString *out)
{
    g_string_append(out, "</rdf:RDF>\n");
}

/* A label may start with a digit, and a node identifier may not. */
static bool append_node(GString *out, const char *iri_attribute, TermParts node, GError **error)
{
    if (node.kind == TERM_IRI)
        return xml_append_attribute(out, iri_attribute, node.value, error);
    g_string_append(out, " rdf:nodeID=\"n");
    if (!xml_append_text(out, node.value, error))
        return false;
    g_string_append_c(out, '"');
    return true;
}

bool rdf_xml_begin_subject(GString *out, Span subject, GError **error)
{
    if (term_kind(subject.data) == TERM_LITERAL)
        return error_set(error, RHO_ERROR_UNSUPPORTED,
                         "RDF/XML cannot have %.*s as a subject: ask for another format",
                         (int)subject.length, subject.data);
    g_string_append(out, "  <rdf:Description");
    if (!append_node(out, "rdf:about", term_split(subject), error))
        return false;
    g_string_append(out, ">\n");
    return true;
}

void rdf_xml_end_subject(GString *out)
{
    g_string_append(out, "  </rdf:Description>\n");
}

/* Section 7.2.6, and rdf:li, which a reader turns into another property. */
static bool is_reserved(Span predicate)
{
    static const char *const reserved[] = {
        RDF("RDF"),      RDF("ID"),        RDF("about"),           RDF("parseType"),
        RDF("resource"), RDF("nodeID"),    RDF("datatype"),        RDF("Description"),
        RDF("li"),       RDF("aboutEach"), RDF("aboutEachPrefix"), RDF("bagID"),
    };
    for (size_t i = 0; i < G_N_ELEMENTS(reserved); i++)
        if (span_equal(predicate, span_of(reserved[i])))
            return true;
    return false;
}

/* The longest NCName that the IRI ends in, which may be empty. */
static Span local_name(Span iri)
{
    const char *end = iri.data + iri.length;
    const char *start = end;
    const char *escape = memrchr(iri.data, '\\', iri.length);
    const char *first = escape ? escape + strlen("\\u0020") : iri.data;
    for (const char *at = end; (at = g_utf8_find_prev_char(first, at));) {
        gunichar c = g_utf8_get_char(at);
        if (c == '_' || name_is_base_char(c))
            start = at;
        else if (c != '.' && !name_is_char(c))
            break;
    }
    return (Span){start, end - start};
}

static bool append_literal(GString *out, TermParts literal, GError **error)
{
    if (term_direction(literal.language).length)
        g_string_append(out, " rdf:version=\"1.2\"");
    xml_append_language(out, literal.language);
    if (literal.datatype.length &&
        !xml_append_attribute(out, "rdf:datatype", literal.datatype, error))
        return false;
    g_string_append_c(out, '>');
    return xml_append_text(out, literal.value, error);
}

static bool append_triple(GString *out, Span term, GError **error)
{
    Span parts[3];
    term_split_triple(term, parts);
    g_string_append(out, " rdf:version=\"1.2\" rdf:parseType=\"Triple\">\n");
    if (!rdf_xml_begin_subject(out, parts[0], error) ||
        !rdf_xml_append_property(out, parts[1], parts[2], error))
        return false;
    rdf_xml_end_subject(out);
    return true;
}

/* Each element declares its own namespace, so that nothing need be known ahead. */
bool rdf_xml_append_property(GString *out, Span predicate, Span object, GError **error)
{
    Span iri = term_split(predicate).value;
    Span name = local_name(iri);
    if (!name.length || is_reserved(predicate))
        return error_set(error, RHO_ERROR_UNSUPPORTED,
                         "RDF/XML has no name for the predicate %.*s: ask for another format",
                         (int)predicate.length, predicate.data);
    g_string_append(out, "    <p:");
    span_append(out, name);
    if (!xml_append_attribute(out, "xmlns:p", (Span){iri.data, iri.length - name.length}, error))
        return false;
    TermParts parts = term_split(object);
    if (parts.kind != TERM_LITERAL) {
        bool written = append_node(out, "rdf:resource", parts, error);
        g_string_append(out, "/>\n");
        return written;
    }
    if (!(term_is_triple(object.data) ? append_triple(out, object, error)
                                      : append_literal(out, parts, error)))
        return false;
    g_string_append(out, "</p:");
    span_append(out, name);
    g_string_append(out, ">\n");
    return true;
}
