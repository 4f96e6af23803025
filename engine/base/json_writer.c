#include "engine/base/json_writer.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <yajl/yajl_gen.h>

enum {
    /* yajl refuses to nest YAJL_MAX_DEPTH deep, and a plan can be deeper. So a container at each
     * multiple of this depth is written by a generator of its own, to the same output. */
    LEVELS_PER_GENERATOR = YAJL_MAX_DEPTH / 2,
    MAX_DECIMALS = 20,
};

struct JsonWriter {
    GString *out;
    JsonLayout layout;
    GSList *generators; /* The innermost is first. */
    size_t depth;
};

static void append_output(void *out, const char *text, size_t length)
{
    g_string_append_len(out, text, (gssize)length);
}

static void push_generator(JsonWriter *json)
{
    yajl_gen generator = yajl_gen_alloc(NULL);
    yajl_gen_config(generator, yajl_gen_print_callback, append_output, json->out);
    yajl_gen_config(generator, yajl_gen_beautify, json->layout == JSON_INDENTED);
    yajl_gen_config(generator, yajl_gen_indent_string, "  ");
    json->generators = g_slist_prepend(json->generators, generator);
}

static void pop_generator(JsonWriter *json)
{
    yajl_gen_free(json->generators->data);
    json->generators = g_slist_delete_link(json->generators, json->generators);
}

JsonWriter *json_writer_new(GString *out, JsonLayout layout)
{
    JsonWriter *json = g_new(JsonWriter, 1);
    *json = (JsonWriter){.out = out, .layout = layout};
    push_generator(json);
    return json;
}

void json_writer_free(JsonWriter *json)
{
    while (json && json->generators)
        pop_generator(json);
    g_free(json);
}

/* yajl fails only on calls in the wrong order, which are a bug in the caller. */
static void check(yajl_gen_status status)
{
    g_assert(status == yajl_gen_status_ok);
}

static void write_string(yajl_gen generator, const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    check(yajl_gen_string(generator, (const unsigned char *)valid, strlen(valid)));
}

/* Writes the key, if there is one, and returns the generator for the value. */
static yajl_gen begin_value(JsonWriter *json, const char *key)
{
    if (key)
        write_string(json->generators->data, key);
    return json->generators->data;
}

/* yajl_gen_number() copies its text as it is. */
void json_writer_raw(JsonWriter *json, const char *key, const char *value)
{
    check(yajl_gen_number(begin_value(json, key), value, strlen(value)));
}

static yajl_gen begin_container(JsonWriter *json, const char *key)
{
    if (++json->depth % LEVELS_PER_GENERATOR)
        return begin_value(json, key);
    json_writer_raw(json, key, ""); /* The outer generator writes the key and the separators. */
    push_generator(json);
    return json->generators->data;
}

static void end_container(JsonWriter *json, yajl_gen_status (*write_bracket)(yajl_gen))
{
    check(write_bracket(json->generators->data));
    if (json->depth-- % LEVELS_PER_GENERATOR == 0)
        pop_generator(json);
}

void json_writer_begin_object(JsonWriter *json, const char *key)
{
    check(yajl_gen_map_open(begin_container(json, key)));
}

void json_writer_end_object(JsonWriter *json)
{
    end_container(json, yajl_gen_map_close);
}

void json_writer_begin_array(JsonWriter *json, const char *key)
{
    check(yajl_gen_array_open(begin_container(json, key)));
}

void json_writer_end_array(JsonWriter *json)
{
    end_container(json, yajl_gen_array_close);
}

void json_writer_string(JsonWriter *json, const char *key, const char *text)
{
    if (text)
        write_string(begin_value(json, key), text);
    else
        json_writer_null(json, key);
}

void json_writer_count(JsonWriter *json, const char *key, uint64_t count)
{
    char text[sizeof "18446744073709551615"];
    g_snprintf(text, sizeof text, "%" PRIu64, count);
    json_writer_raw(json, key, text);
}

/* yajl_gen_double() would follow the locale, and print 20 digits. */
void json_writer_number(JsonWriter *json, const char *key, double number, unsigned decimals)
{
    char format[sizeof "%.20f"];
    char text[DBL_MAX_10_EXP + MAX_DECIMALS + sizeof "-1."];
    g_snprintf(format, sizeof format, "%%.%uf", MIN(decimals, (unsigned)MAX_DECIMALS));
    json_writer_raw(json, key,
                    isfinite(number) ? g_ascii_formatd(text, sizeof text, format, number) : "null");
}

void json_writer_bool(JsonWriter *json, const char *key, bool value)
{
    check(yajl_gen_bool(begin_value(json, key), value));
}

void json_writer_null(JsonWriter *json, const char *key)
{
    check(yajl_gen_null(begin_value(json, key)));
}
