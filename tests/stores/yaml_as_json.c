/* Prints a YAML file as JSON, which Python reads with no further package. */
#include "engine/base/json_writer.h"
#include "rules/language/yaml_tree.h"

#include <string.h>

static void write_node(JsonWriter *json, const char *key, const YamlNode *node)
{
    if (node->kind == YAML_TREE_TEXT) {
        json_writer_string(json, key, node->text);
        return;
    }
    bool is_map = node->kind == YAML_TREE_MAP;
    (is_map ? json_writer_begin_object : json_writer_begin_array)(json, key);
    for (size_t i = 0; i < node->count; i++)
        write_node(json, is_map ? node->keys[i]->text : NULL, node->values[i]);
    (is_map ? json_writer_end_object : json_writer_end_array)(json);
}

static void print_node(const YamlNode *node)
{
    g_autoptr(GString) out = g_string_new(NULL);
    g_autoptr(JsonWriter) json = json_writer_new(out, JSON_COMPACT);
    write_node(json, NULL, node);
    g_print("%s", out->str);
}

int main(int argc, char **argv)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Arena) arena = arena_new();
    g_autofree char *text = NULL;
    if (argc != 2 || !g_file_get_contents(argv[1], &text, NULL, &error)) {
        g_printerr("%s\n", error ? error->message : "expected the name of a file");
        return 1;
    }
    const YamlNode *root = yaml_tree_parse(arena, &(Source){argv[1], text, strlen(text)}, &error);
    if (root)
        print_node(root);
    else
        g_printerr("%s\n", error->message);
    return !root;
}
