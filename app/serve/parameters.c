#include "app/serve/parameters.h"

#include "app/serve/media.h"

#include <string.h>

#define FORM_TYPE "application/x-www-form-urlencoded"
#define QUERY_TYPE "application/sparql-query"

enum {
    MAX_PARAMETERS = 10000
};

typedef struct {
    HttpRequest *request;
    size_t count; /* Empty ones too. */
    GError *error;
} ParameterParser;

static enum MHD_Result add(void *data, enum MHD_ValueKind kind, const char *name,
                           size_t name_length, const char *value, size_t length)
{
    ParameterParser *parser = data;
    GPtrArray *parameters = parser->request->parameters;
    if (memchr(name, '\0', name_length) || (value && memchr(value, '\0', length)))
        http_error(&parser->error, MHD_HTTP_BAD_REQUEST,
                   "the request holds a NUL byte; send UTF-8, and write \\u0000 in a literal");
    else if (parser->count++ == MAX_PARAMETERS)
        http_error(&parser->error, MHD_HTTP_CONTENT_TOO_LARGE,
                   "the request has more than %d parameters", MAX_PARAMETERS);
    if (parser->error)
        return MHD_NO;
    if (!value || !length) /* A field of a form that was left empty. */
        return MHD_YES;
    g_ptr_array_add(parameters, g_strndup(name, name_length));
    g_ptr_array_add(parameters, g_strndup(value, length));
    return MHD_YES;
}

static void add_form(ParameterParser *parser, GString *form)
{
    if (strlen(form->str) < form->len) {
        add(parser, MHD_POSTDATA_KIND, "", 0, form->str, form->len);
        return;
    }
    for (char *rest = g_strdelimit(form->str, "+", ' '); rest && !parser->error;) {
        char *value = strsep(&rest, "&");
        char *name = strsep(&value, "=");
        size_t name_length = mhd()->http_unescape(name);
        add(parser, MHD_POSTDATA_KIND, name, name_length, value,
            value ? mhd()->http_unescape(value) : 0);
    }
}

static bool is_utf8(const char *charset)
{
    return !charset || g_ascii_strcasecmp(charset, "utf-8") == 0 ||
           g_ascii_strcasecmp(charset, "utf8") == 0 || g_ascii_strcasecmp(charset, "us-ascii") == 0;
}

static void add_body(ParameterParser *parser)
{
    GString *body = parser->request->body;
    const char *header = request_header(parser->request, MHD_HTTP_HEADER_CONTENT_TYPE);
    const char *coding = request_header(parser->request, MHD_HTTP_HEADER_CONTENT_ENCODING);
    const char *type = header ? header : "";
    g_autofree char *charset = media_parameter(type, "charset");
    /* A form is ASCII whatever its label, which some libraries make ISO-8859-1. */
    if (coding && g_ascii_strcasecmp(coding, "identity") != 0)
        http_error(&parser->error, MHD_HTTP_UNSUPPORTED_MEDIA_TYPE,
                   "the body must not be compressed");
    else if (media_is(type, FORM_TYPE))
        add_form(parser, body);
    else if (media_is(type, QUERY_TYPE) && is_utf8(charset))
        add(parser, MHD_POSTDATA_KIND, "query", strlen("query"), body->str, body->len);
    else if (media_is(type, "application/sparql-update") && is_utf8(charset))
        /* An empty update is valid, and must not be taken for an absent one. */
        add(parser, MHD_POSTDATA_KIND, "update", strlen("update"), body->len ? body->str : " ",
            MAX(body->len, 1));
    else
        http_error(&parser->error, MHD_HTTP_UNSUPPORTED_MEDIA_TYPE,
                   "expected the Content-Type " QUERY_TYPE " or " FORM_TYPE ", in UTF-8");
}

bool parameters_parse(HttpRequest *request, GError **error)
{
    ParameterParser parser = {request};
    mhd()->get_connection_values_n(request->connection, MHD_GET_ARGUMENT_KIND, add, &parser);
    if (!parser.error && g_str_equal(request->method, MHD_HTTP_METHOD_POST))
        add_body(&parser);
    if (parser.error)
        g_propagate_error(error, parser.error);
    return !parser.error;
}

const char *parameter_next(const HttpRequest *request, const char *name, size_t *position)
{
    while (*position < request->parameters->len) {
        void **pair = &request->parameters->pdata[*position];
        *position += 2;
        if (g_str_equal(pair[0], name))
            return pair[1];
    }
    return NULL;
}

bool parameter_is_given(const HttpRequest *request, const char *name)
{
    return parameter_next(request, name, &(size_t){0});
}

const char *parameter_require(const HttpRequest *request, const char *name, GError **error)
{
    size_t position = 0;
    const char *value = parameter_next(request, name, &position);
    if (value && !parameter_next(request, name, &position))
        return value;
    http_error(error, MHD_HTTP_BAD_REQUEST, "the parameter '%s' is %s", name,
               value ? "given more than once" : "missing");
    return NULL;
}

bool parameter_read(const HttpRequest *request, const char *name, ValueReader reader, void *field,
                    GError **error)
{
    if (!parameter_is_given(request, name))
        return true;
    const char *value = parameter_require(request, name, error);
    if (!value || reader(value, field, error))
        return value;
    g_prefix_error(error, "the parameter '%s': ", name);
    return false;
}
