#include "engine/rdf/fast_tokens.h"

#include "engine/base/text.h"

TokenReader token_reader_start(Batch *batch, const Scanner *scanner, const char *end)
{
    return (TokenReader){.batch = batch,
                         .scanner = *scanner,
                         .end = end,
                         .decoded = g_string_new(NULL),
                         .term = g_string_new(NULL)};
}

void token_reader_clear(TokenReader *reader)
{
    g_string_free(reader->decoded, true);
    g_string_free(reader->term, true);
}

const char *token_skip_non_ascii(const char *at)
{
    size_t length = 0;
    while (at[length] & 0x80)
        length++;
    return length && text_valid_length(at, length) == length ? at + length : NULL;
}

const char *token_read_code_point(const char *at, gunichar *c)
{
    const char *end = at + (at[1] == 'u' ? 6 : 10);
    if (at[1] != 'u' && at[1] != 'U')
        return NULL;
    *c = 0;
    for (at += 2; at < end; at++) {
        if (!g_ascii_isxdigit(*at))
            return NULL;
        *c = *c * 16 + (gunichar)(*at <= '9' ? *at - '0' : (*at | 0x20) - 'a' + 10);
    }
    return g_unichar_validate(*c) ? end : NULL;
}

Span token_decode(const TokenReader *reader, const char *at, const char *end)
{
    GString *out = g_string_truncate(reader->decoded, 0);
    for (const char *escape; (escape = memchr(at, '\\', (size_t)(end - at)));) {
        span_append(out, (Span){at, (size_t)(escape - at)});
        gunichar c = (gunichar)token_escaped_character(escape[1]);
        at = c ? escape + 2 : token_read_code_point(escape, &c);
        char bytes[6];
        span_append(out, (Span){bytes, (size_t)g_unichar_to_utf8(c, bytes)});
    }
    span_append(out, (Span){at, (size_t)(end - at)});
    return (Span){out->str, out->len};
}

const char *token_read_blank(const TokenReader *reader, const char *start, Id *id)
{
    const char *end = start + 2;
    while (g_ascii_isalnum(*end))
        end++;
    const char *simple = end;
    while (g_ascii_isalnum(*end) || *end == '_' || *end == '-' || *end == '.' || *end & 0x80)
        end++;
    while (end > simple && end[-1] == '.')
        end--;
    Span label = {start + 2, (size_t)(end - start) - 2};
    if (start[1] != ':' || !label.length)
        return NULL;
    if (end > simple &&
        (text_valid_length(label.data, label.length) < label.length || !name_is_label(label)))
        return NULL;
    *id = batch_intern(reader->batch, (Span){start, label.length + 2});
    return end;
}

const char *token_skip_comment(const char *at)
{
    size_t length = 0;
    while (at[length] != '\n' && at[length] != '\r')
        length++;
    return text_valid_length(at, length) == length ? at + length : NULL;
}
