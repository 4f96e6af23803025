#include "app/serve/json.h"

#include <string.h>

yajl_gen json_new(void)
{
    yajl_gen json = yajl_gen_alloc(NULL);
    if (!json)
        g_error("no memory is left for a reply");
    yajl_gen_config(json, yajl_gen_beautify, 1);
    yajl_gen_config(json, yajl_gen_indent_string, " ");
    return json;
}

char *json_finish(yajl_gen json)
{
    const unsigned char *bytes = NULL;
    size_t length = 0;
    yajl_gen_get_buf(json, &bytes, &length);
    char *text = g_strndup((const char *)bytes, length);
    yajl_gen_free(json);
    return text;
}

void json_string(yajl_gen json, const char *text)
{
    if (text)
        yajl_gen_string(json, (const unsigned char *)text, strlen(text));
    else
        yajl_gen_null(json);
}

void json_string_member(yajl_gen json, const char *key, const char *text)
{
    json_string(json, key);
    json_string(json, text);
}

void json_count_member(yajl_gen json, const char *key, guint64 count)
{
    json_string(json, key);
    yajl_gen_integer(json, (long long)count);
}
