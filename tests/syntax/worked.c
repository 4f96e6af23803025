/* The cases of worked.yaml: by both strategies, under other rule sets, and printed. */
#include "engine/base/arena.h"
#include "engine/base/text.h"
#include "reasoner/core/query.h"
#include "rules/language/yaml_tree.h"
#include "tests/syntax/fixture.h"

#include <stdlib.h>

static const char *read_text(Arena *arena, const char *relative, Source *source)
{
    g_autofree char *path = source_path(relative);
    g_autoptr(GError) error = NULL;
    Text *text = ARENA_OWN(arena, text_read(path, SIZE_MAX, &error), text_free);
    ASSERT_NO_ERROR(error);
    *source = text_source(text);
    return text->data;
}

static const YamlNode *read_cases(Arena *arena, RhoDialect dialect)
{
    Source *source = ARENA_NEW(arena, Source, 1);
    read_text(arena, "tests/syntax/worked.yaml", source);
    g_autoptr(GError) error = NULL;
    const YamlNode *root = yaml_tree_parse(arena, source, &error);
    ASSERT_NO_ERROR(error);
    return yaml_tree_get(root, dialect_name(dialect_of(dialect)));
}

static const char *field(const YamlNode *map, const char *key, const char *otherwise)
{
    const YamlNode *value = yaml_tree_get(map, key);
    return value ? value->text : otherwise;
}

static char *expected_rows(const YamlNode *rows)
{
    g_auto(GStrv) lines =
        rows->count ? g_new0(char *, rows->count + 1) : g_strsplit(rows->text, " ", 0);
    for (size_t i = 0; i < rows->count; i++)
        lines[i] = g_strdup(rows->values[i]->text);
    qsort(lines, g_strv_length(lines), sizeof *lines, text_order);
    g_autofree char *joined = g_strjoinv("\n", lines);
    return g_strconcat(joined, "\n", NULL);
}

START_TEST(gives_its_rows)
{
    g_autoptr(Arena) arena = arena_new();
    RhoDialect dialect = (RhoDialect)_i;
    const char *travel = read_text(arena, "examples/paths/travel.ttl", &(Source){0});
    const YamlNode *cases = read_cases(arena, dialect);
    for (size_t i = 0; i < cases->count; i++) {
        const YamlNode *given = cases->values[i];
        g_autoptr(Fixture) fixture =
            fixture_new(field(given, "data", travel), field(given, "rules", "rhodf"));
        g_autofree char *rows = expected_rows(yaml_tree_get(given, "rows"));
        check_rows(fixture, dialect, field(given, "query", NULL), rows);
        PrintCounts counts = {0};
        check_printed(fixture, dialect, field(given, "query", NULL), rows, &counts);
        ck_assert_int_eq(counts.translated[dialect], !yaml_tree_get(given, "unprintable"));
    }
}
END_TEST

START_TEST(strategies_agree_under_larger_rule_sets)
{
    static const char *const RULES[] = {"rdfs", "rdfs-plus", "owl-rl"};
    g_autoptr(Arena) arena = arena_new();
    RhoDialect dialect = (RhoDialect)_i;
    const char *travel = read_text(arena, "examples/paths/travel.ttl", &(Source){0});
    const YamlNode *cases = read_cases(arena, dialect);
    for (size_t r = 0; r < G_N_ELEMENTS(RULES); r++) {
        g_autoptr(Fixture) fixture = fixture_new(travel, RULES[r]);
        for (size_t i = 0; i < cases->count; i++) {
            const char *query = field(cases->values[i], "query", NULL);
            g_autofree char *rows = rows_of(fixture->closing, dialect, query, false);
            check_rows(fixture, dialect, query, rows);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, gives_its_rows, RHO_DIALECT_PSPARQL, N_DIALECTS);
    tcase_add_loop_test(tests, strategies_agree_under_larger_rule_sets, RHO_DIALECT_PSPARQL,
                        N_DIALECTS);
}
