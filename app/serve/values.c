#include "app/serve/values.h"

#include "app/common/duration.h"
#include "app/common/memory.h"
#include "app/common/usage.h"

#include <string.h>

enum {
    MAX_SECONDS = 1000000000,
    MAX_COUNT = 100000,
};

static bool expected(const char *what, const char *text, GError **error)
{
    return usage_error(error, "expected %s, not '%s'", what, text);
}

bool value_text(const char *text, void *field, GError **error)
{
    g_free(*(char **)field);
    *(char **)field = g_strdup(text);
    return true;
}

bool value_iri(const char *text, void *field, GError **error)
{
    g_autofree char *scheme = g_uri_parse_scheme(text);
    bool plain = scheme && g_utf8_validate(text, -1, NULL);
    for (const char *c = text; plain && *c; c++)
        plain = (unsigned char)*c > ' ' && !strchr("<>\"{}|^`\\", *c);
    return plain ? value_text(text, field, error) : expected("an absolute IRI", text, error);
}

bool value_flag(const char *text, void *field, GError **error)
{
    *(bool *)field = g_ascii_strcasecmp(text, "true") == 0;
    return *(bool *)field || g_ascii_strcasecmp(text, "false") == 0 ||
           expected("true or false", text, error);
}

bool value_seconds(const char *text, void *field, GError **error)
{
    double seconds = 0;
    if (!duration_read(text, &seconds) || seconds > MAX_SECONDS)
        return expected("a number of seconds", text, error);
    *(double *)field = seconds;
    return true;
}

static bool read_number(const char *text, size_t least, size_t most, size_t *field, GError **error)
{
    guint64 number = 0;
    if (!g_ascii_string_to_unsigned(text, 10, least, most, &number, NULL))
        return usage_error(error, "expected a number from %zu to %zu, not '%s'", least, most, text);
    *field = number;
    return true;
}

bool value_port(const char *text, void *field, GError **error)
{
    return read_number(text, 0, G_MAXUINT16, field, error);
}

bool value_count(const char *text, void *field, GError **error)
{
    return read_number(text, 1, MAX_COUNT, field, error);
}

bool value_size(const char *text, void *field, GError **error)
{
    return memory_read_size(text, field, NULL) || expected("a size such as 8M or 2G", text, error);
}

bool value_item(const char *text, void *field, GError **error)
{
    char ***list = field;
    size_t count = *list ? g_strv_length(*list) : 0;
    *list = g_renew(char *, *list, count + 2);
    (*list)[count] = g_strdup(text);
    (*list)[count + 1] = NULL;
    return true;
}

bool value_host(const char *text, void *field, GError **error)
{
    if (!*text || strpbrk(text, ":/ "))
        return expected("a host's name without a port, or *", text, error);
    return value_item(text, field, error);
}

bool value_origin(const char *text, void *field, GError **error)
{
    /* Browsers send an origin without the slash that people copy with it. */
    g_autofree char *origin = g_strndup(text, strlen(text) - g_str_has_suffix(text, "/"));
    const char *host = strstr(origin, "://");
    if (strcmp(origin, "*") != 0 && (!host || !host[3] || strpbrk(host + 3, "/?#*, \t\r\n")))
        return expected("an origin such as https://example.org, or *", text, error);
    return value_item(origin, field, error);
}

bool value_url(const char *text, void *field, GError **error)
{
    if (!g_str_has_prefix(text, "http://") && !g_str_has_prefix(text, "https://"))
        return expected("a URL that starts with http:// or https://", text, error);
    return value_item(text, field, error);
}
