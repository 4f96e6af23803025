/* SPARQL 1.2 Query Results JSON Format. The escapes of a term's text are JSON's too, and labels
 * and variables need none, so every string is copied. */
#include "engine/results/row_syntax.h"

static void begin_json(RowWriter *writer, GString *out)
{
    g_string_append(out, "{\"head\":{\"vars\":[");
    for (size_t i = 0; i < writer->n_columns; i++)
        g_string_append_printf(out, "%s\"%s\"", i ? "," : "", writer->names[i]);
    g_string_append(out, "]},\"results\":{\"bindings\":[");
}

static void append_term(GString *out, Span term);

static void append_triple(GString *out, Span term)
{
    Span parts[3];
    term_split_triple(term, parts);
    append_term(g_string_append(out, "{\"type\":\"triple\",\"value\":{\"subject\":"), parts[0]);
    append_term(g_string_append(out, ",\"predicate\":"), parts[1]);
    append_term(g_string_append(out, ",\"object\":"), parts[2]);
    g_string_append(out, "}}");
}

static void append_term(GString *out, Span term)
{
    if (term_is_triple(term.data)) {
        append_triple(out, term);
        return;
    }
    TermParts parts = term_split(term);
    span_append(out, parts.kind == TERM_IRI     ? span_of("{\"type\":\"uri")
                     : parts.kind == TERM_BLANK ? span_of("{\"type\":\"bnode")
                                                : span_of("{\"type\":\"literal"));
    span_append(out, span_of("\",\"value\":\""));
    span_append(out, parts.value);
    if (parts.language.length) {
        span_append(out, span_of("\",\"xml:lang\":\""));
        span_append(out, term_language_tag(parts.language));
        Span direction = term_direction(parts.language);
        if (direction.length)
            span_append(g_string_append(out, "\",\"its:dir\":\""), direction);
    } else if (parts.datatype.length) {
        span_append(out, span_of("\",\"datatype\":\""));
        span_append(out, parts.datatype);
    }
    span_append(out, span_of("\"}"));
}

static bool write_json(RowWriter *writer, const Span *terms, GString *out, GError **error)
{
    span_append(out, span_of(writer->n_rows ? ",\n{" : "\n{"));
    const char *opening = "\"";
    for (size_t i = 0; i < writer->n_columns; i++) {
        if (!terms[i].length)
            continue;
        span_append(out, span_of(opening));
        span_append(out, span_of(writer->names[i]));
        span_append(out, span_of("\":"));
        append_term(out, terms[i]);
        opening = ",\"";
    }
    g_string_append_c(out, '}');
    return true;
}

static void end_json(RowWriter *writer, GString *out)
{
    g_string_append(out, "\n]}}\n");
}

const RowSyntax json_syntax = {.begin = begin_json,
                               .row = write_json,
                               .end = end_json,
                               .before_boolean = "{\"head\":{},\"boolean\":",
                               .after_boolean = "}\n"};
