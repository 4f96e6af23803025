#include "engine/expr/string_types.h"

#include "engine/rdf/names.h"

enum {
    SUBTAG_LENGTH_MAX = 8
};

bool is_ncname_start(gunichar c)
{
    return c == '_' || name_is_base_char(c);
}

bool is_ncname_char(gunichar c)
{
    return c == '.' || name_is_char(c);
}

static bool is_name(StringType type, Span text)
{
    for (const char *at = text.data; at < text.data + text.length; at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);
        bool starts = at == text.data && type != STRING_NMTOKEN;
        if (c == ':' ? type == STRING_NCNAME : starts ? !is_ncname_start(c) : !is_ncname_char(c))
            return false;
    }
    return text.length > 0;
}

static bool is_language(Span text)
{
    size_t run = 0;
    for (size_t i = 0; i < text.length && run <= SUBTAG_LENGTH_MAX; i++)
        run = text.data[i] == '-' ? 0 : run + 1;
    return run && run <= SUBTAG_LENGTH_MAX && name_language_length(text) == text.length;
}

static bool is_normalised(Span text, bool collapsed)
{
    for (size_t i = 0; i < text.length; i++) {
        if (!is_xml_space(text.data[i]))
            continue;
        if (text.data[i] != ' ' ||
            (collapsed && (!i || i + 1 == text.length || text.data[i + 1] == ' ')))
            return false;
    }
    return true;
}

bool string_type_admits(StringType type, Span text)
{
    if (type <= STRING_TOKEN)
        return type == STRING_ANY || is_normalised(text, type == STRING_TOKEN);
    return type == STRING_LANGUAGE ? is_language(text) : is_name(type, text);
}

Span string_type_normalise(StringType type, Span text, Scratch *scratch)
{
    if (type == STRING_ANY)
        return text;
    bool collapses = type != STRING_NORMALIZED;
    char *out = scratch_alloc(scratch, text.length);
    size_t length = 0;
    for (size_t i = 0; i < text.length; i++) {
        if (!is_xml_space(text.data[i]))
            out[length++] = text.data[i];
        else if (!collapses || (length && out[length - 1] != ' '))
            out[length++] = ' ';
    }
    return (Span){out, length - (collapses && length && out[length - 1] == ' ')};
}
