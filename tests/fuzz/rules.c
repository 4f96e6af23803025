/* Rule files. */
#include "engine/base/text.h"
#include "rules/language/ruleset.h"
#include "rules/language/yaml_tree.h"
#include "tests/fuzz/targets.h"

static bool names_a_file(const YamlNode *node)
{
    return node->kind == YAML_TREE_TEXT && !ruleset_shipped_text(node->text);
}

/* The fuzzer must not choose files of the machine to read. */
static bool includes_a_file(Span input)
{
    g_autoptr(Text) text = text_from_memory("input", input.data, input.length, G_MAXINT, NULL);
    if (!text)
        return false;
    g_autoptr(Arena) arena = arena_new();
    Source source = text_source(text);
    const YamlNode *root = yaml_tree_parse(arena, &source, NULL);
    const YamlNode *list =
        root && root->kind == YAML_TREE_MAP ? yaml_tree_get(root, "include") : NULL;
    for (size_t i = 0; list && i < list->count; i++)
        if (names_a_file(list->values[i]))
            return true;
    return list && names_a_file(list);
}

bool fuzz_rules(Span input)
{
    if (includes_a_file(input))
        return false;
    g_autoptr(GError) error = NULL;
    g_autoptr(RuleSet) set = ruleset_parse(&(Source){"input", input.data, input.length}, &error);
    if (!check_outcome(set != NULL, error))
        return false;
    g_free(ruleset_fingerprint(set));
    return true;
}
