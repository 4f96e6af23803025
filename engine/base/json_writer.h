/* A streaming JSON writer for reports and plans, on yajl_gen. Any string, number and depth of
 * nesting gives valid JSON.
 *
 * Each value takes a `key`: the member's name inside an object, and NULL elsewhere.
 *
 *     json_writer_begin_object(json, NULL);
 *     json_writer_count(json, "rows", 3);
 *     json_writer_end_object(json);            {"rows":3} */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct JsonWriter JsonWriter;

typedef enum {
    JSON_COMPACT,  /* No white space. */
    JSON_INDENTED, /* A line for each value, and a newline at the end. */
} JsonLayout;

/* Appends one JSON value to `out`, without buffering. */
JsonWriter *json_writer_new(GString *out, JsonLayout layout);
void json_writer_free(JsonWriter *json);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(JsonWriter, json_writer_free)

void json_writer_begin_object(JsonWriter *json, const char *key);
void json_writer_end_object(JsonWriter *json);
void json_writer_begin_array(JsonWriter *json, const char *key);
void json_writer_end_array(JsonWriter *json);

/* Bytes that are not UTF-8 become U+FFFD. NULL becomes null. */
void json_writer_string(JsonWriter *json, const char *key, const char *text);
void json_writer_count(JsonWriter *json, const char *key, uint64_t count);

/* With `decimals` digits, at most 20, after the point. Infinity and NaN become null. */
void json_writer_number(JsonWriter *json, const char *key, double number, unsigned decimals);
void json_writer_bool(JsonWriter *json, const char *key, bool value);
void json_writer_null(JsonWriter *json, const char *key);

/* Copies a value that is JSON already, unchecked. */
void json_writer_raw(JsonWriter *json, const char *key, const char *value);
