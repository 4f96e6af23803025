/* Prints a YAML file as JSON, which Python reads with no further package. */
#include "reasoner/core/json.h"
#include "rules/language/yaml_tree.h"

#include <string.h>

static void print_node(const YamlNode *node)
{
    if (node->kind == YAML_TREE_TEXT) {
        g_autofree char *quoted = json_quote(node->text);
        g_print("%s", quoted);
        return;
    }
    bool is_map = node->kind == YAML_TREE_MAP;
    g_print(is_map ? "{" : "[");
    for (size_t i = 0; i < node->count; i++) {
        g_print("%s", i ? "," : "");
        if (is_map) {
            print_node(node->keys[i]);
            g_print(":");
        }
        print_node(node->values[i]);
    }
    g_print(is_map ? "}" : "]");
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
