#include "engine/rdf/raptor_escape.h"

#include <stdlib.h>

/* U+FDD0 and U+FDEF. Then comes one of the two codes, or a white space character plus SHIFT. */
#define ESCAPE "\xEF\xB7\x90\xEF\xB7\xAF"

enum {
    NOTHING = '0',
    NO_SLASH = '1', /* The "/" before the escape is dropped too. */
    SHIFT = '@',
};

static bool is_xml_space(long c)
{
    return c == ' ' || c == '\t' || c == '\n' || c == '\r';
}

static void append_escape(GString *out, long code)
{
    g_string_append_c(g_string_append(out, ESCAPE), (char)code);
}

/* The white space that a character reference here names, or 0. The value's quote ends the digits.
 */
static long read_space_reference(const char *at, const char **end)
{
    if (at[0] != '&' || at[1] != '#' || !g_ascii_isalnum(at[2]))
        return 0;
    char *stop;
    long c = at[2] == 'x' ? strtol(at + 3, &stop, 16) : strtol(at + 2, &stop, 10);
    if (*stop != ';' || !is_xml_space(c))
        return 0;
    *end = stop + 1;
    return c;
}

/* Literal white space stays, so that line numbers hold. Escapes only stop it from collapsing. */
static GString *escape_spaces(Span value)
{
    g_autoptr(GString) out = g_string_sized_new(value.length);
    const char *end = value.data + value.length;
    bool escaped = false;
    for (const char *at = value.data; at < end;) {
        long named = read_space_reference(at, &at);
        bool exposed =
            !named && is_xml_space(*at) &&
            (at == value.data || (is_xml_space(at[-1]) && memcmp(at - 1, "\r\n", 2) != 0));
        escaped |= named || exposed;
        if (named || exposed)
            append_escape(out, named ? named + SHIFT : NOTHING);
        if (!named)
            g_string_append_c(out, *at++);
    }
    if (value.length && is_xml_space(end[-1]))
        append_escape(out, NOTHING);
    else if (!escaped)
        return NULL;
    return g_steal_pointer(&out);
}

static GString *escape_base(Span value)
{
    g_autofree char *iri = g_strndup(value.data, value.length);
    const char *authority = iri + strcspn(iri, ":/?#");
    if (!g_str_has_prefix(authority, "://"))
        return NULL;
    size_t length = (size_t)(authority - iri) + strlen("://");
    length += strcspn(iri + length, "/?#&");
    if (iri[length] && iri[length] != '#')
        return NULL;
    GString *out = g_string_append_c(g_string_new_len(iri, (gssize)length), '/');
    append_escape(out, NO_SLASH);
    return out;
}

GString *escape_for_raptor(const XmlAttribute *attribute)
{
    Span name = attribute->name;
    if (span_equal(name, span_of("xml:base")))
        return escape_base(attribute->value);
    /* These hold IRIs and names, where surrounding space is a typing error. */
    if (span_has_prefix(name, "xml") ||
        (span_has_prefix(name, "rdf:") && !span_equal(name, span_of("rdf:value"))))
        return NULL;
    return escape_spaces(attribute->value);
}

static const char *find_escape(Span text)
{
    return text.length ? memmem(text.data, text.length - 1, ESCAPE, strlen(ESCAPE)) : NULL;
}

bool has_raptor_escapes(Span text)
{
    return find_escape(text) != NULL;
}

void unescape_from_raptor(GString *out, Span text)
{
    for (const char *escape; (escape = find_escape(text));) {
        size_t before = (size_t)(escape - text.data);
        char code = escape[strlen(ESCAPE)];
        bool slash = code == NO_SLASH && before && escape[-1] == '/';
        bool ours = slash || code == NOTHING || is_xml_space(code - SHIFT);
        size_t passed = before + strlen(ESCAPE) + ours;
        span_append(out, (Span){text.data, ours ? before - slash : passed});
        if (is_xml_space(code - SHIFT))
            g_string_append_c(out, (char)(code - SHIFT));
        text = (Span){text.data + passed, text.length - passed};
    }
    span_append(out, text);
}
