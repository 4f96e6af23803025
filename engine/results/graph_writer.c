#include "engine/results/graph_writer.h"

#include "engine/rdf/vocab.h"
#include "engine/results/cells.h"
#include "engine/results/rdf_xml.h"

struct GraphWriter {
    ResultFormat format;
    const Dict *terms;
    const Prefixes *prefixes;

    /* Turtle and TriG; RDF/XML uses `subject` too. */
    bool *declared;        /* For each prefix. */
    GString *declarations; /* Those that the current batch needs. */
    Id graph;              /* Whose braces are open. */
    Id subject, predicate; /* Of the statement that is open. */
    bool has_text;
};

GraphWriter *graph_writer_new(ResultFormat format, const Dict *terms, const Prefixes *prefixes)
{
    g_return_val_if_fail(result_format_is_graph(format), NULL);
    GraphWriter *writer = g_new(GraphWriter, 1);
    *writer = (GraphWriter){
        .format = format,
        .terms = terms,
        .prefixes = prefixes,
        .declared = g_new0(bool, prefixes ? prefixes_count(prefixes) : 0),
        .declarations = g_string_new(NULL),
    };
    return writer;
}

void graph_writer_free(GraphWriter *writer)
{
    if (!writer)
        return;
    g_string_free(writer->declarations, TRUE);
    g_free(writer->declared);
    g_free(writer);
}

/* N-Triples and N-Quads: room is made once for many lines, and the rest is copying. */
static void write_lines(const GraphWriter *writer, Id name, const Rows *triples, GString *out)
{
    static const char ending[] = {'.', '\n'};
    Span graph = name == NO_ID ? span_of("") : dict_text(writer->terms, name);
    g_auto(Cells) cells = {writer->terms, triples};
    while (cells_next(&cells)) {
        size_t bytes = cells.n_rows * (graph.length + (name != NO_ID) + sizeof ending);
        for (size_t i = 0; i < 3 * cells.n_rows; i++)
            bytes += cells.texts[i].length + 1;
        g_string_set_size(out, out->len + bytes);
        char *at = out->str + out->len - bytes;
        for (size_t row = 0; row < cells.n_rows; row++) {
            for (size_t i = 0; i < 3U + (name != NO_ID); i++) {
                Span term = i < 3 ? cells_row(&cells, row)[i] : graph;
                at = mempcpy(at, term.data, term.length);
                *at++ = ' ';
            }
            at = mempcpy(at, ending, sizeof ending);
        }
    }
}

static void append_term(GraphWriter *writer, Span term, GString *out)
{
    gssize used = prefixes_append_term(writer->prefixes, out, term);
    if (used < 0 || writer->declared[used])
        return;
    writer->declared[used] = true;
    g_string_append_printf(writer->declarations, "@prefix %s: <%s> .\n",
                           prefixes_name(writer->prefixes, used),
                           prefixes_iri(writer->prefixes, used));
}

static void end_statement(GraphWriter *writer, GString *out)
{
    if (writer->subject != NO_ID)
        g_string_append(out, " .\n");
    writer->subject = writer->predicate = NO_ID;
}

static void end_graph(GraphWriter *writer, GString *out)
{
    end_statement(writer, out);
    if (writer->graph != NO_ID)
        g_string_append(out, "}\n");
    writer->graph = NO_ID;
}

static void begin_paragraph(GraphWriter *writer, GString *out)
{
    if (writer->has_text)
        g_string_append_c(out, '\n');
    writer->has_text = true;
}

static void begin_statement(GraphWriter *writer, Id name, Span subject, GString *out)
{
    if (name == writer->graph)
        end_statement(writer, out);
    else
        end_graph(writer, out);
    begin_paragraph(writer, out);
    if (name != writer->graph) {
        append_term(writer, dict_text(writer->terms, name), out);
        g_string_append(out, " {\n");
        writer->graph = name;
    }
    g_string_append(out, name == NO_ID ? "" : "    ");
    append_term(writer, subject, out);
    g_string_append_c(out, ' ');
}

static void append_triple(GraphWriter *writer, Id name, Id subject, Id predicate, const Span *terms,
                          GString *out)
{
    if (name != writer->graph || subject != writer->subject)
        begin_statement(writer, name, terms[0], out);
    else if (predicate != writer->predicate)
        g_string_append(out, name == NO_ID ? " ;\n    " : " ;\n        ");
    if (predicate == writer->predicate)
        g_string_append_c(out, ',');
    else if (span_equal(terms[1], span_of(RDF("type"))))
        g_string_append_c(out, 'a');
    else
        append_term(writer, terms[1], out);
    g_string_append_c(out, ' ');
    append_term(writer, terms[2], out);
    writer->subject = subject;
    writer->predicate = predicate;
}

static void append_triples(GraphWriter *writer, Id name, const Rows *triples, GString *out)
{
    g_auto(Cells) cells = {writer->terms, triples};
    while (cells_next(&cells))
        for (size_t row = 0; row < cells.n_rows; row++)
            append_triple(writer, name, triples->columns[0][cells.first_row + row],
                          triples->columns[1][cells.first_row + row], cells_row(&cells, row), out);
}

/* A prefix can be declared only between statements and outside braces. So a batch that turns out
 * to need a new one is rolled back, and written again after the declaration. */
static void write_statements(GraphWriter *writer, Id name, const Rows *triples, GString *out)
{
    GraphWriter before = *writer;
    size_t start = out->len;
    append_triples(writer, name, triples, out);
    if (!writer->declarations->len)
        return;
    *writer = before;
    g_string_truncate(out, start);
    end_graph(writer, out);
    begin_paragraph(writer, out);
    g_string_append(out, writer->declarations->str);
    g_string_truncate(writer->declarations, 0);
    append_triples(writer, name, triples, out);
}

static bool write_descriptions(GraphWriter *writer, const Rows *triples, GString *out,
                               GError **error)
{
    g_auto(Cells) cells = {writer->terms, triples};
    while (cells_next(&cells)) {
        for (size_t row = 0; row < cells.n_rows; row++) {
            const Span *terms = cells_row(&cells, row);
            Id subject = triples->columns[0][cells.first_row + row];
            if (writer->subject == NO_ID)
                rdf_xml_begin_document(out);
            else if (subject != writer->subject)
                rdf_xml_end_subject(out);
            if ((subject != writer->subject && !rdf_xml_begin_subject(out, terms[0], error)) ||
                !rdf_xml_append_property(out, terms[1], terms[2], error))
                return false;
            writer->subject = subject;
        }
    }
    return true;
}

bool graph_writer_write(GraphWriter *writer, Id name, const Rows *triples, GString *out,
                        GError **error)
{
    ResultFormat format = writer->format;
    if (name != NO_ID && format != RESULT_TRIG && format != RESULT_NQUADS)
        return error_set(error, RHO_ERROR_USAGE,
                         "this format cannot hold the named graph %s: "
                         "ask for TriG or N-Quads",
                         dict_text(writer->terms, name).data);
    if (format == RESULT_RDFXML)
        return write_descriptions(writer, triples, out, error);
    if (format == RESULT_NTRIPLES || format == RESULT_NQUADS)
        write_lines(writer, name, triples, out);
    else
        write_statements(writer, name, triples, out);
    return true;
}

void graph_writer_finish(GraphWriter *writer, GString *out)
{
    if (writer->format != RESULT_RDFXML) {
        end_graph(writer, out);
        return;
    }
    if (writer->subject == NO_ID)
        rdf_xml_begin_document(out);
    else
        rdf_xml_end_subject(out);
    rdf_xml_end_document(out);
}
