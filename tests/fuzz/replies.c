/* A store's results in JSON or XML, which come whole or byte by byte. */
#include "reasoner/remote/table.h"
#include "tests/fuzz/loaded.h"

/* The cells, or NULL if the reply is refused. */
static char *read_in_pieces(Span reply, size_t piece)
{
    static const char *const NAMES[] = {"x", "y"};
    const ReplyFormat *format = span_has_prefix(reply, "{") ? &JSON_REPLY : &XML_REPLY;
    g_autoptr(Dict) terms = dict_new(NULL);
    g_auto(ReplyTable) table = {
        .terms = terms, .width = G_N_ELEMENTS(NAMES), .names = NAMES, .blank_prefix = "_:r"};
    RowBuilder builder = row_builder_start(&table);
    void *parser = format->start(&builder);
    bool read = true;
    for (size_t at = 0; read && at < reply.length; at += piece)
        read = format->feed(parser, (Span){reply.data + at, MIN(piece, reply.length - at)});
    read = read && format->feed(parser, span_of(""));
    REQUIRE(read || builder.fault, "a failure without a reason");
    read = read && builder.has_answer;
    format->free(parser);
    row_builder_clear(&builder);

    g_autoptr(GString) cells = g_string_new(NULL);
    for (size_t i = 0; i < table.cells.count; i++) {
        Span term = table.cells.ids[i] ? dict_text(terms, table.cells.ids[i]) : span_of("");
        if (term.length)
            check_canonical(term, true);
        g_string_append_printf(cells, "%s\n", term.data);
    }
    return read ? g_strdup(cells->str) : NULL;
}

bool fuzz_replies(Span input)
{
    g_autofree char *whole = read_in_pieces(input, input.length);
    g_autofree char *trickled = read_in_pieces(input, 1);
    REQUIRE(g_strcmp0(whole, trickled) == 0, "whole:\n%s\nbyte by byte:\n%s",
            whole ? whole : "an error", trickled ? trickled : "an error");
    return whole != NULL;
}
