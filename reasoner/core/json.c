#include "reasoner/core/json.h"

#include "engine/rdf/term.h"

/* The escapes of a literal are those of JSON. */
char *json_quote(const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    GString *quoted = g_string_new(NULL);
    term_append_literal(quoted, span_of(valid), span_of(""), span_of(""));
    return g_string_free(quoted, FALSE);
}
