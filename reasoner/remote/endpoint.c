#include "reasoner/remote/endpoint.h"

#include "engine/base/error.h"

#include <math.h>
#include <string.h>

typedef struct Setting Setting;
struct Setting {
    const char *name, *default_value;
    bool (*read)(const Setting *setting, const char *text, void *field);
    size_t field;
    const char *expected; /* For read_word(), the words in the order of their values. */
};

static bool read_seconds(const Setting *setting, const char *text, void *field)
{
    char *end = NULL;
    double seconds = g_ascii_strtod(text, &end);
    if (end == text || *end || !isfinite(seconds) || seconds < 0 || seconds > 1e6)
        return false;
    *(double *)field = seconds;
    return true;
}

static bool read_number(const char *text, guint64 least, size_t *field)
{
    guint64 number;
    if (!g_ascii_string_to_unsigned(text, 10, least, G_MAXUINT32, &number, NULL))
        return false;
    *field = number;
    return true;
}

static bool read_count(const Setting *setting, const char *text, void *field)
{
    return read_number(text, 0, field);
}

static bool read_size(const Setting *setting, const char *text, void *field)
{
    return read_number(text, 1, field);
}

static bool read_rows(const Setting *setting, const char *text, void *field)
{
    if (!g_str_equal(text, "auto") && !g_str_equal(text, "none"))
        return read_number(text, 1, field);
    *(size_t *)field = g_str_equal(text, "auto") ? ROWS_UNKNOWN : ROWS_UNLIMITED;
    return true;
}

static bool read_word(const Setting *setting, const char *text, void *field)
{
    g_auto(GStrv) words = g_regex_split_simple(", | or ", setting->expected, 0, 0);
    text = g_str_equal(text, "true") ? "yes" : g_str_equal(text, "false") ? "no" : text;
    for (unsigned i = 0; words[i]; i++) {
        if (g_str_equal(words[i], text)) {
            *(unsigned *)field = i;
            return true;
        }
    }
    return false;
}

static bool read_text(const Setting *setting, const char *text, void *field)
{
    g_free(*(char **)field);
    *(char **)field = g_strdup(text);
    return true;
}

static bool read_name(const Setting *setting, const char *text, void *field)
{
    if (!*text || text[strspn(text, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_")])
        return false;
    return read_text(setting, text, field);
}

/* What a comment in a header can have (RFC 9110, section 5.6.5). */
static bool read_comment(const Setting *setting, const char *text, void *field)
{
    for (const char *at = text; *at; at++)
        if (!g_ascii_isprint(*at) || strchr("()\\", *at))
            return false;
    return read_text(setting, text, field);
}

static bool read_scope(const Setting *setting, const char *text, void *field)
{
    return (!*text || g_regex_match_simple("^[a-z0-9-]+:[a-z0-9-]+\\z", text, 0, 0)) &&
           read_text(setting, text, field);
}

static bool read_url(const Setting *setting, const char *text, void *field)
{
    g_auto(StoreUrl) url = {0};
    if (*text && (!store_url_parse(&url, text) || url.user))
        return false;
    StoreUrl old = *(StoreUrl *)field;
    *(StoreUrl *)field = url;
    url = old;
    return true;
}

/* Adds a header for each line (RFC 9110, section 5). */
static bool read_headers(const Setting *setting, const char *text, void *field)
{
    g_auto(GStrv) lines = g_strsplit(text, "\n", 0);
    for (char **line = lines; *line; line++)
        if (*g_strstrip(*line) &&
            !g_regex_match_simple("^[A-Za-z0-9_.-]+: *[!-~][ -~]*\\z", *line, G_REGEX_RAW, 0))
            return false;
    for (char **line = lines; *line; line++)
        if (**line)
            g_ptr_array_add(*(GPtrArray **)field, g_strdup(*line));
    return true;
}

#define FIELD(name) offsetof(RhoEndpoint, name)
#define SECONDS "a number of seconds"
#define SIZE "a whole number above 0"

static const Setting SETTINGS[] = {
    {"connect-timeout", "10", read_seconds, FIELD(connect_timeout), SECONDS},
    {"timeout", "300", read_seconds, FIELD(timeout), SECONDS},
    {"retries", "3", read_count, FIELD(retries), "a whole number"},
    {"max-retry-wait", "60", read_seconds, FIELD(max_retry_wait), SECONDS},
    {"credentials", "RHOPATH_ENDPOINT", read_name, FIELD(credentials),
     "the start of the names of environment variables"},
    {"schema", "auto", read_word, FIELD(schema), "auto, fetch, given or store"},
    {"schema-limit", "200000", read_count, FIELD(schema_limit), "a whole number"},
    {"fetch-limit", "2000000", read_count, FIELD(fetch_limit), "a whole number"},
    {"recursive-paths", "auto", read_word, FIELD(recursive_paths), "auto, yes or no"},
    {"nested-patterns", "auto", read_word, FIELD(nested_patterns), "auto, yes or no"},
    {"max-values", "1000", read_size, FIELD(max_values), SIZE},
    {"duplicates", "yes", read_word, FIELD(duplicates), "no or yes"},
    {"max-rows", "auto", read_rows, FIELD(max_rows), "auto, none or " SIZE},
    {"blank-labels", "auto", read_word, FIELD(stable_blanks), "auto or stable"},
    {"contact", "", read_comment, FIELD(contact), "an address in ASCII, with no parentheses"},
    {"auth", "auto", read_word, FIELD(auth), "auto, basic or digest"},
    {"header", "", read_headers, FIELD(headers), "NAME: VALUE, in ASCII"},
    {"ca-file", "", read_text, FIELD(ca_file), "a path"},
    {"client-cert", "", read_text, FIELD(client_cert), "a path"},
    {"client-key", "", read_text, FIELD(client_key), "a path"},
    {"aws-sigv4", "", read_scope, FIELD(aws_sigv4), "REGION:SERVICE, such as eu-west-1:neptune-db"},
    {"parameters", "body", read_word, FIELD(parameters_in_url), "body or url"},
    {"update-url", "", read_url, FIELD(update), "an http or https URL with no user in it"},
};

RhoEndpoint *endpoint_new(const char *url, GError **error)
{
    StoreUrl query;
    if (!store_url_parse(&query, url)) {
        error_set(error, RHO_ERROR_USAGE,
                  "an endpoint must be a URL that starts with http:// or https://, such as "
                  "http://localhost:8890/sparql");
        return NULL;
    }
    RhoEndpoint *endpoint = g_new0(RhoEndpoint, 1);
    endpoint->query = query;
    endpoint->name = query.name;
    endpoint->dataset = query.dataset;
    endpoint->default_graphs = store_url_graphs(&query, "default-graph-uri");
    endpoint->named_graphs = store_url_graphs(&query, "named-graph-uri");
    endpoint->headers = g_ptr_array_new_with_free_func(g_free);
    endpoint->follows_redirects = true;
    for (const Setting *next = SETTINGS; next < SETTINGS + G_N_ELEMENTS(SETTINGS); next++)
        next->read(next, next->default_value, (char *)endpoint + next->field);
    return endpoint;
}

void endpoint_free(RhoEndpoint *endpoint)
{
    if (!endpoint)
        return;
    store_url_clear(&endpoint->query);
    store_url_clear(&endpoint->update);
    g_ptr_array_unref(endpoint->default_graphs);
    g_ptr_array_unref(endpoint->headers);
    g_ptr_array_unref(endpoint->named_graphs);
    g_free(endpoint->contact);
    g_free(endpoint->ca_file);
    g_free(endpoint->client_cert);
    g_free(endpoint->client_key);
    g_free(endpoint->aws_sigv4);
    g_free(endpoint->credentials);
    g_free(endpoint);
}

bool endpoint_set(RhoEndpoint *endpoint, const char *name, const char *value, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    for (const Setting *next = SETTINGS; next < SETTINGS + G_N_ELEMENTS(SETTINGS); next++) {
        if (g_str_equal(next->name, name))
            return next->read(next, value, (char *)endpoint + next->field) ||
                   error_set(error, RHO_ERROR_INPUT, "the endpoint's setting '%s' takes %s", name,
                             next->expected);
        g_string_append_printf(names, "%s%s", names->len ? ", " : "", next->name);
    }
    return error_set(error, RHO_ERROR_INPUT, "an endpoint has no setting '%s'; it has %s", name,
                     names->str);
}

const char *endpoint_setting_name(size_t index)
{
    return index < G_N_ELEMENTS(SETTINGS) ? SETTINGS[index].name : NULL;
}
