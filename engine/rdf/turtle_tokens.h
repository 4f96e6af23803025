/* Where the bare tokens of Turtle end, valid or not. The prescan and the fast reader must agree on
 * that. A line end follows the text. */
#pragma once

#include "engine/rdf/term.h"

static inline bool turtle_is_space(char c)
{
    return c == ' ' || c == '\n' || c == '\t' || c == '\r';
}

static inline bool turtle_starts_word(char c)
{
    return g_ascii_isalpha(c) || c == ':' || c & 0x80;
}

static inline bool turtle_starts_number(const char *at)
{
    return g_ascii_isdigit(at[*at == '.']) || *at == '+' || *at == '-';
}

static inline const char *turtle_skip_digits(const char *at)
{
    while (g_ascii_isdigit(*at))
        at++;
    return at;
}

static inline const char *turtle_skip_exponent(const char *at)
{
    if (*at != 'e' && *at != 'E')
        return at;
    const char *digits = at + 1 + (at[1] == '+' || at[1] == '-');
    return g_ascii_isdigit(*digits) ? turtle_skip_digits(digits) : at;
}

static inline const char *turtle_skip_number(const char *at)
{
    at = turtle_skip_digits(at + (*at == '+' || *at == '-'));
    if (*at == '.' && (g_ascii_isdigit(at[1]) || turtle_skip_exponent(at + 1) > at + 1))
        at = turtle_skip_digits(at + 1);
    return turtle_skip_exponent(at);
}

static inline bool turtle_is_name_byte(char c)
{
    return g_ascii_isalnum(c) || c == '_' || c == '-' || c & 0x80;
}

/* A keyword, a prefix or a label, or else a local name. Dots belong to a name only inside it. */
static inline const char *turtle_skip_name(const char *at, bool local)
{
    for (const char *end = at;; at++) {
        if (turtle_is_name_byte(*at) || (local && (*at == ':' || *at == '%')))
            end = at + 1;
        else if (local && *at == '\\' && at[1] != '\n')
            end = ++at + 1;
        else if (*at != '.')
            return end;
    }
}

/* What follows the colon of a prefixed name. `plain` is where the scanner of names stopped. */
static inline const char *turtle_skip_local(const char *at, const char *plain)
{
    return *plain == ' ' || *at == '.' || *at == '-' ? plain : turtle_skip_name(plain, true);
}

/* In any letter case. */
static inline bool turtle_is_keyword(Span word, const char *keyword)
{
    return word.length == strlen(keyword) && !g_ascii_strncasecmp(word.data, keyword, word.length);
}
