#include "engine/rdf/iri.h"

/* The components of RFC 3986, section 3, each with its delimiter; empty where undefined. */
typedef struct {
    Span scheme, authority, path, query, fragment;
} Components;

/* The length of the scheme with its colon, or 0. */
static size_t scheme_length(Span iri)
{
    if (!iri.length || !g_ascii_isalpha(iri.data[0]))
        return 0;
    for (size_t i = 1; i < iri.length; i++) {
        char c = iri.data[i];
        if (c == ':')
            return i + 1;
        if (!g_ascii_isalnum(c) && c != '+' && c != '-' && c != '.')
            break;
    }
    return 0;
}

bool iri_is_absolute(Span iri)
{
    return scheme_length(iri) > 0;
}

bool iri_is_writable(Span iri)
{
    static const bool FORBIDDEN[256] = {
        ['<'] = true, ['>'] = true, ['"'] = true, ['{'] = true,  ['}'] = true,
        ['|'] = true, ['^'] = true, ['`'] = true, ['\\'] = true,
    };
    bool bad = false;
    for (size_t i = 0; i < iri.length; i++) {
        unsigned char c = (unsigned char)iri.data[i];
        bad |= c <= ' ' || FORBIDDEN[c];
    }
    return !bad;
}

void iri_append_escaped(GString *out, Span iri)
{
    if (iri_is_writable(iri)) {
        span_append(out, iri);
        return;
    }
    for (const char *at = iri.data; at < iri.data + iri.length; at++) {
        if (iri_is_writable((Span){at, 1}))
            g_string_append_c(out, *at);
        else
            g_string_append_printf(out, "\\u%04X", (guchar)*at);
    }
}

static Span take(Span *text, size_t length)
{
    Span taken = {text->data, length};
    *text = (Span){text->data + length, text->length - length};
    return taken;
}

/* Takes the first `skip` bytes, and those that follow up to one of `stops`. */
static Span take_until(Span *text, size_t skip, const char *stops)
{
    while (skip < text->length && !strchr(stops, text->data[skip]))
        skip++;
    return take(text, skip);
}

static Components split(Span iri)
{
    Components parts = {.scheme = take(&iri, scheme_length(iri))};
    if (span_has_prefix(iri, "//"))
        parts.authority = take_until(&iri, 2, "/?#");
    parts.path = take_until(&iri, 0, "?#");
    parts.query = take_until(&iri, 0, "#");
    parts.fragment = iri;
    return parts;
}

/* Section 5.2.4. */
static void append_without_dots(GString *out, Span path)
{
    size_t root = out->len;
    while (path.length) {
        Span segment = take_until(&path, 1, "/");
        bool up = span_equal(segment, span_of("/.."));
        if (up) {
            const char *slash = memrchr(out->str + root, '/', out->len - root);
            g_string_truncate(out, slash ? (size_t)(slash - out->str) : root);
        }
        if (up || span_equal(segment, span_of("/."))) {
            if (!path.length)
                g_string_append_c(out, '/');
        } else if (span_equal(segment, span_of(".")) || span_equal(segment, span_of(".."))) {
            take(&path, MIN(path.length, 1));
        } else {
            span_append(out, segment);
        }
    }
}

/* Section 5.2.3. */
static void append_merged(GString *out, const Components *base, Span path)
{
    g_autoptr(GString) merged =
        g_string_new(base->authority.length && !base->path.length ? "/" : "");
    const char *slash = memrchr(base->path.data, '/', base->path.length);
    if (slash)
        g_string_append_len(merged, base->path.data, slash + 1 - base->path.data);
    span_append(merged, path);
    append_without_dots(out, (Span){merged->str, merged->len});
}

void iri_append_resolved(GString *out, const char *base, Span reference)
{
    if (!base || iri_is_absolute(reference)) {
        span_append(out, reference);
        return;
    }
    Components from = split(span_of(base));
    Components to = split(reference.length ? reference : span_of(""));
    span_append(out, from.scheme);
    span_append(out, to.authority.length ? to.authority : from.authority);
    if (to.authority.length || span_has_prefix(to.path, "/")) {
        append_without_dots(out, to.path);
    } else if (to.path.length) {
        append_merged(out, &from, to.path);
    } else {
        span_append(out, from.path);
        if (!to.query.length)
            to.query = from.query;
    }
    span_append(out, to.query);
    span_append(out, to.fragment);
}

char *iri_of_file(const char *path)
{
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    return g_filename_to_uri(absolute, NULL, NULL);
}
