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

static bool read_name(const Setting *setting, const char *text, void *field)
{
    if (!*text || text[strspn(text, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_")])
        return false;
    g_free(*(char **)field);
    *(char **)field = g_strdup(text);
    return true;
}

/* What a comment in a header can have (RFC 9110, section 5.6.5). */
static bool read_comment(const Setting *setting, const char *text, void *field)
{
    for (const char *at = text; *at; at++)
        if (!g_ascii_isprint(*at) || strchr("()\\", *at))
            return false;
    g_free(*(char **)field);
    *(char **)field = g_strdup(text);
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
};

static bool is_loopback(const char *host)
{
    return g_ascii_strcasecmp(host, "localhost") == 0 || g_str_equal(host, "::1") ||
           (g_hostname_is_ip_address(host) && g_str_has_prefix(host, "127."));
}

#define NAMED_GRAPH "named-graph-uri="

/* A posted form has the dataset in its body (SPARQL 1.1 Protocol, section 2.1.2), and QLever
 * refuses it in the URL. */
static void split_url(RhoEndpoint *endpoint, const char *url)
{
    size_t start = strcspn(url, "?#");
    GString *rest = g_string_new_len(url, (gssize)start);
    GString *dataset = g_string_new(NULL);
    endpoint->named_graphs = g_ptr_array_new_with_free_func(g_free);
    for (const char *at = url + start; *at && *at != '#';) {
        int length = (int)strcspn(++at, "&#");
        bool is_named = g_str_has_prefix(at, NAMED_GRAPH);
        g_autofree char *iri =
            is_named ? g_uri_unescape_segment(at + strlen(NAMED_GRAPH), at + length, NULL) : NULL;
        if (iri)
            g_ptr_array_add(endpoint->named_graphs, g_strdup_printf("<%s>", iri));
        if (is_named || g_str_has_prefix(at, "default-graph-uri="))
            g_string_append_printf(dataset, "&%.*s", length, at);
        else
            g_string_append_printf(rest, "%c%.*s", rest->len == start ? '?' : '&', length, at);
        at += length;
    }
    endpoint->url = g_string_free(rest, FALSE);
    endpoint->dataset = g_string_free(dataset, FALSE);
}

RhoEndpoint *endpoint_new(const char *url, GError **error)
{
    g_autoptr(GUri) uri = g_uri_parse(url, G_URI_FLAGS_ENCODED | G_URI_FLAGS_PARSE_RELAXED, NULL);
    const char *scheme = uri ? g_uri_get_scheme(uri) : "";
    const char *host = uri ? g_uri_get_host(uri) : NULL;
    if (!host || !*host || (!g_str_equal(scheme, "http") && !g_str_equal(scheme, "https"))) {
        error_set(error, RHO_ERROR_USAGE,
                  "an endpoint must be a URL that starts with http:// or https://, such as "
                  "http://localhost:8890/sparql");
        return NULL;
    }
    RhoEndpoint *endpoint = g_new0(RhoEndpoint, 1);
    split_url(endpoint, url);
    endpoint->name =
        g_uri_to_string_partial(uri, G_URI_HIDE_USERINFO | G_URI_HIDE_QUERY | G_URI_HIDE_FRAGMENT);
    endpoint->is_loopback = is_loopback(host);
    endpoint->follows_redirects = true;
    for (const Setting *next = SETTINGS; next < SETTINGS + G_N_ELEMENTS(SETTINGS); next++)
        next->read(next, next->default_value, (char *)endpoint + next->field);
    return endpoint;
}

void endpoint_free(RhoEndpoint *endpoint)
{
    if (!endpoint)
        return;
    g_free(endpoint->url);
    g_free(endpoint->name);
    g_free(endpoint->dataset);
    g_ptr_array_unref(endpoint->named_graphs);
    g_free(endpoint->contact);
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
