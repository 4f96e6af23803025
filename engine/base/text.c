#include "engine/base/text.h"

#include <string.h>

enum {
    BLOCK_BYTES = 1 << 16,
    SAMPLE_BYTES = 256,
    MAX_UTF8_BYTES = 4,
};

typedef struct {
    const char *mark;
    size_t mark_length;
    size_t unit; /* Bytes in a code unit. */
    bool big_endian;
} Encoding;

/* The mark of UTF-32LE starts with that of UTF-16LE, so it comes first. */
static const Encoding ENCODINGS[] = {
    {"\xFF\xFE\0\0", 4, 4, false}, {"\0\0\xFE\xFF", 4, 4, true},  {"\xFF\xFE", 2, 2, false},
    {"\xFE\xFF", 2, 2, true},      {"\xEF\xBB\xBF", 3, 1, false},
};

static gunichar unit_at(const Encoding *encoding, const char *at)
{
    gunichar unit = 0;
    for (size_t i = 0; i < encoding->unit; i++)
        unit = unit << 8U | (unsigned char)at[encoding->big_endian ? i : encoding->unit - 1 - i];
    return unit;
}

/* Without a byte-order mark: all that we read starts with an ASCII character, and much of it is
 * ASCII. */
static bool looks_like(const Encoding *encoding, const char *head, size_t length)
{
    size_t units = MIN(length, SAMPLE_BYTES) / encoding->unit;
    size_t ascii = 0;
    for (size_t i = 0; i < units; i++) {
        gunichar unit = unit_at(encoding, head + i * encoding->unit);
        ascii += unit > 0 && unit < 0x80;
        if (!ascii)
            return false;
    }
    return ascii > units / 8;
}

/* NULL for UTF-8 without a mark. */
static const Encoding *detect(const char *head, size_t length, size_t *mark_length)
{
    for (const Encoding *e = ENCODINGS; e < ENCODINGS + G_N_ELEMENTS(ENCODINGS); e++) {
        *mark_length = e->mark_length;
        if (length >= e->mark_length && memcmp(head, e->mark, e->mark_length) == 0)
            return e;
    }
    *mark_length = 0;
    for (const Encoding *e = ENCODINGS; e->unit > 1; e++)
        if (looks_like(e, head, length))
            return e;
    return NULL;
}

/* A stream that is converted a block at a time. */
typedef struct Transcoder Transcoder;
struct Transcoder {
    Stream *inner;
    /* Appends to `out`, and returns how many bytes it used: some, unless they are broken. */
    size_t (*convert)(Transcoder *transcoder, const char *bytes, size_t length, bool last);
    const char *name; /* Of the encoding. */
    const Encoding *encoding;
    GIConv converter;
    size_t lines;
    GString *out;
    size_t given; /* Of `out`. */
    bool ended;
};

static size_t convert_wide(Transcoder *transcoder, const char *bytes, size_t length, bool last)
{
    size_t unit = transcoder->encoding->unit;
    size_t used = 0;
    while (used + unit <= length) {
        gunichar c = unit_at(transcoder->encoding, bytes + used);
        gunichar low = 0;
        if (unit == 2 && (c & 0xFC00U) == 0xD800 && used + 2 * unit <= length)
            low = unit_at(transcoder->encoding, bytes + used + unit);
        if ((low & 0xFC00U) == 0xDC00)
            c = 0x10000 + ((c - 0xD800) << 10U) + (low - 0xDC00);
        if (c >= 0x80 && !g_unichar_validate(c))
            break;
        if (c < 0x80)
            g_string_append_c(transcoder->out, (char)c);
        else
            g_string_append_unichar(transcoder->out, c);
        transcoder->lines += c == '\n';
        used += low ? 2 * unit : unit;
    }
    return used;
}

static size_t convert_named(Transcoder *transcoder, const char *bytes, size_t length, bool last)
{
    size_t left = length;
    size_t room = length * MAX_UTF8_BYTES;
    char *out = g_string_set_size(transcoder->out, room)->str;
    /* Where it stops short, the next call finds out why. */
    g_iconv(transcoder->converter, (char **)&bytes, &left, &out, &room);
    g_string_truncate(transcoder->out, (size_t)(out - transcoder->out->str));
    for (size_t i = 0; i < transcoder->out->len; i++)
        transcoder->lines += transcoder->out->str[i] == '\n';
    return length - left;
}

static size_t convert_line_ends(Transcoder *transcoder, const char *bytes, size_t length, bool last)
{
    const char *end = bytes + length - (!last && bytes[length - 1] == '\r');
    for (const char *at = bytes; at < end;) {
        const char *newline = memchr(at, '\n', (size_t)(end - at));
        const char *stop = newline ? newline - (newline > at && newline[-1] == '\r') : end;
        g_string_append_len(transcoder->out, at, stop - at);
        if (newline)
            g_string_append_c(transcoder->out, '\n');
        at = newline ? newline + 1 : end;
    }
    return (size_t)(end - bytes);
}

static size_t convert_returns(Transcoder *transcoder, const char *bytes, size_t length, bool last)
{
    size_t used = convert_line_ends(transcoder, bytes, length, last);
    for (char *c = transcoder->out->str; c < transcoder->out->str + transcoder->out->len; c++)
        *c = (char)(*c == '\r' ? '\n' : *c);
    return used;
}

static bool refill(Transcoder *transcoder, GError **error)
{
    size_t length;
    const char *bytes = stream_peek(transcoder->inner, BLOCK_BYTES, &length, error);
    g_string_truncate(transcoder->out, 0);
    transcoder->given = 0;
    transcoder->ended = !length;
    if (!bytes || !length)
        return bytes != NULL;
    size_t used = transcoder->convert(transcoder, bytes, length, length < BLOCK_BYTES);
    stream_skip(transcoder->inner, used);
    return used ||
           error_set(error, RHO_ERROR_INPUT, "%s:%zu: the %s is broken or cut short",
                     stream_name(transcoder->inner), transcoder->lines + 1, transcoder->name);
}

static gssize read_transcoded(void *state, char *buffer, size_t size, GError **error)
{
    Transcoder *transcoder = state;
    while (transcoder->given == transcoder->out->len && !transcoder->ended)
        if (!refill(transcoder, error))
            return -1;
    size_t count = MIN(size, transcoder->out->len - transcoder->given);
    memcpy(buffer, transcoder->out->str + transcoder->given, count);
    transcoder->given += count;
    return (gssize)count;
}

static void free_transcoder(void *state)
{
    Transcoder *transcoder = state;
    stream_free(transcoder->inner);
    if (transcoder->converter)
        g_iconv_close(transcoder->converter);
    g_string_free(transcoder->out, true);
    g_free(transcoder);
}

static Stream *transcoder_stream(Transcoder transcoder)
{
    transcoder.out = g_string_new(NULL);
    return stream_new(stream_name(transcoder.inner), read_transcoded,
                      g_memdup2(&transcoder, sizeof transcoder), free_transcoder);
}

Stream *text_decode(Stream *bytes, GError **error)
{
    g_autoptr(Stream) stream = bytes;
    size_t length;
    size_t mark_length;
    const char *head = stream_peek(stream, SAMPLE_BYTES, &length, error);
    if (!head)
        return NULL;
    const Encoding *encoding = detect(head, length, &mark_length);
    stream_skip(stream, mark_length);
    if (encoding && encoding->unit > 1)
        stream = transcoder_stream((Transcoder){.inner = stream,
                                                .convert = convert_wide,
                                                .name = encoding->unit == 2 ? "UTF-16" : "UTF-32",
                                                .encoding = encoding});

    if (!(head = stream_peek(stream, BLOCK_BYTES, &length, error)))
        return NULL;
    const char *newline = memchr(head, '\n', length);
    if (newline && newline > head && newline[-1] == '\r')
        stream = transcoder_stream((Transcoder){stream, convert_line_ends});
    else if (!newline && memchr(head, '\r', length) != memrchr(head, '\r', length))
        stream = transcoder_stream((Transcoder){stream, convert_returns});
    return g_steal_pointer(&stream);
}

Stream *text_convert(Stream *bytes, const char *encoding, GError **error)
{
    GIConv converter = g_iconv_open("UTF-8", encoding);
    if (converter != (GIConv)-1)
        return transcoder_stream((Transcoder){.inner = bytes,
                                              .convert = convert_named,
                                              .name = "declared encoding",
                                              .converter = converter});
    error_set(error, RHO_ERROR_INPUT, "%s: unknown encoding '%s'", stream_name(bytes), encoding);
    stream_free(bytes);
    return NULL;
}

/* The length of the well-formed sequence here (The Unicode Standard, table 3-7), or 0. */
static size_t sequence_length(const unsigned char *at, size_t left)
{
    unsigned char lead = at[0];
    if (lead < 0xC2 || lead > 0xF4)
        return lead < 0x80;
    size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : MAX_UTF8_BYTES;
    unsigned char low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    unsigned char high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    if (length > left || at[1] < low || at[1] > high)
        return 0;
    for (size_t i = 2; i < length; i++)
        if ((at[i] & 0xC0U) != 0x80)
            return 0;
    return length;
}

size_t text_valid_length(const char *data, size_t length)
{
    size_t at = 0;
    for (size_t step = 1; step && at < length; at += step) {
        guint64 words[2] = {G_MAXUINT64, 0};
        if (length - at >= sizeof words && (unsigned char)data[at] < 0x80)
            memcpy(words, data + at, sizeof words);
        bool ascii = !((words[0] | words[1]) & 0x8080808080808080U);
        step =
            ascii ? sizeof words : sequence_length((const unsigned char *)data + at, length - at);
    }
    return at;
}

/* Western text has its high bytes one by one, and other scripts have them in runs. */
static const char *likely_encoding(const unsigned char *at, size_t left)
{
    size_t run = 0;
    while (run < MIN(left, MAX_UTF8_BYTES) && at[run] >= 0x80)
        run++;
    if (run == MAX_UTF8_BYTES)
        return "a legacy encoding such as Windows-1251, GBK or Shift JIS";
    return at[0] < 0xA0 ? "Windows-1252" : "Latin-1 (ISO-8859-1) or Windows-1252";
}

bool text_report_encoding(const Source *source, size_t offset, GError **error)
{
    const unsigned char *at = (const unsigned char *)source->text + offset;
    return error_at(error, RHO_ERROR_INPUT, source, offset,
                    "the byte 0x%02X is not UTF-8; the text is probably in %s: save it as UTF-8",
                    *at, likely_encoding(at, source->length - offset));
}

static Text *read_whole(Stream *bytes, size_t max_bytes, GError **error)
{
    g_autoptr(Stream) stream = bytes ? text_decode(bytes, error) : NULL;
    if (!stream)
        return NULL;
    g_autoptr(Text) text = g_new0(Text, 1);
    text->name = g_strdup(stream_name(stream));
    for (size_t size = SAMPLE_BYTES;; size *= 2) {
        text->data = g_realloc(text->data, size + 1);
        gssize count = stream_read(stream, text->data + text->length, size - text->length, error);
        if (count < 0)
            return NULL;
        text->length += (size_t)count;
        if (text->length > max_bytes) {
            g_autofree char *limit = g_format_size_full(max_bytes, G_FORMAT_SIZE_IEC_UNITS);
            error_set(error, RHO_ERROR_LIMIT, "%s is larger than the limit of %s", text->name,
                      limit);
            return NULL;
        }
        if (text->length < size)
            break;
    }
    text->data[text->length] = '\0';
    size_t valid = text_valid_length(text->data, text->length);
    if (valid == text->length)
        return g_steal_pointer(&text);
    Source source = text_source(text);
    text_report_encoding(&source, valid, error);
    return NULL;
}

Text *text_read(const char *path, size_t max_bytes, GError **error)
{
    return read_whole(stream_open(path, error), max_bytes, error);
}

Text *text_from_memory(const char *name, const void *data, size_t length, size_t max_bytes,
                       GError **error)
{
    return read_whole(stream_of_memory(name, data, length), max_bytes, error);
}

void text_free(Text *text)
{
    if (!text)
        return;
    g_free(text->name);
    g_free(text->data);
    g_free(text);
}

int text_order(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

char *text_shorten(const char *text, size_t max_bytes)
{
    if (strnlen(text, max_bytes + 1) <= max_bytes)
        return g_strdup(text);
    const char *cut = g_utf8_find_prev_char(text, text + max_bytes + 1);
    return g_strdup_printf("%.*s...", cut ? (int)(cut - text) : 0, text);
}
