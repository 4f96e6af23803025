#include "engine/syntax/parser/lexer.h"

#include "engine/rdf/names.h"

enum {
    NO_CHARACTER = 0x110000
};

typedef struct {
    gunichar code;
    size_t end;
} Character;

/* The byte at `at`, or NUL past the end. */
static char byte_at(Span text, size_t at)
{
    return at < text.length ? text.data[at] : '\0';
}

static bool is_one_of(char c, const char *set)
{
    return c && strchr(set, c);
}

/* \uXXXX or \UXXXXXXXX, which stand for a character in strings, IRIs and names (section 19.2). */
static Character code_point_escape(Span text, size_t at)
{
    const Character none = {NO_CHARACTER, at};
    char letter = byte_at(text, at + 1);
    if (letter != 'u' && letter != 'U')
        return none;
    Character c = {0, at + (letter == 'u' ? 6 : 10)};
    for (size_t i = at + 2; i < c.end; i++) {
        int digit = g_ascii_xdigit_value(byte_at(text, i));
        if (digit < 0)
            return none;
        c.code = c.code << 4 | (gunichar)digit;
    }
    return g_unichar_validate(c.code) ? c : none;
}

static Character character_at(Span text, size_t at)
{
    unsigned char first = (unsigned char)byte_at(text, at);
    if (first == '\\')
        return code_point_escape(text, at);
    if (first < 0x80)
        return (Character){first, at + 1};
    gunichar code = g_utf8_get_char_validated(text.data + at, (gssize)MIN(text.length - at, 4));
    return (Character){MIN(code, NO_CHARACTER), at + (size_t)g_utf8_skip[first]};
}

/* [165] PN_CHARS_U, or a digit. */
static bool is_label_start(gunichar c)
{
    return name_is_base_char(c) || c == '_' || (c >= '0' && c <= '9');
}

/* [166] VARNAME */
static bool is_variable_part(gunichar c)
{
    return name_is_char(c) && c != '-';
}

static size_t skip_while(Span text, size_t at, bool (*is_part)(gunichar))
{
    for (Character c = character_at(text, at); is_part(c.code); c = character_at(text, at))
        at = c.end;
    return at;
}

static size_t skip_digits(Span text, size_t at)
{
    while (g_ascii_isdigit(byte_at(text, at)))
        at++;
    return at;
}

/* The rest of a prefix or a blank node label, which may hold full stops but not end in one. */
static size_t skip_dotted_name(Span text, size_t at)
{
    size_t end = skip_while(text, at, name_is_char);
    for (at = end; byte_at(text, at) == '.';) {
        size_t start = at + 1;
        at = skip_while(text, start, name_is_char);
        if (at > start)
            end = at;
    }
    return end;
}

/* The length of [170] PLX, or 0. */
static size_t local_escape_length(Span text, size_t at)
{
    char c = byte_at(text, at);
    if (c == '%' && g_ascii_isxdigit(byte_at(text, at + 1)) &&
        g_ascii_isxdigit(byte_at(text, at + 2)))
        return 3;
    return c == '\\' && is_one_of(byte_at(text, at + 1), "_~.-!$&'()*+,;=/?#@%") ? 2 : 0;
}

/* [169] PN_LOCAL */
static size_t skip_local_name(Span text, size_t start)
{
    size_t end = start;
    for (size_t at = start;;) {
        Character c = character_at(text, at);
        size_t escape = local_escape_length(text, at);
        if (escape)
            end = at = at + escape;
        else if (c.code == ':' || (at == start ? is_label_start(c.code) : name_is_char(c.code)))
            end = at = c.end;
        else if (c.code == '.' && at > start)
            at = c.end;
        else
            return end;
    }
}

/* A token whose value lacks its first `before` and last `after` bytes. */
static Token token(Span text, TokenKind kind, size_t start, size_t end, size_t before, size_t after)
{
    Span value = {text.data + start + before, end - start - before - after};
    return (Token){.kind = kind, .start = start, .end = end, .value = value};
}

static Token invalid(size_t at, const char *problem)
{
    return (Token){.kind = TOKEN_INVALID, .start = at, .end = at, .problem = problem};
}

/* A prefixed name or a word. */
static Token scan_name(Span text, size_t start)
{
    Span near = {text.data, MIN(text.length, start + PREFIX_BYTES_MAX)};
    size_t colon = text.data[start] == ':' ? start : skip_dotted_name(near, start);
    if (byte_at(text, colon) == ':')
        return token(text, TOKEN_PREFIXED_NAME, start, skip_local_name(text, colon + 1), 0, 0);
    return token(text, TOKEN_WORD, start, skip_while(text, start, is_variable_part), 0, 0);
}

bool starts_overlong_prefix(Span text, const Token *word)
{
    return word->kind == TOKEN_WORD && byte_at(text, skip_dotted_name(text, word->start)) == ':';
}

/* The end of [155] EXPONENT, or `at`. */
static size_t skip_exponent(Span text, size_t at)
{
    if (!is_one_of(byte_at(text, at), "eE"))
        return at;
    size_t digits = at + 1 + is_one_of(byte_at(text, at + 1), "+-");
    size_t end = skip_digits(text, digits);
    return end > digits ? end : at;
}

static bool starts_number(Span text, size_t at)
{
    at += is_one_of(byte_at(text, at), "+-");
    at += byte_at(text, at) == '.';
    return g_ascii_isdigit(byte_at(text, at));
}

/* [146] INTEGER to [154] DOUBLE_NEGATIVE */
static Token scan_number(Span text, size_t start)
{
    size_t whole = skip_digits(text, start + is_one_of(text.data[start], "+-"));
    size_t fraction = byte_at(text, whole) == '.' ? skip_digits(text, whole + 1) : whole;
    size_t exponent = skip_exponent(text, fraction);
    if (exponent > fraction)
        return token(text, TOKEN_DOUBLE, start, exponent, 0, 0);
    if (fraction > whole + 1)
        return token(text, TOKEN_DECIMAL, start, fraction, 0, 0);
    return token(text, TOKEN_INTEGER, start, whole, 0, 0);
}

static bool has_three(Span text, size_t at, char quote)
{
    return byte_at(text, at) == quote && byte_at(text, at + 1) == quote &&
           byte_at(text, at + 2) == quote;
}

/* [156] STRING_LITERAL1 to [159] STRING_LITERAL_LONG2 */
static Token scan_string(Span text, size_t start)
{
    char quote = text.data[start];
    size_t quotes = has_three(text, start, quote) ? 3 : 1;
    for (size_t at = start + quotes; at < text.length; at++) {
        char c = text.data[at];
        if (c == quote && (quotes == 1 || has_three(text, at, quote)))
            return token(text, TOKEN_STRING, start, at + quotes, quotes, quotes);
        if (quotes == 1 && (c == '\n' || c == '\r'))
            return invalid(start, "this string has no closing quote on its line");
        if (c != '\\')
            continue;
        if (!is_one_of(byte_at(text, at + 1), "tbnrf\\\"'") &&
            code_point_escape(text, at).code == NO_CHARACTER)
            return invalid(at, "this is no valid escape; write \\\\ for a backslash");
        at++;
    }
    return invalid(start, "this string has no closing quote");
}

static Token scan_symbol(Span text, size_t start)
{
    static const char PAIRS[][3] = {"||", "&&", "!=", "<=", ">=", "^^"};
    for (size_t i = 0; i < G_N_ELEMENTS(PAIRS); i++)
        if (text.data[start] == PAIRS[i][0] && byte_at(text, start + 1) == PAIRS[i][1])
            return token(text, TOKEN_SYMBOL, start, start + 2, 0, 0);
    if (g_ascii_ispunct(text.data[start]))
        return token(text, TOKEN_SYMBOL, start, start + 1, 0, 0);
    if (character_at(text, start).code == 0xA0)
        return invalid(start, "this is a no-break space; put a plain space in its place");
    return invalid(start, "this character may stand only in a string, an IRI or a comment");
}

/* [139] IRIREF, or else `<` as an operator. */
static Token scan_iri(Span text, size_t start)
{
    for (size_t at = start + 1; at < text.length; at++) {
        char c = text.data[at];
        if (c == '>')
            return token(text, TOKEN_IRI, start, at + 1, 1, 1);
        if ((unsigned char)c <= ' ' || is_one_of(c, "<\"{}|^`") ||
            (c == '\\' && code_point_escape(text, at).code == NO_CHARACTER))
            break;
    }
    return scan_symbol(text, start);
}

/* [145] LANGTAG */
static Token scan_language(Span text, size_t start)
{
    size_t length = name_language_length((Span){text.data + start + 1, text.length - start - 1});
    return token(text, TOKEN_LANGUAGE, start, start + 1 + length, 1, 0);
}

static size_t skip_space(Span text, size_t at)
{
    for (bool in_comment = false; at < text.length; at++) {
        char c = text.data[at];
        if (c == '\n' || c == '\r' || c == '#')
            in_comment = c == '#';
        else if (!in_comment && c != ' ' && c != '\t')
            break;
    }
    return at;
}

Token scan_token(Span text, size_t offset)
{
    size_t at = skip_space(text, offset);
    if (at == text.length)
        return token(text, TOKEN_END, at, at, 0, 0);
    char c = text.data[at];
    char next = byte_at(text, at + 1);
    if (c == '<')
        return scan_iri(text, at);
    if (c == '"' || c == '\'')
        return scan_string(text, at);
    if ((c == '?' || c == '$') && is_label_start(character_at(text, at + 1).code))
        return token(text, TOKEN_VARIABLE, at, skip_while(text, at + 1, is_variable_part), 1, 0);
    if (c == '_' && next == ':' && is_label_start(character_at(text, at + 2).code))
        return token(text, TOKEN_BLANK_LABEL, at, skip_dotted_name(text, at + 2), 2, 0);
    if (c == '@' && g_ascii_isalpha(next))
        return scan_language(text, at);
    if (starts_number(text, at))
        return scan_number(text, at);
    if (c == ':' || name_is_base_char(character_at(text, at).code))
        return scan_name(text, at);
    return scan_symbol(text, at);
}

/* Appends what the escape at `at` stands for, and returns its end. */
static size_t append_escape(GString *out, Span value, size_t at)
{
    static const char LETTERS[] = "tbnrf";
    Character c = code_point_escape(value, at);
    if (c.code != NO_CHARACTER) {
        g_string_append_unichar(out, c.code);
        return c.end;
    }
    const char *letter = strchr(LETTERS, value.data[at + 1]);
    g_string_append_c(out, letter ? "\t\b\n\r\f"[letter - LETTERS] : value.data[at + 1]);
    return at + 2;
}

void append_token_value(GString *out, Span value)
{
    for (size_t at = 0; at < value.length;) {
        const char *backslash = memchr(value.data + at, '\\', value.length - at);
        size_t end = backslash ? (size_t)(backslash - value.data) : value.length;
        g_string_append_len(out, value.data + at, (gssize)(end - at));
        at = backslash ? append_escape(out, value, end) : end;
    }
}
