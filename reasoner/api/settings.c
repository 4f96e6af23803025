#include "rhopath/settings.h"

#include "engine/base/text.h"
#include "rules/language/yaml_tree.h"

enum {
    MAX_FILE_BYTES = 1 << 20
};

typedef struct {
    const char *const *keys;
    RhoSettingFunc func;
    void *user_data;
} Listener;

static bool tell_item(const Listener *listener, size_t key, const YamlNode *values, size_t item,
                      GError **error)
{
    const YamlNode *node = values->kind == YAML_TREE_TEXT ? values : values->values[item];
    g_autofree char *what = g_strdup_printf("a value of `%s`", listener->keys[key]);
    if (!yaml_tree_expect(node, YAML_TREE_TEXT, what, error))
        return false;
    g_autofree char *value = values->kind == YAML_TREE_MAP
                                 ? g_strconcat(values->keys[item]->text, "=", node->text, NULL)
                                 : g_strdup(node->text);
    g_autoptr(GError) refusal = NULL;
    return listener->func(key, item, value, listener->user_data, &refusal) ||
           YAML_TREE_FAIL(node, error, "%s", refusal ? refusal->message : "this value is refused");
}

static bool tell_all(const Listener *listener, const YamlNode *root, GError **error)
{
    if (root->kind == YAML_TREE_TEXT && !*root->text)
        return true;
    if (!yaml_tree_expect_keys(root, "the settings", listener->keys, error))
        return false;
    for (size_t key = 0; listener->keys[key]; key++) {
        const YamlNode *values = yaml_tree_get(root, listener->keys[key]);
        size_t count = !values ? 0 : values->kind == YAML_TREE_TEXT ? 1 : values->count;
        for (size_t item = 0; item < count; item++)
            if (!tell_item(listener, key, values, item, error))
                return false;
    }
    return true;
}

bool rho_settings_read(const char *path, const char *const *keys, RhoSettingFunc func,
                       void *user_data, GError **error)
{
    g_autoptr(Text) text = text_read(path, MAX_FILE_BYTES, error);
    if (!text)
        return false;
    Source source = text_source(text);
    g_autoptr(Arena) arena = arena_new();
    const YamlNode *root = yaml_tree_parse(arena, &source, error);
    return root && tell_all(&(Listener){keys, func, user_data}, root, error);
}
