/* Finds a class's ranges by enumeration: searches a string of all code points, in order, for the
 * next member and then for the next non-member. O(code points), which is some milliseconds for all
 * of Unicode. PCRE2's own tables decide, so properties and case folding stay as it defines them.
 *
 * Example: (?:[a-e](?<![c])) becomes [\x{61}-\x{62}\x{64}-\x{65}]. */
#include "engine/expr/regex_class.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

enum {
    FIRST_SURROGATE = 0xD800,
    AFTER_SURROGATES = 0xE000,
    UTF8_BYTES_MAX = 4
};

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pcre2_code, pcre2_code_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(pcre2_match_data, pcre2_match_data_free)

static pcre2_code *compile_test(const char *look_ahead, Span pattern, bool ignore_case)
{
    g_autoptr(GString) text = g_string_new(look_ahead);
    span_append(text, pattern);
    g_string_append(text, ").");
    uint32_t options = PCRE2_UTF | PCRE2_UCP | PCRE2_DOTALL | (ignore_case ? PCRE2_CASELESS : 0);
    pcre2_code *code =
        pcre2_compile((PCRE2_SPTR)text->str, text->len, options, &(int){0}, &(PCRE2_SIZE){0}, NULL);
    if (code)
        (void)pcre2_jit_compile(code, PCRE2_JIT_COMPLETE);
    return code;
}

/* The offset of the next match, or the text's length. */
static size_t find(const pcre2_code *code, Span text, size_t from, pcre2_match_data *match)
{
    int status = pcre2_match(code, (PCRE2_SPTR)text.data, text.length, from, PCRE2_NO_UTF_CHECK,
                             match, NULL);
    return status < 0 ? text.length : pcre2_get_ovector_pointer(match)[0];
}

bool regex_class_flatten(Span pattern, bool ignore_case, gunichar last, GString *out)
{
    g_autoptr(pcre2_code) member = compile_test("(?=", pattern, ignore_case);
    g_autoptr(pcre2_code) other = compile_test("(?!", pattern, ignore_case);
    g_autoptr(pcre2_match_data) match = pcre2_match_data_create(1, NULL);
    if (!member || !other || !match)
        return false;
    g_autofree char *bytes = g_malloc(((size_t)last + 1) * UTF8_BYTES_MAX);
    Span all = {bytes, 0};
    for (gunichar c = 0; c <= last; c = c + 1 == FIRST_SURROGATE ? AFTER_SURROGATES : c + 1)
        all.length += g_unichar_to_utf8(c, bytes + all.length);

    size_t begin = find(member, all, 0, match);
    g_string_append(out, begin < all.length ? "[" : "[^\\s\\S");
    while (begin < all.length) {
        size_t end = find(other, all, begin, match);
        g_string_append_printf(out, "\\x{%x}-\\x{%x}", g_utf8_get_char(bytes + begin),
                               g_utf8_get_char(g_utf8_prev_char(bytes + end)));
        begin = find(member, all, end, match);
    }
    g_string_append_c(out, ']');
    return true;
}
