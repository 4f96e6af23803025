/* Writes JSON with yajl_gen, into a string. */
#pragma once

#include <glib.h>
#include <yajl/yajl_gen.h>

yajl_gen json_new(void);

/* Frees the generator, and returns its text. */
char *json_finish(yajl_gen json);

/* A key or a value, in UTF-8. NULL is written as null. */
void json_string(yajl_gen json, const char *text);

/* A key and its value. */
void json_string_member(yajl_gen json, const char *key, const char *text);
void json_count_member(yajl_gen json, const char *key, guint64 count);
