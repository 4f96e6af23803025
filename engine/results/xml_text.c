#include "engine/results/xml_text.h"

/* The production Char of XML 1.0, where `at` is below a space or starts with the byte EF. */
static bool check_character(const char *at, GError **error)
{
    gunichar c = g_utf8_get_char(at);
    if (c == '\t' || c == '\n' || (c >= ' ' && c != 0xFFFE && c != 0xFFFF))
        return true;
    return error_set(error, RHO_ERROR_UNSUPPORTED,
                     "a result holds the character U+%04X, which XML cannot carry: "
                     "ask for another format",
                     c);
}

typedef const char *const References[UCHAR_MAX + 1];

static References IN_TEXT = {['&'] = "&amp;", ['<'] = "&lt;", ['>'] = "&gt;", ['\r'] = "&#13;"};
static References IN_ATTRIBUTE = {
    ['&'] = "&amp;",  ['<'] = "&lt;",   ['>'] = "&gt;",  ['"'] = "&quot;",
    ['\r'] = "&#13;", ['\n'] = "&#10;", ['\t'] = "&#9;",
};

static bool append_plain(GString *out, Span text, References references, GError **error)
{
    size_t done = 0;
    for (size_t i = 0; i < text.length; i++) {
        unsigned char byte = text.data[i];
        if (references[byte]) {
            span_append(out, (Span){text.data + done, i - done});
            g_string_append(out, references[byte]);
            done = i + 1;
        } else if ((byte < ' ' || byte == 0xEF) && !check_character(text.data + i, error)) {
            return false;
        }
    }
    span_append(out, (Span){text.data + done, text.length - done});
    return true;
}

static bool append_escaped(GString *out, Span escaped, References references, GError **error)
{
    if (!memchr(escaped.data, '\\', escaped.length))
        return append_plain(out, escaped, references, error);
    g_autoptr(GString) text = g_string_sized_new(escaped.length);
    term_append_unescaped(text, escaped);
    return append_plain(out, (Span){text->str, text->len}, references, error);
}

bool xml_append_text(GString *out, Span escaped, GError **error)
{
    return append_escaped(out, escaped, IN_TEXT, error);
}

bool xml_append_attribute(GString *out, const char *name, Span escaped, GError **error)
{
    span_append(g_string_append_c(out, ' '), span_of(name));
    span_append(out, span_of("=\""));
    if (!append_escaped(out, escaped, IN_ATTRIBUTE, error))
        return false;
    g_string_append_c(out, '"');
    return true;
}

/* The namespace is declared where it is used, since the root is written before any row is known. */
void xml_append_language(GString *out, Span language)
{
    if (language.length)
        xml_append_attribute(out, "xml:lang", term_language_tag(language), NULL);
    Span direction = term_direction(language);
    if (direction.length) {
        g_string_append(out, " xmlns:its=\"http://www.w3.org/2005/11/its\" its:version=\"2.0\"");
        xml_append_attribute(out, "its:dir", direction, NULL);
    }
}
