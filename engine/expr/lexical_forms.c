#include "engine/expr/lexical_forms.h"

#include <expat.h>
#include <stdlib.h>

static bool is_one_of(char c, const char *set)
{
    return c && strchr(set, c);
}

static bool is_scheme(Span text)
{
    for (size_t i = 1; i < text.length; i++)
        if (!g_ascii_isalnum(text.data[i]) && !is_one_of(text.data[i], "+-."))
            return false;
    return text.length && g_ascii_isalpha(text.data[0]);
}

bool any_uri_canonicalise(Span text, GString *out)
{
    bool in_first_segment = true, in_fragment = false;
    for (size_t i = 0; i < text.length; i++) {
        char c = text.data[i];
        if ((c == ':' && in_first_segment && !is_scheme((Span){text.data, i})) ||
            (c == '#' && in_fragment) ||
            (c == '%' && !(i + 2 < text.length && g_ascii_isxdigit(text.data[i + 1]) &&
                           g_ascii_isxdigit(text.data[i + 2]))))
            return false;
        in_first_segment = in_first_segment && !is_one_of(c, ":/?#");
        in_fragment = in_fragment || c == '#';
    }
    g_string_append_len(out, text.data, (gssize)text.length);
    return true;
}

bool hex_binary_canonicalise(Span text, GString *out)
{
    for (size_t i = 0; i < text.length; i++) {
        if (!g_ascii_isxdigit(text.data[i]))
            return false;
        g_string_append_c(out, g_ascii_toupper(text.data[i]));
    }
    return text.length % 2 == 0;
}

/* XML Schema 1.1, part 2, section 3.3.16.2: single spaces may separate the characters, and the bits
 * that the padding leaves over are zero. */
bool base64_binary_canonicalise(Span text, GString *out)
{
    static const char *const before_padding[] = {NULL, "AEIMQUYcgkosw048", "AQgw"};
    size_t n_digits = 0, n_pads = 0;
    char last = '\0';
    for (size_t i = 0; i < text.length; i++) {
        char c = text.data[i];
        if (c == ' ' && i && i + 1 < text.length && text.data[i - 1] != ' ')
            continue;
        if (c == '=') {
            n_pads++;
        } else if (!n_pads && (g_ascii_isalnum(c) || c == '+' || c == '/')) {
            n_digits++;
            last = c;
        } else {
            return false;
        }
        g_string_append_c(out, c);
    }
    return (n_digits + n_pads) % 4 == 0 && (!n_pads || (n_pads < G_N_ELEMENTS(before_padding) &&
                                                        is_one_of(last, before_padding[n_pads])));
}

/* ---- XML ---- */

typedef struct {
    GString *out;
    size_t depth; /* The element at depth 0 only wraps the content. */
} XmlWriter;

static void append_escaped(GString *out, const char *text, size_t length, const char *special)
{
    for (size_t i = 0; i < length; i++) {
        if (is_one_of(text[i], special))
            g_string_append_printf(out, "&#%d;", text[i]);
        else
            g_string_append_c(out, text[i]);
    }
}

static int compare_attributes(const void *left, const void *right)
{
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

static void write_start(void *data, const char *name, const char **attributes)
{
    XmlWriter *writer = data;
    if (!writer->depth++)
        return;
    size_t count = g_strv_length((char **)attributes);
    g_autofree const char **sorted = g_memdup2(attributes, (count + 1) * sizeof *attributes);
    qsort(sorted, count / 2, 2 * sizeof *sorted, compare_attributes);
    g_string_append_printf(writer->out, "<%s", name);
    for (size_t i = 0; i < count; i += 2) {
        g_string_append_printf(writer->out, " %s=\"", sorted[i]);
        append_escaped(writer->out, sorted[i + 1], strlen(sorted[i + 1]), "<&\"\t\n\r");
        g_string_append_c(writer->out, '"');
    }
    g_string_append_c(writer->out, '>');
}

static void write_end(void *data, const char *name)
{
    XmlWriter *writer = data;
    if (--writer->depth)
        g_string_append_printf(writer->out, "</%s>", name);
}

static void write_text(void *data, const char *text, int length)
{
    append_escaped(((XmlWriter *)data)->out, text, (size_t)length, "<>&\r");
}

static void write_comment(void *data, const char *text)
{
    g_string_append_printf(((XmlWriter *)data)->out, "<!--%s-->", text);
}

static void write_instruction(void *data, const char *target, const char *text)
{
    g_string_append_printf(((XmlWriter *)data)->out, "<?%s %s?>", target, text);
}

/* Content cannot have a document type declaration, so there are no entities to expand. */
bool xml_literal_canonicalise(Span text, GString *out)
{
    static const char start[] = "<content>", end[] = "</content>";
    XmlWriter writer = {out};
    XML_Parser parser = XML_ParserCreate("UTF-8");
    XML_SetUserData(parser, &writer);
    XML_SetElementHandler(parser, write_start, write_end);
    XML_SetCharacterDataHandler(parser, write_text);
    XML_SetCommentHandler(parser, write_comment);
    XML_SetProcessingInstructionHandler(parser, write_instruction);
    bool well_formed = text.length <= INT_MAX &&
                       XML_Parse(parser, start, sizeof start - 1, false) == XML_STATUS_OK &&
                       XML_Parse(parser, text.data, (int)text.length, false) == XML_STATUS_OK &&
                       XML_Parse(parser, end, sizeof end - 1, true) == XML_STATUS_OK;
    XML_ParserFree(parser);
    return well_formed;
}
