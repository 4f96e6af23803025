#include "engine/expr/regex_syntax.h"

#include "engine/expr/regex_class.h"
#include "engine/expr/spans.h"

enum {
    KELVIN_SIGN = 0x212A, /* The last character that is a case variant of an ASCII one. */
    LAST_CHARACTER = 0x10FFFF
};

typedef struct {
    Span rest;
    RegexFlags flags;
    Budget *budget;
    GString *out;
    GError **error;
    size_t n_open;         /* Parentheses that are not yet closed. */
    size_t n_groups;       /* Capturing groups so far. */
    size_t caseless_depth; /* The `n_open` from which case is ignored, or SIZE_MAX. */
} Translator;

typedef struct {
    gunichar first, last;
} CharRange;

/* Each list ascends, and ends in {0}. NameStartChar and NameChar are those of XML 1.0. */
static const CharRange spaces[] = {{'\t', '\n'}, {'\r', '\r'}, {' ', ' '}, {0}};
static const CharRange name_starts[] = {
    {':', ':'},
    {'A', 'Z'},
    {'_', '_'},
    {'a', 'z'},
    {0xC0, 0xD6},
    {0xD8, 0xF6},
    {0xF8, 0x2FF},
    {0x370, 0x37D},
    {0x37F, 0x1FFF},
    {0x200C, 0x200D},
    {0x2070, 0x218F},
    {0x2C00, 0x2FEF},
    {0x3001, 0xD7FF},
    {0xF900, 0xFDCF},
    {0xFDF0, 0xFFFD},
    {0x10000, 0xEFFFF},
    {0},
};
static const CharRange name_characters[] = {
    {'-', '.'},
    {'0', ':'},
    {'A', 'Z'},
    {'_', '_'},
    {'a', 'z'},
    {0xB7, 0xB7},
    {0xC0, 0xD6},
    {0xD8, 0xF6},
    {0xF8, 0x37D},
    {0x37F, 0x1FFF},
    {0x200C, 0x200D},
    {0x203F, 0x2040},
    {0x2070, 0x218F},
    {0x2C00, 0x2FEF},
    {0x3001, 0xD7FF},
    {0xF900, 0xFDCF},
    {0xFDF0, 0xFFFD},
    {0x10000, 0xEFFFF},
    {0},
};

/* PCRE2 knows no Unicode blocks. These are the ones in common use. */
static const struct {
    const char *name;
    CharRange range;
} blocks[] = {
    {"BasicLatin", {0, 0x7F}},
    {"Latin-1Supplement", {0x80, 0xFF}},
    {"LatinExtended-A", {0x100, 0x17F}},
    {"LatinExtended-B", {0x180, 0x24F}},
    {"IPAExtensions", {0x250, 0x2AF}},
    {"CombiningDiacriticalMarks", {0x300, 0x36F}},
    {"Greek", {0x370, 0x3FF}},
    {"GreekandCoptic", {0x370, 0x3FF}},
    {"Cyrillic", {0x400, 0x4FF}},
    {"Armenian", {0x530, 0x58F}},
    {"Hebrew", {0x590, 0x5FF}},
    {"Arabic", {0x600, 0x6FF}},
    {"Devanagari", {0x900, 0x97F}},
    {"Bengali", {0x980, 0x9FF}},
    {"Tamil", {0xB80, 0xBFF}},
    {"Thai", {0xE00, 0xE7F}},
    {"Georgian", {0x10A0, 0x10FF}},
    {"LatinExtendedAdditional", {0x1E00, 0x1EFF}},
    {"GreekExtended", {0x1F00, 0x1FFF}},
    {"GeneralPunctuation", {0x2000, 0x206F}},
    {"CurrencySymbols", {0x20A0, 0x20CF}},
    {"Hiragana", {0x3040, 0x309F}},
    {"Katakana", {0x30A0, 0x30FF}},
    {"CJKUnifiedIdeographs", {0x4E00, 0x9FFF}},
    {"HangulSyllables", {0xAC00, 0xD7AF}},
};

bool regex_read_flags(Span text, RegexFlags *flags, GError **error)
{
    static const char letters[] = {'s', 'm', 'i', 'x', 'q'};
    bool *const fields[] = {&flags->dot_all, &flags->multiline, &flags->ignore_case,
                            &flags->free_space, &flags->literal};
    *flags = (RegexFlags){0};
    for (size_t i = 0; i < text.length; i++) {
        const char *letter = memchr(letters, text.data[i], sizeof letters);
        if (!letter)
            return error_set(error, RHO_ERROR_INPUT,
                             "the flags of a regular expression are s, m, i, x and q");
        *fields[letter - letters] = true;
    }
    return true;
}

static bool invalid(const Translator *t, const char *reason)
{
    return error_set(t->error, RHO_ERROR_INPUT, "bad regular expression: %s", reason);
}

static char take_byte(Translator *t)
{
    t->rest = span_after(t->rest, 1);
    return t->rest.data[-1];
}

static bool take_text(Translator *t, const char *text)
{
    bool found = span_starts_with(t->rest, span_of(text));
    if (found)
        t->rest = span_after(t->rest, strlen(text));
    return found;
}

static void append_literal(GString *out, char c)
{
    if (g_ascii_ispunct(c))
        g_string_append_c(out, '\\');
    g_string_append_c(out, c);
}

static void append_range(GString *out, gunichar first, gunichar last)
{
    /* PCRE2 refuses a surrogate as the end of a range. */
    if (first <= last)
        g_string_append_printf(out, "\\x{%x}-\\x{%x}", first == 0xD800 ? 0xE000 : first, last);
}

/* Appends the ranges, or all that is outside them, as the inside of a class. */
static void append_ranges(GString *out, const CharRange *ranges, bool outside)
{
    gunichar next = 0;
    for (; ranges->last; next = ranges++->last + 1) {
        if (!outside)
            append_range(out, ranges->first, ranges->last);
        else if (ranges->first > 0)
            append_range(out, next, ranges->first - 1);
    }
    if (outside)
        append_range(out, next, LAST_CHARACTER);
}

/* After \p or \P. */
static bool translate_property(Translator *t, bool outside)
{
    const char *end = span_take(&t->rest, '{') ? memchr(t->rest.data, '}', t->rest.length) : NULL;
    if (!end)
        return invalid(t, "\\p needs a name in braces");
    bool is_block = take_text(t, "Is");
    Span name = {t->rest.data, end - t->rest.data};
    t->rest = span_after(t->rest, name.length + 1);
    if (!is_block) {
        g_string_append_printf(t->out, "\\%c{%.*s}", outside ? 'P' : 'p', (int)name.length,
                               name.data);
        return true;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(blocks); i++) {
        if (span_equal(name, span_of(blocks[i].name))) {
            append_ranges(t->out, (CharRange[]){blocks[i].range, {0}}, outside);
            return true;
        }
    }
    return error_set(t->error, RHO_ERROR_UNSUPPORTED,
                     "a regular expression names a Unicode block, \\p{Is...}, that is not "
                     "supported: write its range of characters");
}

/* Translates the escape after a backslash, as the inside of a class. */
static bool translate_class_escape(Translator *t)
{
    if (!t->rest.length)
        return invalid(t, "it ends in a backslash");
    char c = take_byte(t);
    char lower = g_ascii_tolower(c);
    if (lower == 'p')
        return translate_property(t, c == 'P');
    if (lower == 's' || lower == 'i' || lower == 'c')
        append_ranges(t->out,
                      lower == 's'   ? spaces
                      : lower == 'i' ? name_starts
                                     : name_characters,
                      c != lower);
    else if (lower == 'w')
        g_string_append(t->out, c == 'w' ? "\\p{L}\\p{M}\\p{N}\\p{S}" : "\\p{P}\\p{Z}\\p{C}");
    else if (lower == 'd')
        g_string_append(t->out, c == 'd' ? "\\p{Nd}" : "\\P{Nd}");
    else if (c == 'n' || c == 'r' || c == 't' || c == ' ' || g_ascii_ispunct(c))
        g_string_append_printf(t->out, "\\%c", c);
    else
        return invalid(t, "unknown escape");
    return true;
}

/* From after a [ to its ], or to the -[ of a subtraction, which sets `subtracts`. */
static bool translate_group(Translator *t, bool *subtracts)
{
    g_string_append(t->out, span_take(&t->rest, '^') ? "[^" : "[");
    size_t start = t->out->len;
    bool after_set = false;
    while (!(*subtracts = take_text(t, "-[")) && !span_take(&t->rest, ']')) {
        if (!t->rest.length || take_text(t, "[:"))
            return invalid(t, "a [ is not closed, or holds a POSIX class");
        char c = take_byte(t);
        bool is_range = c == '-' && !after_set;
        after_set = c == '\\' && t->rest.length && strchr("sSiIcCdDwWpP", t->rest.data[0]);
        if (is_range)
            g_string_append_c(t->out, c);
        else if (c != '\\')
            append_literal(t->out, c);
        else if (!translate_class_escape(t))
            return false;
    }
    if (t->out->len == start)
        return invalid(t, "a character class is empty");
    g_string_append_c(t->out, ']');
    return true;
}

/* The length of the quantifier that the text starts with, or 0. */
static size_t quantifier_length(Span text)
{
    Span rest = text;
    if (span_take(&rest, '{')) {
        int64_t count = 0;
        if (!span_take_digits(&rest, 18, &count))
            return 0;
        if (span_take(&rest, ','))
            span_take_digits(&rest, 18, &count);
        if (!span_take(&rest, '}'))
            return 0;
    } else if (!span_take(&rest, '*') && !span_take(&rest, '+') && !span_take(&rest, '?')) {
        return 0;
    }
    if (!span_take(&rest, '?'))
        span_take(&rest, '+');
    return text.length - rest.length;
}

static void append_callout(Translator *t)
{
    if (t->flags.polls && !quantifier_length(t->rest))
        g_string_append(t->out, "(?C)");
}

static void translate_quantifier(Translator *t)
{
    size_t length = quantifier_length(t->rest);
    span_append(t->out, (Span){t->rest.data, length});
    t->rest = span_after(t->rest, length);
    append_callout(t);
}

/* Whether a class in PCRE2's syntax lists only ASCII characters. */
static bool is_ascii_class(Span text)
{
    for (size_t i = 0; i < text.length; i++)
        if ((text.data[i] & 0x80) || text.data[i] == '^' ||
            (text.data[i] == '\\' && strchr("pPx", text.data[i + 1])))
            return false;
    return true;
}

/* A repeated group needs memory for each repetition, and a repeated class does not. So this makes
 * one class of the subtraction that the output has from `start`, and adds its quantifier. */
static bool flatten_subtraction(Translator *t, size_t start, bool is_ascii)
{
    if (!budget_check(t->budget, t->error))
        return false;
    bool caseless = t->n_open >= t->caseless_depth;
    g_autoptr(GString) flat = g_string_new(caseless ? "(?-i)" : "");
    if (!regex_class_flatten((Span){t->out->str + start, t->out->len - start}, caseless,
                             is_ascii ? KELVIN_SIGN : LAST_CHARACTER, flat))
        return true; /* PCRE2 will say what is wrong with it. */
    span_append(g_string_truncate(t->out, start), (Span){flat->str, flat->len});
    translate_quantifier(t);
    g_string_append(t->out, caseless ? "(?i)" : "");
    return true;
}

/* [a-z-[aeiou]] becomes (?:[a-z](?<![aeiou])), unless it is repeated. */
static bool translate_class(Translator *t)
{
    size_t start = t->out->len;
    size_t depth = 0;
    size_t first_length = 0;
    for (bool subtracts = true; subtracts; depth += subtracts) {
        g_string_append(t->out, depth ? "(?<!" : "");
        if (!translate_group(t, &subtracts))
            return false;
        first_length = depth ? first_length : t->out->len - start;
    }
    if (!depth)
        return true;
    bool is_ascii = is_ascii_class((Span){t->out->str + start, first_length});
    for (; depth; depth--) {
        if (!span_take(&t->rest, ']'))
            return invalid(t, "a subtraction must end its character class");
        g_string_append_c(t->out, ')');
    }
    g_string_insert(t->out, (gssize)start, "(?:");
    g_string_append_c(t->out, ')');
    bool repeats = quantifier_length(t->rest) && t->rest.data[0] != '?';
    return !repeats || flatten_subtraction(t, start, is_ascii);
}

/* A further digit belongs to the number only if so many groups have begun. */
static bool translate_back_reference(Translator *t)
{
    size_t group = span_take_digit(&t->rest);
    if (!group || group > t->n_groups)
        return invalid(t, "a back-reference names no earlier group");
    while (t->rest.length && g_ascii_isdigit(t->rest.data[0]) &&
           group * 10 + (t->rest.data[0] - '0') <= t->n_groups)
        group = group * 10 + span_take_digit(&t->rest);
    g_string_append_printf(t->out, "\\g{%zu}", group);
    return true;
}

static bool translate_escape(Translator *t)
{
    if (t->rest.length && g_ascii_isdigit(t->rest.data[0]))
        return translate_back_reference(t);
    if (take_text(t, "b") || take_text(t, "B")) {
        g_string_append_printf(t->out, "\\%c", t->rest.data[-1]);
        return true;
    }
    g_string_append_c(t->out, '[');
    bool valid = translate_class_escape(t);
    g_string_append_c(t->out, ']');
    return valid;
}

static bool translate_opening(Translator *t)
{
    static const char *const openings[] = {"?:", "?=", "?!", "?<=", "?<!", "?i"};
    if (span_has_prefix(t->rest, "?i"))
        t->caseless_depth = MIN(t->caseless_depth, t->n_open + span_has_prefix(t->rest, "?i:"));
    t->n_open++;
    g_string_append_c(t->out, '(');
    for (size_t i = 0; i < G_N_ELEMENTS(openings); i++) {
        if (take_text(t, openings[i])) {
            g_string_append(t->out, openings[i]);
            return true;
        }
    }
    t->n_groups++;
    return !(take_text(t, "?") || take_text(t, "*")) || invalid(t, "a quantifier follows (");
}

static bool translate_next(Translator *t)
{
    if (quantifier_length(t->rest)) {
        translate_quantifier(t);
        return true;
    }
    char c = take_byte(t);
    if (c == '\\')
        return translate_escape(t);
    if (c == '[')
        return translate_class(t);
    if (c == '(')
        return translate_opening(t);
    if (c == ')' && t->n_open-- == 0)
        return invalid(t, "a ) closes nothing");
    if (t->n_open < t->caseless_depth)
        t->caseless_depth = SIZE_MAX;
    if (c == '.' && !t->flags.dot_all)
        g_string_append(t->out, "[^\\n\\r]");
    else if (c == '$' && !t->flags.multiline)
        g_string_append(t->out, "\\z");
    else
        g_string_append_c(t->out, c);
    if (c == '|')
        append_callout(t);
    return true;
}

/* The flag x removes white space outside character classes, before anything else is read. */
static GString *without_spaces(Span pattern)
{
    GString *out = g_string_sized_new(pattern.length);
    size_t depth = 0;
    bool escaped = false;
    for (size_t i = 0; i < pattern.length; i++) {
        char c = pattern.data[i];
        if (!depth && (c == ' ' || c == '\t' || c == '\n' || c == '\r'))
            continue;
        if (!escaped && c == '[' && (!depth || pattern.data[i - 1] == '-'))
            depth++;
        else if (!escaped && c == ']' && depth)
            depth--;
        escaped = !escaped && c == '\\';
        g_string_append_c(out, c);
    }
    return out;
}

bool regex_translate(Span pattern, RegexFlags flags, Budget *budget, GString *out, GError **error)
{
    if (flags.literal) {
        for (size_t i = 0; i < pattern.length; i++)
            append_literal(out, pattern.data[i]);
        return true;
    }
    g_autoptr(GString) dense = flags.free_space ? without_spaces(pattern) : NULL;
    Translator t = {.rest = dense ? (Span){dense->str, dense->len} : pattern,
                    .flags = flags,
                    .budget = budget,
                    .out = out,
                    .error = error,
                    .caseless_depth = flags.ignore_case ? 0 : SIZE_MAX};
    while (t.rest.length)
        if (!translate_next(&t))
            return false;
    return !t.n_open || invalid(&t, "a ( is not closed");
}

void regex_append_xsd_pattern(GString *out, Span pattern)
{
    g_string_append(out, "^(");
    size_t class_depth = 0;
    for (size_t i = 0; i < pattern.length; i++) {
        char c = pattern.data[i];
        if (c == '\\' && i + 1 < pattern.length)
            g_string_append_c(out, pattern.data[i++]);
        else if (c == '[')
            class_depth++;
        else if (c == ']' && class_depth)
            class_depth--;
        else if ((c == '^' || c == '$') && !class_depth)
            g_string_append_c(out, '\\');
        g_string_append_c(out, pattern.data[i]);
    }
    g_string_append(out, ")$");
}
