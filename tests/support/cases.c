#include "tests/support/cases.h"

#include "engine/base/arena.h"
#include "engine/base/text.h"
#include "engine/rdf/prefixes.h"
#include "engine/rdf/vocab.h"
#include "rules/language/yaml_tree.h"
#include "tests/support/main.h"

#define EXAMPLE_NS "http://example.org/"
#define PROLOGUE                                                                                   \
    "PREFIX : <" EXAMPLE_NS "> PREFIX rdf: <" RDF_NS "> PREFIX rdfs: <" RDFS_NS ">\n"              \
    "PREFIX owl: <" OWL_NS "> PREFIX xsd: <" XSD_NS ">\n"

static const YamlNode *read_file(Arena *arena)
{
    g_autofree char *path = source_path("tests/cases.yaml");
    GError *error = NULL;
    Text *text = ARENA_OWN(arena, text_read(path, SIZE_MAX, &error), text_free);
    g_assert_no_error(error);
    Source *source = ARENA_NEW(arena, Source, 1);
    *source = text_source(text);
    const YamlNode *root = yaml_tree_parse(arena, source, &error);
    g_assert_no_error(error);
    return root;
}

size_t cases_count(void)
{
    g_autoptr(Arena) arena = arena_new();
    return yaml_tree_get(read_file(arena), "cases")->count;
}

static char *sorted_lines(GPtrArray *lines)
{
    g_ptr_array_sort(lines, text_order);
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < lines->len; i++)
        g_string_append_printf(text, "%s\n", (char *)lines->pdata[i]);
    return g_string_free(text, FALSE);
}

static const char *field(Arena *arena, const YamlNode *map, const char *key, const char *before)
{
    const YamlNode *value = yaml_tree_get(map, key);
    return value ? ARENA_OWN(arena, g_strconcat(before, value->text, NULL), g_free) : NULL;
}

Case case_read(Arena *arena, size_t index)
{
    const YamlNode *root = read_file(arena);
    const char *prefixes = yaml_tree_get(root, "prefixes")->text;
    const YamlNode *node = yaml_tree_get(root, "cases")->values[index];
    const YamlNode *rows = yaml_tree_get(node, "rows");
    g_autoptr(GPtrArray) lines = g_ptr_array_new();
    for (size_t i = 0; i < rows->count; i++)
        g_ptr_array_add(lines, (char *)rows->values[i]->text);

    const char *rules = field(arena, node, "rules", "");
    const char *dialect = field(arena, node, "dialect", "");
    Case result = {
        .name = field(arena, node, "name", ""),
        .rules = rules ? rules : "rhodf",
        .data = field(arena, node, "data", prefixes),
        .schema = field(arena, node, "schema", prefixes),
        .query = field(arena, node, "query", prefixes),
        .rows = ARENA_OWN(arena, sorted_lines(lines), g_free),
    };
    g_assert_true(rho_dialect_from_name(dialect ? dialect : "sparql", &result.dialect, NULL));
    return result;
}

static void add_text(RhoLoader *loader, RhoInto into, const char *name, const char *text)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *whole = g_strconcat(PROLOGUE, text, NULL);
    rho_loader_add_text(loader, into, name, whole, strlen(whole), &error);
    ASSERT_NO_ERROR(error);
}

RhoData *data_from_text(const char *trig, const char *schema)
{
    g_autoptr(RhoLoader) loader = rho_loader_new(NULL);
    add_text(loader, RHO_INTO_DEFAULT, "data.trig", trig);
    if (schema)
        add_text(loader, RHO_INTO_SCHEMA, "schema.ttl", schema);
    g_autoptr(GError) error = NULL;
    RhoData *data = rho_loader_finish(loader, &error);
    ASSERT_NO_ERROR(error);
    return data;
}

char *results_text(RhoResults *results)
{
    g_autoptr(Prefixes) prefixes = prefixes_new();
    prefixes_add_standard(prefixes);
    prefixes_set(prefixes, "", EXAMPLE_NS);
    g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) error = NULL;
    while (rho_results_next(results, &error)) {
        GString *line = g_string_new(NULL);
        for (size_t i = 0; i < rho_results_n_columns(results); i++) {
            const char *term = rho_results_term(results, i);
            g_string_append(line, i ? " " : "");
            if (term)
                prefixes_append_term(prefixes, line, span_of(term));
            else
                g_string_append_c(line, '-');
        }
        g_ptr_array_add(lines, g_string_free(line, FALSE));
    }
    ASSERT_NO_ERROR(error);
    return sorted_lines(lines);
}

char *answer_text(const RhoReasoner *reasoner, const char *query, const RhoQueryOptions *options)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(RhoQuery) parsed = rho_query_parse(query, &error);
    ASSERT_NO_ERROR(error);
    g_autoptr(RhoResults) results = rho_reasoner_query(reasoner, parsed, options, NULL, &error);
    ASSERT_NO_ERROR(error);
    return results_text(results);
}
