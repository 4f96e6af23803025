#include "reasoner/remote/store_error.h"

#include <string.h>
#include <yajl/yajl_tree.h>

enum {
    TAIL_BYTES = 240,
};

#define QLEVER_TRAILER "!!!!>>#"
#define QLEVER_CAUSE "The error message was:"

static char *one_line(const char *text, size_t length)
{
    GString *line = g_string_new(NULL);
    for (const char *at = text; at < text + length; at++) {
        if (!g_ascii_isspace(*at))
            g_string_append_c(line, g_ascii_isprint(*at) ? *at : '?');
        else if (line->len && line->str[line->len - 1] != ' ')
            g_string_append_c(line, ' ');
    }
    return g_strchomp(g_string_free(line, FALSE));
}

/* Blazegraph echoes the request, and then prints a Java stack trace. NULL if there is none. */
static char *exception_after_echo(const char *body, const char *request)
{
    const char *label = strstr(body, "SPARQL-QUERY: queryStr=");
    label = label ? label : strstr(body, "SPARQL-UPDATE: updateStr=");
    if (!label)
        return NULL;
    const char *echo = strchr(label, '=') + 1;
    const char *start =
        g_str_has_prefix(echo, request) ? echo + strlen(request) : strstr(echo, "\njava.");
    if (!start)
        return NULL;
    start += strspn(start, "\r\n");
    const char *frames = strstr(start, "\n\tat ");
    return one_line(start, frames ? (size_t)(frames - start) : strlen(start));
}

/* The members that QLever, Neptune and Stardog use. NULL if there is none. */
static char *json_message(const char *body)
{
    static const char *const KEYS[] = {"code", "exception", "detailedMessage", "message", "error"};
    size_t n_brackets = 0;
    for (const char *at = body; *at; at++)
        n_brackets += *at == '{' || *at == '[';
    /* yajl_tree_free() recurses as deep as the document is nested. */
    yajl_val root = n_brackets < 1000 ? yajl_tree_parse(body, NULL, 0) : NULL;
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; root && i < G_N_ELEMENTS(KEYS); i++) {
        yajl_val value = yajl_tree_get(root, (const char *[]){KEYS[i], NULL}, yajl_t_string);
        if (value)
            g_string_append_printf(text, "%s%s", text->len ? ": " : "", value->u.string);
    }
    yajl_tree_free(root);
    return text->len ? one_line(text->str, text->len) : NULL;
}

/* The text of a page, without its tags, styles and scripts. */
static char *html_text(const char *body)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (const char *at = body; at && *at;) {
        if (*at != '<') {
            g_string_append_c(text, *at++);
            continue;
        }
        if (g_ascii_strncasecmp(at, "<style", strlen("<style")) == 0)
            at = strcasestr(at, "</style");
        else if (g_ascii_strncasecmp(at, "<script", strlen("<script")) == 0)
            at = strcasestr(at, "</script");
        at = at ? strchr(at, '>') : NULL;
        at = at ? at + 1 : NULL;
        g_string_append_c(text, ' ');
    }
    return one_line(text->str, text->len);
}

char *store_error_in_page(const char *body, const char *request)
{
    body += strspn(body, " \t\r\n");
    char *reason = *body == '{' ? json_message(body) : exception_after_echo(body, request);
    if (reason)
        return reason;
    if (*body == '<')
        return html_text(body);
    const char *end = strstr(body, "\n\n"); /* Virtuoso echoes the query after a blank line. */
    return one_line(body, end ? (size_t)(end - body) : strlen(body));
}

char *store_error_in_trailer(const char *body, const char *request)
{
    const char *trailer = strstr(body, QLEVER_TRAILER);
    if (trailer) {
        const char *cause = strstr(trailer, QLEVER_CAUSE);
        cause = cause ? cause + strlen(QLEVER_CAUSE) : trailer + strlen(QLEVER_TRAILER);
        return one_line(cause, strlen(cause));
    }
    char *reason = exception_after_echo(body, request);
    if (reason)
        return reason;
    if (g_ascii_strncasecmp(body, "<!DOCTYPE html", strlen("<!DOCTYPE html")) == 0)
        return html_text(body);
    size_t length = strlen(body);
    size_t skipped = length - MIN(length, TAIL_BYTES);
    g_autofree char *tail = one_line(body + skipped, length - skipped);
    return g_strconcat(skipped ? "..." : "", tail, NULL);
}

bool store_error_is_timeout(const char *reason)
{
    static const char *const PHRASES[] = {
        "timed out",         /* Fuseki, QLever, Virtuoso */
        "due to timeout",    /* Fuseki */
        "TimeoutException",  /* Blazegraph */
        "took too long",     /* RDF4J, GraphDB */
        "TimeLimitExceeded", /* Neptune */
    };
    for (size_t i = 0; i < G_N_ELEMENTS(PHRASES); i++)
        if (strcasestr(reason, PHRASES[i]))
            return true;
    return false;
}
