/* Functions on strings. A string may hold NUL, so none of them looks for one. */
#include "engine/expr/cast.h"
#include "engine/expr/functions.h"
#include "engine/expr/span_search.h"
#include "engine/expr/spans.h"

#include <math.h>

enum {
    CAPITAL_I_WITH_DOT = 0x130,
    CAPITAL_SIGMA = 0x3A3,
    FINAL_SIGMA = 0x3C2,
};

static bool is_continuation(char byte)
{
    return (byte & 0xC0) == 0x80;
}

static bool is_ascii(char byte)
{
    return !(byte & 0x80);
}

/* Takes the next whole characters that are due between two polls. False at the end of the text, and
 * once the budget has failed. */
static inline bool take_chunk(Program *program, Span *rest, Span *chunk)
{
    *chunk = *rest;
    if (rest->length > BYTES_PER_POLL) {
        chunk->length = BYTES_PER_POLL;
        while (chunk->length < rest->length && is_continuation(rest->data[chunk->length]))
            chunk->length++;
    }
    *rest = span_after(*rest, chunk->length);
    return chunk->length && (!rest->length || scratch_poll(&program->scratch));
}

/* The scratch buffer as a string, unless it is too long or the budget has failed. */
static Value finish_string(Program *program, Span language)
{
    if (program->scratch.failed || !scratch_allows(&program->scratch, program->scratch.buffer->len))
        return ERROR_VALUE;
    return value_of_string(scratch_copy_buffer(&program->scratch), language);
}

Value apply_strlen(Program *program, ExprNode *call)
{
    return value_of_number(number_of_integer(span_count_characters(argument(call, 0)->text)));
}

/* The bytes in the first `count` characters. */
static size_t measure_characters(Span text, double count)
{
    size_t left = count <= 0 ? 0 : count < (double)text.length ? (size_t)count : text.length;
    size_t length = 0;
    for (; length < text.length; length++)
        if (!is_continuation(text.data[length]) && left-- == 0)
            break;
    return length;
}

static double rounded_argument(Program *program, const ExprNode *call, size_t index)
{
    Number whole = number_round(&argument(call, index)->number, ROUND_HALF_UP, &program->scratch);
    return number_to_double(&whole);
}

/* fn:substring: the characters from position `first`, counted from 1, to before `end`. */
Value apply_substr(Program *program, ExprNode *call)
{
    const Value *string = argument(call, 0);
    double first = rounded_argument(program, call, 1);
    double end = call->n_args == 3 ? first + rounded_argument(program, call, 2) : INFINITY;
    Span text = {string->text.data, 0};
    if (first < end) {
        text.length = measure_characters(string->text, end - 1);
        text = span_after(text, measure_characters(text, first - 1));
    }
    return value_of_string(text, string->language);
}

/* GLib's case mapping follows the locale, but only around the ASCII letter i. */
static void append_upper(GString *out, Span text)
{
    for (size_t at = 0; at < text.length;) {
        size_t start = at;
        while (at < text.length && !is_ascii(text.data[at]))
            at++;
        if (at > start) {
            g_autofree char *upper = g_utf8_strup(text.data + start, (gssize)(at - start));
            g_string_append(out, upper);
        } else {
            g_string_append_c(out, g_ascii_toupper(text.data[at++]));
        }
    }
}

/* A long text takes the general way, which polls the budget. */
static bool is_short_ascii(Span text)
{
    return text.length <= BYTES_PER_POLL && span_is_ascii(text);
}

static Value change_ascii_case(Program *program, const Value *string, bool to_upper)
{
    char *changed = scratch_alloc(&program->scratch, string->text.length);
    span_change_ascii_case(string->text, to_upper, changed);
    return value_of_string((Span){changed, string->text.length}, string->language);
}

Value apply_ucase(Program *program, ExprNode *call)
{
    if (is_short_ascii(argument(call, 0)->text))
        return change_ascii_case(program, argument(call, 0), true);
    GString *out = scratch_buffer(&program->scratch);
    for (Span rest = argument(call, 0)->text, chunk; take_chunk(program, &rest, &chunk);)
        append_upper(out, chunk);
    return finish_string(program, argument(call, 0)->language);
}

static bool ends_word(Span text, const char *at)
{
    const char *next = g_utf8_next_char(at);
    return at > text.data && g_unichar_isalpha(g_utf8_get_char(g_utf8_prev_char(at))) &&
           (next == text.data + text.length || !g_unichar_isalpha(g_utf8_get_char(next)));
}

/* Unicode's special casing has two rules for lower case that belong to no language. */
static void append_lower(GString *out, Span text, Span chunk)
{
    for (const char *at = chunk.data; at < chunk.data + chunk.length; at = g_utf8_next_char(at)) {
        if (is_ascii(*at)) {
            g_string_append_c(out, g_ascii_tolower(*at));
            continue;
        }
        gunichar c = g_utf8_get_char(at);
        if (c == CAPITAL_I_WITH_DOT)
            g_string_append(out, "i\u0307");
        else if (c == CAPITAL_SIGMA && ends_word(text, at))
            g_string_append_unichar(out, FINAL_SIGMA);
        else
            g_string_append_unichar(out, g_unichar_tolower(c));
    }
}

Value apply_lcase(Program *program, ExprNode *call)
{
    Span text = argument(call, 0)->text;
    if (is_short_ascii(text))
        return change_ascii_case(program, argument(call, 0), false);
    GString *out = scratch_buffer(&program->scratch);
    for (Span rest = text, chunk; take_chunk(program, &rest, &chunk);)
        append_lower(out, text, chunk);
    return finish_string(program, argument(call, 0)->language);
}

/* Section 17.4.3.1.2. */
static bool are_compatible(const Value *string, const Value *part)
{
    return part->kind == VALUE_STRING || span_equal(string->language, part->language);
}

Value apply_starts_or_ends(Program *program, ExprNode *call)
{
    if (!are_compatible(argument(call, 0), argument(call, 1)))
        return ERROR_VALUE;
    Span text = argument(call, 0)->text;
    Span part = argument(call, 1)->text;
    if (call->function == FN_STRENDS && text.length > part.length)
        text = span_after(text, text.length - part.length);
    return value_of_boolean(span_starts_with(text, part));
}

/* CONTAINS, STRBEFORE and STRAFTER. */
Value apply_search(Program *program, ExprNode *call)
{
    const Value *string = argument(call, 0);
    if (!are_compatible(string, argument(call, 1)))
        return ERROR_VALUE;
    Span text = string->text;
    Span part = argument(call, 1)->text;
    const char *found = span_find(text, part);
    if (call->function == FN_CONTAINS)
        return value_of_boolean(found != NULL);
    if (!found)
        return value_of_simple_string(span_of(""));
    Span before = {text.data, found - text.data};
    Span after = span_after(text, before.length + part.length);
    return value_of_string(call->function == FN_STRBEFORE ? before : after, string->language);
}

Value apply_encode_for_uri(Program *program, ExprNode *call)
{
    GString *out = scratch_buffer(&program->scratch);
    for (Span rest = argument(call, 0)->text, chunk; take_chunk(program, &rest, &chunk);) {
        g_autofree char *escaped =
            g_uri_escape_bytes((const guint8 *)chunk.data, chunk.length, NULL);
        g_string_append(out, escaped);
    }
    return finish_string(program, span_of(""));
}

Value apply_concat(Program *program, ExprNode *call)
{
    Span language = call->n_args ? argument(call, 0)->language : span_of("");
    size_t length = 0;
    for (size_t i = 0; i < call->n_args; i++) {
        length += argument(call, i)->text.length;
        if (!span_equal(language, argument(call, i)->language))
            language.length = 0;
    }
    if (!scratch_allows(&program->scratch, length))
        return ERROR_VALUE;
    char *text = scratch_alloc(&program->scratch, length);
    char *end = text;
    for (size_t i = 0; i < call->n_args; i++)
        end = mempcpy(end, argument(call, i)->text.data, argument(call, i)->text.length);
    return value_of_string((Span){text, length}, language);
}

/* fn:concat and fn:string, which cast their arguments to xsd:string. */
Value apply_join_strings(Program *program, ExprNode *call)
{
    g_autofree Span *texts = g_new(Span, call->n_args);
    for (size_t i = 0; i < call->n_args; i++)
        texts[i] = value_as_string(argument(call, i), &program->scratch).text;
    GString *out = scratch_buffer(&program->scratch);
    for (size_t i = 0; i < call->n_args && out->len <= MAX_STRING_BYTES; i++)
        if (scratch_read(&program->scratch, texts[i].length))
            span_append(out, texts[i]);
    return finish_string(program, span_of(""));
}

/* Basic filtering: RFC 4647, section 3.3.1. */
static Span take_character(Span *text)
{
    Span character = {text->data, text->length ? (size_t)g_utf8_skip[(guchar)*text->data] : 0};
    *text = span_after(*text, character.length);
    return character;
}

/* fn:translate. A character that has no counterpart in the third argument is dropped. */
Value apply_translate(Program *program, ExprNode *call)
{
    GString *out = scratch_buffer(&program->scratch);
    for (Span rest = argument(call, 0)->text; rest.length;) {
        Span character = take_character(&rest), replacement = character;
        Span from = argument(call, 1)->text, to = argument(call, 2)->text;
        if (!scratch_work(&program->scratch, from.length + 1))
            return ERROR_VALUE;
        for (bool found = false; from.length && !found;) {
            Span counterpart = take_character(&to);
            found = span_equal(take_character(&from), character);
            replacement = found ? counterpart : replacement;
        }
        span_append(out, replacement);
    }
    return finish_string(program, argument(call, 0)->language);
}

Value apply_langmatches(Program *program, ExprNode *call)
{
    Span tag = argument(call, 0)->text;
    Span range = argument(call, 1)->text;
    if (span_equal(range, span_of("*")))
        return value_of_boolean(tag.length > 0);
    return value_of_boolean(tag.length >= range.length &&
                            g_ascii_strncasecmp(tag.data, range.data, range.length) == 0 &&
                            (tag.length == range.length || tag.data[range.length] == '-'));
}

Value apply_hash(Program *program, ExprNode *call)
{
    static const GChecksumType types[N_FUNCTIONS] = {
        [FN_MD5] = G_CHECKSUM_MD5,       [FN_SHA1] = G_CHECKSUM_SHA1,
        [FN_SHA256] = G_CHECKSUM_SHA256, [FN_SHA384] = G_CHECKSUM_SHA384,
        [FN_SHA512] = G_CHECKSUM_SHA512,
    };
    g_autoptr(GChecksum) checksum = g_checksum_new(types[call->function]);
    for (Span rest = argument(call, 0)->text, chunk; take_chunk(program, &rest, &chunk);)
        g_checksum_update(checksum, (const guchar *)chunk.data, (gssize)chunk.length);
    g_string_append(scratch_buffer(&program->scratch), g_checksum_get_string(checksum));
    return finish_string(program, span_of(""));
}
