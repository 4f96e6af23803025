/* Reads the SPARQL Query Results XML Format:
 *
 *     <sparql><results><result><binding name="x"><uri>...</uri></binding></result>... */
#include "reasoner/remote/table.h"

#include <expat.h>

/* Names come as the namespace, a space and the local name. */
#define RESULTS_NS "http://www.w3.org/2005/sparql-results# "
#define XML_LANG "http://www.w3.org/XML/1998/namespace lang"
#define ITS_DIR "http://www.w3.org/2005/11/its dir"

enum {
    ANSWER_DEPTH = 2,
    ROW_DEPTH,
    BINDING_DEPTH,
    TERM_DEPTH,
};

typedef struct {
    RowBuilder *builder;
    XML_Parser handle;
    size_t depth;
    bool in_results, in_boolean;
} XmlParser;

static void fail(XmlParser *parser, const char *fault)
{
    if (!parser->builder->fault)
        parser->builder->fault = fault;
    XML_StopParser(parser->handle, XML_FALSE);
}

static Span attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (g_str_equal(attributes[0], name))
            return span_of(attributes[1]);
    return span_of("");
}

/* The depth of the element of a term. Each triple term adds <triple> and <subject> or its like. */
static size_t term_depth(const XmlParser *parser)
{
    return TERM_DEPTH + 2 * (size_t)parser->builder->triples->len;
}

static bool begin_part(RowBuilder *builder, const char *name)
{
    static const char *const PARTS[] = {"subject", "predicate", "object"};
    for (size_t i = 0; builder->triples->len && i < G_N_ELEMENTS(PARTS); i++) {
        if (g_str_equal(name, PARTS[i])) {
            row_builder_begin_part(builder, i);
            return true;
        }
    }
    return false;
}

static void on_start(void *state, const char *name, const char **attributes)
{
    XmlParser *parser = state;
    RowBuilder *builder = parser->builder;
    const char *local = g_str_has_prefix(name, RESULTS_NS) ? name + strlen(RESULTS_NS) : "";
    size_t depth = ++parser->depth;
    if (depth == ANSWER_DEPTH) {
        parser->in_results = g_str_equal(local, "results");
        parser->in_boolean = g_str_equal(local, "boolean");
        builder->has_answer |= parser->in_results || parser->in_boolean;
    } else if (!parser->in_results) {
        return;
    } else if (depth == BINDING_DEPTH && g_str_equal(local, "binding")) {
        row_builder_begin_value(builder, attribute(attributes, "name"));
    } else if (depth == term_depth(parser) && g_str_equal(local, "triple")) {
        if (!row_builder_begin_triple(builder))
            fail(parser, NULL);
    } else if (depth == term_depth(parser)) {
        span_append(builder->direction, attribute(attributes, ITS_DIR));
        row_builder_set_kind(builder, span_of(local));
        span_append(builder->language, attribute(attributes, XML_LANG));
        span_append(builder->datatype, attribute(attributes, "datatype"));
    } else if (depth == ROW_DEPTH
                   ? !g_str_equal(local, "result")
                   : depth != term_depth(parser) - 1 || !begin_part(builder, local)) {
        fail(parser, "an answer that breaks off into something else");
    }
}

static void on_text(void *state, const char *text, int length)
{
    XmlParser *parser = state;
    if (parser->depth == (parser->in_boolean ? ANSWER_DEPTH : term_depth(parser)))
        span_append(parser->builder->value, (Span){text, (size_t)length});
}

static void end_boolean(XmlParser *parser)
{
    const char *word = g_strstrip(parser->builder->value->str);
    if (g_str_equal(word, "true"))
        row_builder_end_row(parser->builder);
    else if (!g_str_equal(word, "false"))
        fail(parser, "a boolean that is neither true nor false");
}

static bool end_in_binding(XmlParser *parser, size_t depth)
{
    if (depth == term_depth(parser) - 1)
        return row_builder_end_value(parser->builder);
    bool ends_triple = parser->builder->triples->len && depth == term_depth(parser) - 2;
    return !ends_triple || row_builder_end_triple(parser->builder);
}

static void on_end(void *state, const char *name)
{
    XmlParser *parser = state;
    size_t depth = parser->depth--;
    if (parser->builder->fault)
        return;
    if (parser->in_boolean && depth == ANSWER_DEPTH)
        end_boolean(parser);
    else if (parser->in_results && depth == ROW_DEPTH)
        row_builder_end_row(parser->builder);
    else if (parser->in_results && !end_in_binding(parser, depth))
        fail(parser, NULL);
}

static void on_doctype(void *state, const char *name, const char *system, const char *public,
                       int has_subset)
{
    fail(state, "a page, not the results of a query (check the URL)");
}

static void *xml_start(RowBuilder *builder)
{
    XmlParser *parser = g_new0(XmlParser, 1);
    parser->builder = builder;
    parser->handle = XML_ParserCreateNS(NULL, ' ');
    XML_SetUserData(parser->handle, parser);
    XML_SetElementHandler(parser->handle, on_start, on_end);
    XML_SetCharacterDataHandler(parser->handle, on_text);
    XML_SetStartDoctypeDeclHandler(parser->handle, on_doctype);
    return parser;
}

static bool xml_feed(void *state, Span bytes)
{
    XmlParser *parser = state;
    if (bytes.length <= G_MAXINT &&
        XML_Parse(parser->handle, bytes.data, (int)bytes.length, !bytes.length) == XML_STATUS_OK)
        return true;
    if (!parser->builder->fault)
        parser->builder->fault = bytes.length ? "an answer that breaks off into something else"
                                              : "an answer that stops in the middle";
    return false;
}

static void xml_free(void *state)
{
    XML_ParserFree(((XmlParser *)state)->handle);
    g_free(state);
}

const ReplyFormat XML_REPLY = {xml_start, xml_feed, xml_free};
