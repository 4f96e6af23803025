#include "engine/base/error.h"

#include <string.h>

enum {
    CONTEXT_BYTES = 100 /* Shown on each side of the caret. */
};

static bool is_continuation(char byte)
{
    return ((unsigned char)byte & 0xC0U) == 0x80U;
}

/* Appends the text with one printable character for each of its own, and returns how many. */
static size_t append_printable(GString *out, const char *from, const char *to)
{
    size_t count = 0;
    for (; from < to; count++) {
        gunichar c = g_utf8_get_char_validated(from, to - from);
        bool valid = c <= 0x10FFFF;
        from = valid ? g_utf8_next_char(from) : from + 1;
        if (c == '\t')
            g_string_append_c(out, ' ');
        else
            g_string_append_unichar(out, valid && !g_unichar_iscntrl(c) ? c : 0xFFFD);
    }
    return count;
}

static void append_excerpt(GString *out, const char *line, const char *at, const char *end)
{
    const char *from = at - line > CONTEXT_BYTES ? at - CONTEXT_BYTES : line;
    while (from > line && from < at && is_continuation(*from))
        from++;
    const char *to = at;
    while (to < end && *to != '\n' && *to != '\r' && to - at < CONTEXT_BYTES)
        to++;
    for (int i = 0; i < 3 && to < end && is_continuation(*to); i++)
        to++;

    g_string_append(out, from > line ? "\n  ..." : "\n  ");
    size_t indent = (from > line ? 5 : 2) + append_printable(out, from, at);
    append_printable(out, at, to);
    if (to < end && *to != '\n' && *to != '\r')
        g_string_append(out, "...");
    g_string_append_printf(out, "\n%*s^", (int)indent, "");
}

bool error_at(GError **error, RhoErrorCode code, const Source *source, size_t offset,
              const char *format, ...)
{
    if (!error)
        return false;
    const char *text = source->text ? source->text : "";
    const char *end = text + source->length;
    const char *at = text + MIN(offset, source->length);
    const char *line = text;
    size_t number = source->lines_before + 1;
    size_t column = 1;
    for (const char *c = text; c < at; c++) {
        column += !is_continuation(*c);
        if (*c == '\n' || (*c == '\r' && (c + 1 == end || c[1] != '\n'))) {
            line = c + 1;
            number++;
            column = 1;
        }
    }

    g_autoptr(GString) message = g_string_new(NULL);
    g_string_printf(message, "%s:%zu:%zu: ", source->name, number, column);
    va_list args;
    va_start(args, format);
    g_string_append_vprintf(message, format, args);
    va_end(args);
    append_excerpt(message, line, at, end);
    g_set_error_literal(error, RHO_ERROR, (int)code, message->str);
    return false;
}

bool error_set(GError **error, RhoErrorCode code, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_propagate_error(error, g_error_new_valist(RHO_ERROR, (int)code, format, args));
    va_end(args);
    return false;
}
