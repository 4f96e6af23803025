/* A YAML document as a tree whose nodes know their place, so that errors can point into the file.
 * It knows nothing of rules, and serves any file of settings. */
#pragma once

#include "engine/base/arena.h"
#include "engine/base/error.h"

typedef enum {
    YAML_TREE_TEXT,
    YAML_TREE_LIST,
    YAML_TREE_MAP,
} YamlKind;

typedef enum {
    YAML_TREE_PLAIN,
    YAML_TREE_QUOTED,
    YAML_TREE_BLOCK, /* After | or >. */
} YamlStyle;

typedef struct YamlNode {
    YamlKind kind;
    const Source *source;
    size_t begin, end; /* In the source. A text begins after its anchor and tag. */
    YamlStyle style;
    const char *text; /* Holds no NUL. */
    bool is_null;     /* A text that YAML reads as nothing, such as `~`. */
    size_t count;
    const struct YamlNode **keys; /* A map's: texts, all different. */
    const struct YamlNode **values;
} YamlNode;

/* The one document of `source`, which is UTF-8 and must outlive the tree. An alias shares the node
 * of its anchor. Empty documents do not count, and an empty file is an empty map. */
const YamlNode *yaml_tree_parse(Arena *arena, const Source *source, GError **error);

/* The value of a key; NULL if the map lacks it or the value is null. */
const YamlNode *yaml_tree_get(const YamlNode *map, const char *key);

/* Fails unless the node is of this kind. `what` names it in the message. */
bool yaml_tree_expect(const YamlNode *node, YamlKind kind, const char *what, GError **error);

/* Fails unless the node is a map with no keys but `known`, which ends in NULL. */
bool yaml_tree_expect_keys(const YamlNode *node, const char *what, const char *const *known,
                           GError **error);

/* Where in the source the byte at `offset` of a node's text was written. */
size_t yaml_tree_locate(const YamlNode *node, size_t offset);

/* Sets an error at the start of a node, and is false. */
#define YAML_TREE_FAIL(node, error, ...)                                                           \
    error_at((error), RHO_ERROR_INPUT, (node)->source, (node)->begin, __VA_ARGS__)
