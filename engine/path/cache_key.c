#include "engine/path/cache_key.h"

enum {
    MAX_KEY_BYTES = 4096
};

static bool append_path(GString *out, const Path *path);

static bool append_test(GString *out, const Test *test)
{
    bool has_key = true;
    g_string_append_c(out, (char)('a' + test->kind));
    if (test->relation) {
        g_string_append_printf(out, "@%s]", test->relation->key);
        return out->len < MAX_KEY_BYTES;
    }
    switch (test->kind) {
    case TEST_ANY:
        break;
    case TEST_TERMS:
        for (size_t i = 0; i < test->count && out->len < MAX_KEY_BYTES; i++)
            g_string_append_c(g_string_append(out, test->terms[i]), '\n');
        break;
    case TEST_KINDS:
        g_string_append_c(out, (char)('0' + test->kinds));
        break;
    case TEST_PATH:
        has_key = append_path(out, test->path);
        break;
    case TEST_NOT:
    case TEST_ALL:
        for (size_t i = 0; has_key && i < test->count; i++)
            has_key = append_test(out, test->tests[i]);
        break;
    default:
        return false;
    }
    g_string_append_c(out, ']');
    return has_key && out->len < MAX_KEY_BYTES;
}

static bool append_path(GString *out, const Path *path)
{
    g_string_append_c(out, (char)('A' + path->kind));
    if (path->kind == PATH_STEP) {
        g_string_append_c(out, (char)('0' + path->axis * 2 + path->inverse));
        return append_test(out, path->test);
    }
    for (size_t i = 0; i < path->n_parts; i++)
        if (!append_path(out, path->parts[i]))
            return false;
    g_string_append_c(out, ')');
    return true;
}

const char *path_cache_key(Arena *arena, const Path *path, const char *end)
{
    g_autoptr(GString) key = g_string_sized_new(MAX_KEY_BYTES / 8);
    if (!append_path(key, path))
        return NULL;
    g_string_append(key, end ? end : "");
    return arena_strndup(arena, key->str, key->len);
}

const char *anchored_cache_key(Arena *arena, const Path *path, const char *path_key,
                               const char *anchor, bool anchor_is_object)
{
    if (!path_key)
        return path_cache_key(arena, anchor_is_object ? path : path_inverse(arena, path), anchor);
    g_autofree char *key = g_strconcat(path_key, anchor_is_object ? ">" : "<", anchor, NULL);
    return arena_strdup(arena, key);
}
