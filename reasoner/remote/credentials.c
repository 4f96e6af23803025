#include "reasoner/remote/credentials.h"

#include <string.h>

enum {
    /* A value that is only possibly secret is redacted from this length, so "true" is not. */
    SHORTEST_KEY = 8,
};

static char *from_environment(const char *prefix, const char *suffix)
{
    if (!prefix)
        return NULL;
    g_autofree char *name = g_strconcat(prefix, suffix, NULL);
    const char *value = g_getenv(name);
    return value && *value ? g_strdup(value) : NULL;
}

static void add_secret(Credentials *credentials, const char *text, size_t shortest)
{
    if (text && strlen(text) >= shortest)
        g_ptr_array_add(credentials->secrets, g_strdup(text));
}

static bool fits_header(const char *text)
{
    for (; *text; text++)
        if (!g_ascii_isprint(*text))
            return false;
    return true;
}

/* Adds a header line, with each ${NAME} replaced by that environment variable. */
static bool add_header(Credentials *credentials, const char *line, GError **error)
{
    g_autoptr(GString) header = g_string_new(NULL);
    for (const char *start, *end; (start = strstr(line, "${")) && (end = strchr(start, '}'));) {
        g_autofree char *name = g_strndup(start + 2, (size_t)(end - start) - 2);
        g_autofree char *value = from_environment(name, "");
        if (!value || !*g_strstrip(value))
            return error_set(error, RHO_ERROR_USAGE,
                             "a header needs the environment variable %s, which is not set", name);
        if (!fits_header(value))
            return error_set(error, RHO_ERROR_USAGE,
                             "%s has a character that a header cannot carry", name);
        add_secret(credentials, value, 1);
        g_string_append(g_string_append_len(header, line, start - line), value);
        line = end + 1;
    }
    g_string_append(header, line);
    const char *value = strchr(header->str, ':') + 1;
    add_secret(credentials, value + strspn(value, " "), SHORTEST_KEY);
    g_ptr_array_add(credentials->headers, g_strdup(header->str));
    return true;
}

static bool read_aws_keys(Credentials *credentials, GError **error)
{
    credentials->user = from_environment("AWS", "_ACCESS_KEY_ID");
    credentials->password = from_environment("AWS", "_SECRET_ACCESS_KEY");
    if (!credentials->user || !credentials->password)
        return error_set(error, RHO_ERROR_USAGE,
                         "the setting 'aws-sigv4' needs AWS_ACCESS_KEY_ID and "
                         "AWS_SECRET_ACCESS_KEY in the environment");
    g_autofree char *session = from_environment("AWS", "_SESSION_TOKEN");
    return !session || add_header(credentials, "X-Amz-Security-Token: ${AWS_SESSION_TOKEN}", error);
}

static bool read_login(Credentials *credentials, const RhoEndpoint *endpoint, GError **error)
{
    const char *name = endpoint->credentials;
    credentials->user = from_environment(name, "_USER");
    credentials->password = from_environment(name, "_PASSWORD");
    credentials->token = from_environment(name, "_TOKEN");
    if (credentials->token && credentials->user)
        return error_set(error, RHO_ERROR_USAGE, "set %s_TOKEN or %s_USER, not both", name, name);
    if (credentials->password && !credentials->user)
        return error_set(error, RHO_ERROR_USAGE, "%s_PASSWORD needs %s_USER", name, name);
    char *token = credentials->token;
    if (token && (!fits_header(g_strstrip(token)) || strchr(token, ' ')))
        return error_set(error, RHO_ERROR_USAGE,
                         "%s_TOKEN has a character that a header cannot carry", name);
    if (!credentials->user && !token) {
        credentials->user = g_strdup(endpoint->query.user);
        credentials->password = g_strdup(endpoint->query.password);
    }
    return true;
}

static void add_parameter_values(Credentials *credentials, const char *parameters)
{
    g_auto(GStrv) fields = g_strsplit(parameters, "&", 0);
    for (char **field = fields; *field; field++) {
        const char *equals = strchr(*field, '=');
        g_autofree char *decoded = equals ? g_uri_unescape_string(equals + 1, NULL) : NULL;
        add_secret(credentials, equals ? equals + 1 : NULL, SHORTEST_KEY);
        add_secret(credentials, decoded, SHORTEST_KEY);
    }
}

static int longest_first(const void *a, const void *b)
{
    size_t left = strlen(*(char *const *)a);
    size_t right = strlen(*(char *const *)b);
    return (left < right) - (left > right);
}

bool credentials_read(Credentials *credentials, const RhoEndpoint *endpoint, GError **error)
{
    *credentials = (Credentials){
        .key_password = from_environment(endpoint->credentials, "_KEY_PASSWORD"),
        .headers = g_ptr_array_new_with_free_func(g_free),
        .secrets = g_ptr_array_new_with_free_func(g_free),
    };
    if (*endpoint->aws_sigv4 ? !read_aws_keys(credentials, error)
                             : !read_login(credentials, endpoint, error))
        return false;
    for (guint i = 0; i < endpoint->headers->len; i++)
        if (!add_header(credentials, endpoint->headers->pdata[i], error))
            return false;
    if (credentials->user) {
        g_autofree char *pair = g_strconcat(credentials->user, ":", credentials->password, NULL);
        g_ptr_array_add(credentials->secrets, g_base64_encode((guchar *)pair, strlen(pair)));
    }
    add_secret(credentials, credentials->password, 1);
    add_secret(credentials, credentials->token, 1);
    add_secret(credentials, credentials->key_password, 1);
    add_parameter_values(credentials, endpoint->query.parameters);
    if (endpoint->update.name)
        add_parameter_values(credentials, endpoint->update.parameters);
    g_ptr_array_sort(credentials->secrets, longest_first);
    return true;
}

void credentials_clear(Credentials *credentials)
{
    g_free(credentials->user);
    g_free(credentials->password);
    g_free(credentials->token);
    g_free(credentials->key_password);
    g_ptr_array_unref(credentials->headers);
    g_ptr_array_unref(credentials->secrets);
}

void credentials_redact(const Credentials *credentials, GString *text)
{
    for (guint i = 0; i < credentials->secrets->len; i++)
        g_string_replace(text, credentials->secrets->pdata[i], "***", 0);
}
