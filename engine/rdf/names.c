#include "engine/rdf/names.h"

#include "engine/rdf/vocab.h"

bool name_is_base_char(gunichar c)
{
    static const gunichar RANGES[][2] = {
        {0xC0, 0xD6},     {0xD8, 0xF6},     {0xF8, 0x2FF},    {0x370, 0x37D},
        {0x37F, 0x1FFF},  {0x200C, 0x200D}, {0x2070, 0x218F}, {0x2C00, 0x2FEF},
        {0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF},
    };
    if (c < 0x80)
        return g_ascii_isalpha(c);
    for (size_t i = 0; i < G_N_ELEMENTS(RANGES); i++)
        if (c >= RANGES[i][0] && c <= RANGES[i][1])
            return true;
    return false;
}

bool name_is_char(gunichar c)
{
    if (c < 0x80)
        return g_ascii_isalnum(c) || c == '_' || c == '-';
    return name_is_base_char(c) || c == 0xB7 || (c >= 0x300 && c <= 0x36F) || c == 0x203F ||
           c == 0x2040;
}

static bool starts_label(gunichar c)
{
    return name_is_base_char(c) || c == '_' || (c >= '0' && c <= '9');
}

static bool is_percent(const char *at, const char *end)
{
    return *at == '%' && end - at > 2 && g_ascii_isxdigit(at[1]) && g_ascii_isxdigit(at[2]);
}

/* The shape that all names share: dots may stand inside, and only there. */
static bool is_name(Span text, bool (*starts)(gunichar), bool local)
{
    const char *end = text.data + text.length;
    for (const char *at = text.data; at < end; at = g_utf8_next_char(at)) {
        gunichar c = (unsigned char)*at < 0x80 ? (gunichar)*at : g_utf8_get_char(at);
        bool fits = at == text.data ? starts(c) : name_is_char(c) || (c == '.' && at + 1 < end);
        if (!fits && !(local && (c == ':' || is_percent(at, end))))
            return false;
    }
    return true;
}

bool name_is_prefix(Span text)
{
    return is_name(text, name_is_base_char, false);
}

bool name_is_local(Span text)
{
    return is_name(text, starts_label, true);
}

bool name_is_label(Span text)
{
    return text.length && is_name(text, starts_label, false);
}

size_t name_language_length(Span text)
{
    size_t length = 0;
    while (length < text.length && g_ascii_isalpha(text.data[length]))
        length++;
    while (length && length + 1 < text.length && text.data[length] == '-' &&
           g_ascii_isalnum(text.data[length + 1]))
        for (length++; length < text.length && g_ascii_isalnum(text.data[length]);)
            length++;
    return length;
}

static bool skip_one_of(const char **at, const char *end, char one, char other)
{
    bool found = *at < end && (**at == one || **at == other);
    *at += found;
    return found;
}

static bool skip_digits(const char **at, const char *end)
{
    const char *from = *at;
    while (*at < end && g_ascii_isdigit(**at))
        ++*at;
    return *at > from;
}

const char *name_bare_datatype(Span text)
{
    if (span_equal(text, span_of("true")) || span_equal(text, span_of("false")))
        return XSD_NS "boolean";
    const char *at = text.data;
    const char *end = at + text.length;
    skip_one_of(&at, end, '+', '-');
    bool whole = skip_digits(&at, end);
    if (at == end)
        return whole ? XSD_NS "integer" : NULL;
    bool fraction = skip_one_of(&at, end, '.', '.') && skip_digits(&at, end);
    if (at == end)
        return fraction ? XSD_NS "decimal" : NULL;
    if (!(whole || fraction) || !skip_one_of(&at, end, 'e', 'E'))
        return NULL;
    skip_one_of(&at, end, '+', '-');
    return skip_digits(&at, end) && at == end ? XSD_NS "double" : NULL;
}
