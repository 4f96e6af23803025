/* SPARQL 1.2 Query Results XML Format. */
#include "engine/results/row_syntax.h"
#include "engine/results/xml_text.h"

#define OPENING                                                                                    \
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"                                                 \
    "<sparql xmlns=\"http://www.w3.org/2005/sparql-results#\">\n"

static void begin_xml(RowWriter *writer, GString *out)
{
    g_string_append(out, OPENING "<head>\n");
    for (size_t i = 0; i < writer->n_columns; i++)
        g_string_append_printf(out, "<variable name=\"%s\"/>\n", writer->names[i]);
    g_string_append(out, "</head>\n<results>\n");
}

static bool append_term(GString *out, Span term, GError **error);

static bool append_triple(GString *out, Span term, GError **error)
{
    static const char *const OPENINGS[] = {"<triple><subject>", "</subject><predicate>",
                                           "</predicate><object>"};
    Span parts[3];
    term_split_triple(term, parts);
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        if (!append_term(g_string_append(out, OPENINGS[i]), parts[i], error))
            return false;
    g_string_append(out, "</object></triple>");
    return true;
}

static bool append_term(GString *out, Span term, GError **error)
{
    if (term_is_triple(term.data))
        return append_triple(out, term, error);
    TermParts parts = term_split(term);
    Span element = parts.kind == TERM_IRI     ? span_of("uri")
                   : parts.kind == TERM_BLANK ? span_of("bnode")
                                              : span_of("literal");
    g_string_append_c(out, '<');
    span_append(out, element);
    xml_append_language(out, parts.language);
    if (parts.datatype.length && !xml_append_attribute(out, "datatype", parts.datatype, error))
        return false;
    g_string_append_c(out, '>');
    if (!xml_append_text(out, parts.value, error))
        return false;
    span_append(out, span_of("</"));
    span_append(out, element);
    g_string_append_c(out, '>');
    return true;
}

static bool write_xml(RowWriter *writer, const Span *terms, GString *out, GError **error)
{
    span_append(out, span_of("<result>"));
    for (size_t i = 0; i < writer->n_columns; i++) {
        if (!terms[i].length)
            continue;
        span_append(out, span_of("<binding name=\""));
        span_append(out, span_of(writer->names[i]));
        span_append(out, span_of("\">"));
        if (!append_term(out, terms[i], error))
            return false;
        span_append(out, span_of("</binding>"));
    }
    span_append(out, span_of("</result>\n"));
    return true;
}

static void end_xml(RowWriter *writer, GString *out)
{
    g_string_append(out, "</results>\n</sparql>\n");
}

const RowSyntax xml_syntax = {.begin = begin_xml,
                              .row = write_xml,
                              .end = end_xml,
                              .before_boolean = OPENING "<head/>\n<boolean>",
                              .after_boolean = "</boolean>\n</sparql>\n"};
