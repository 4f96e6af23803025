#include "engine/rdf/xml_prescan.h"

/* Constructs whose content is not markup, with their terminators. */
static const char *const OPAQUE[][2] = {{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}};

/* Whether the text, less any spaces and "=" at its end, ends in this word. */
static bool ends_in(const char *begin, const char *end, const char *word)
{
    while (end > begin && (g_ascii_isspace(end[-1]) || end[-1] == '='))
        end--;
    const char *start = end - MIN(strlen(word), (size_t)(end - begin));
    return start > begin && g_ascii_isspace(start[-1]) &&
           span_equal((Span){start, (size_t)(end - start)}, span_of(word));
}

/* A tag or a declaration. A document type is cut at "[", where the declarations inside it start. */
static bool read_tag(const char *end, XmlMarkup *markup)
{
    const char *at = markup->begin;
    bool entity = span_has_prefix((Span){at, (size_t)(end - at)}, "<!ENTITY");
    XmlMarkupKind declared = entity ? MARKUP_ENTITY : MARKUP_OTHER;
    for (; at < end && *at != '>' && *at != '['; at++) {
        if (entity && *at == '%')
            declared = MARKUP_PARAMETER_ENTITY;
        if (*at != '"' && *at != '\'')
            continue;
        const char *value = at + 1;
        if (!(at = memchr(value, *at, (size_t)(end - value))))
            return false;
        if (ends_in(markup->begin, value - 1, "xml:lang"))
            markup->language = (Span){value, (size_t)(at - value)};
        if (entity && (ends_in(markup->begin, value - 1, "SYSTEM") ||
                       ends_in(markup->begin, value - 1, "PUBLIC")))
            declared = MARKUP_EXTERNAL_ENTITY;
    }
    if (at == end)
        return false;
    markup->end = at + 1;
    if (markup->begin[1] == '!')
        markup->kind = declared;
    else
        markup->kind = markup->begin[1] == '/' ? MARKUP_END
                       : at[-1] == '/'         ? MARKUP_EMPTY
                                               : MARKUP_START;
    return true;
}

bool xml_prescan_next(const char *at, const char *end, XmlMarkup *markup)
{
    if (!(at = memchr(at, '<', (size_t)(end - at))))
        return false;
    *markup = (XmlMarkup){MARKUP_OTHER, at};
    for (size_t i = 0; i < G_N_ELEMENTS(OPAQUE); i++) {
        if (!span_has_prefix((Span){at, (size_t)(end - at)}, OPAQUE[i][0]))
            continue;
        at += strlen(OPAQUE[i][0]);
        const char *close = memmem(at, (size_t)(end - at), OPAQUE[i][1], strlen(OPAQUE[i][1]));
        markup->end = close ? close + strlen(OPAQUE[i][1]) : NULL;
        return close != NULL;
    }
    return read_tag(end, markup);
}

bool xml_prescan_next_attribute(const XmlMarkup *tag, XmlAttribute *attribute)
{
    Span last = attribute->value;
    const char *from = last.data ? last.data + last.length + 1 : tag->begin;
    const char *quote = from;
    while (quote < tag->end && *quote != '"' && *quote != '\'')
        quote++;
    if (quote == tag->end)
        return false;
    const char *name_end = quote;
    while (name_end > from && (g_ascii_isspace(name_end[-1]) || name_end[-1] == '='))
        name_end--;
    const char *name = name_end;
    while (name > from && !g_ascii_isspace(name[-1]))
        name--;
    const char *close = memchr(quote + 1, *quote, (size_t)(tag->end - quote) - 1);
    *attribute =
        (XmlAttribute){{name, (size_t)(name_end - name)}, {quote + 1, (size_t)(close - quote) - 1}};
    return true;
}
