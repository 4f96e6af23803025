#include "engine/base/json_writer.h"

#include "tests/support/main.h"

#include <float.h>
#include <math.h>

START_TEST(every_value_gives_valid_json)
{
    g_autoptr(GString) out = g_string_new(NULL);
    g_autoptr(JsonWriter) json = json_writer_new(out, JSON_COMPACT);
    json_writer_begin_object(json, NULL);
    json_writer_string(json, "\xFF", "a\"\\\n\x01\xC3\xA9\xC3");
    json_writer_begin_array(json, "list");
    json_writer_count(json, NULL, UINT64_MAX);
    json_writer_number(json, NULL, 1.5, 3);
    json_writer_number(json, NULL, INFINITY, 0);
    json_writer_number(json, NULL, NAN, 0);
    json_writer_string(json, NULL, NULL);
    json_writer_bool(json, NULL, true);
    json_writer_end_array(json);
    json_writer_raw(json, "raw", "[{}]");
    json_writer_end_object(json);
    ck_assert_str_eq(out->str,
                     "{\"\xEF\xBF\xBD\":\"a\\\"\\\\\\n\\u0001\xC3\xA9\xEF\xBF\xBD\",\"list\":"
                     "[18446744073709551615,1.500,null,null,null,true],\"raw\":[{}]}");
}
END_TEST

START_TEST(the_longest_number_is_whole)
{
    g_autoptr(GString) out = g_string_new(NULL);
    g_autoptr(JsonWriter) json = json_writer_new(out, JSON_COMPACT);
    json_writer_number(json, NULL, -DBL_MAX, 20);
    g_autofree char *expected = g_strdup_printf("%.20f", -DBL_MAX);
    ck_assert_str_eq(out->str, expected);
}
END_TEST

START_TEST(nesting_has_no_limit)
{
    g_autoptr(GString) out = g_string_new(NULL);
    g_autoptr(GString) expected = g_string_new(NULL);
    g_autoptr(JsonWriter) json = json_writer_new(out, JSON_COMPACT);
    for (int i = 0; i < 200; i++) {
        json_writer_begin_object(json, NULL);
        json_writer_begin_array(json, "a");
        json_writer_count(json, NULL, 1);
        g_string_append(expected, i ? ",{\"a\":[1" : "{\"a\":[1");
    }
    for (int i = 0; i < 200; i++) {
        json_writer_end_array(json);
        json_writer_null(json, "b");
        json_writer_end_object(json);
        g_string_append(expected, "],\"b\":null}");
    }
    ck_assert_str_eq(out->str, expected->str);
}
END_TEST

START_TEST(the_indented_layout_has_a_line_for_each_value)
{
    g_autoptr(GString) out = g_string_new(NULL);
    g_autoptr(JsonWriter) json = json_writer_new(out, JSON_INDENTED);
    json_writer_begin_object(json, NULL);
    json_writer_count(json, "rows", 3);
    json_writer_end_object(json);
    ck_assert_str_eq(out->str, "{\n  \"rows\": 3\n}\n");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_value_gives_valid_json);
    tcase_add_test(tests, the_longest_number_is_whole);
    tcase_add_test(tests, nesting_has_no_limit);
    tcase_add_test(tests, the_indented_layout_has_a_line_for_each_value);
}
