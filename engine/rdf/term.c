#include "engine/rdf/term.h"

#include "engine/rdf/vocab.h"

/* The characters that have a short escape, and the letter of each. */
static const char ESCAPED[] = "\b\t\n\f\r\"\\";
static const char ESCAPE_LETTERS[] = "btnfr\"\\";

TermParts term_split(Span term)
{
    TermParts parts = {
        .kind = term_kind(term.data), .value = {"", 0}, .language = {"", 0}, .datatype = {"", 0}};
    if (parts.kind != TERM_LITERAL) {
        parts.value = (Span){term.data + (parts.kind == TERM_IRI ? 1 : 2), term.length - 2};
        return parts;
    }
    if (term_is_triple(term.data)) {
        parts.value = term;
        parts.datatype = span_of(TRIPLE_TERM_DATATYPE);
        return parts;
    }
    const char *end = term.data + term.length;
    const char *quote = memrchr(term.data, '"', term.length);
    parts.value = (Span){term.data + 1, (size_t)(quote - term.data) - 1};
    if (quote + 1 == end)
        return parts;
    if (quote[1] == '@')
        parts.language = (Span){quote + 2, (size_t)(end - quote) - 2};
    else
        parts.datatype = (Span){quote + 4, (size_t)(end - quote) - 5};
    return parts;
}

/* Inside a triple term a space follows each token: a bracket, an IRI, a blank node or a literal.
 * Returns the start of the next. */
static const char *skip_token(const char *at)
{
    if (*at == '"')
        for (at++; *at != '"'; at++)
            at += *at == '\\';
    return strchr(at, ' ') + 1;
}

void term_split_triple(Span term, Span parts[3])
{
    const char *at = skip_token(term.data);
    for (size_t i = 0; i < 3; i++) {
        const char *start = at;
        int depth = 0;
        do {
            depth += term_is_triple(at) - (*at == ')');
            at = skip_token(at);
        } while (depth);
        parts[i] = (Span){start, (size_t)(at - start) - 1};
    }
}

bool term_has_blank(Span term)
{
    if (!term_is_triple(term.data))
        return term_kind(term.data) == TERM_BLANK;
    const char *last = term.data + term.length - strlen(")>>");
    for (const char *at = term.data; at < last; at = skip_token(at))
        if (*at == '_')
            return true;
    return false;
}

Span term_direction(Span language)
{
    size_t suffix = strlen("--ltr");
    const char *end = language.data + language.length;
    if (language.length > suffix && memcmp(end - suffix, "--", 2) == 0)
        return (Span){end - strlen("ltr"), strlen("ltr")};
    return span_of("");
}

Span term_language_tag(Span language)
{
    language.length -= term_direction(language).length ? strlen("--ltr") : 0;
    return language;
}

void term_append_unescaped(GString *out, Span value)
{
    const char *at = value.data;
    const char *end = at + value.length;
    for (const char *escape; at < end && (escape = memchr(at, '\\', (size_t)(end - at)));) {
        g_string_append_len(out, at, escape - at);
        if (escape[1] == 'u') {
            int code = g_ascii_xdigit_value(escape[4]) * 16 + g_ascii_xdigit_value(escape[5]);
            g_string_append_c(out, (char)code);
            at = escape + 6;
        } else {
            g_string_append_c(out, ESCAPED[strchr(ESCAPE_LETTERS, escape[1]) - ESCAPE_LETTERS]);
            at = escape + 2;
        }
    }
    span_append(out, (Span){at, (size_t)(end - at)});
}

void term_append_iri(GString *out, Span iri)
{
    g_string_append_c(out, '<');
    span_append(out, iri);
    g_string_append_c(out, '>');
}

static void append_escaped(GString *out, Span lexical)
{
    size_t plain = 0;
    for (size_t i = 0; i < lexical.length; i++) {
        unsigned char c = (unsigned char)lexical.data[i];
        if (G_LIKELY(c >= ' ' && c != '"' && c != '\\' && c != 0x7F))
            continue;
        span_append(out, (Span){lexical.data + plain, i - plain});
        plain = i + 1;
        const char *known = c ? strchr(ESCAPED, c) : NULL;
        if (known) {
            g_string_append_c(out, '\\');
            g_string_append_c(out, ESCAPE_LETTERS[known - ESCAPED]);
        } else {
            g_string_append_printf(out, "\\u%04X", c);
        }
    }
    if (plain < lexical.length)
        span_append(out, (Span){lexical.data + plain, lexical.length - plain});
}

/* RFC 5646, 2.1.1: lower case, but for regions (GB) and scripts (Latn), which are the subtags of
 * two and four characters that neither start the tag nor come after a singleton. */
static void append_language(GString *out, Span tag)
{
    bool after_singleton = false;
    for (size_t begin = 0, end; begin < tag.length; begin = end + 1) {
        for (end = begin; end < tag.length && tag.data[end] != '-';)
            end++;
        size_t length = end - begin;
        size_t capitals = !begin || after_singleton ? 0 : length == 2 ? 2 : length == 4;
        after_singleton |= length == 1;
        g_string_append_c(out, begin ? '-' : '@');
        for (size_t i = 0; i < length; i++) {
            char c = tag.data[begin + i];
            g_string_append_c(out, i < capitals ? g_ascii_toupper(c) : g_ascii_tolower(c));
        }
    }
}

void term_append_literal(GString *out, Span lexical, Span language, Span datatype)
{
    g_string_append_c(out, '"');
    append_escaped(out, lexical);
    g_string_append_c(out, '"');
    if (language.length) {
        append_language(out, language);
    } else if (datatype.length && !span_equal(datatype, span_of(XSD_NS "string"))) {
        span_append(out, span_of("^^"));
        term_append_iri(out, datatype);
    }
}
