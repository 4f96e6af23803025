/* ruleset_load(): reads the keys of a rule file, and the files that it includes. yaml_tree.h parses
 * the YAML, snippet.h the SPARQL in it, and compile.h makes the clauses. */
#include "engine/base/text.h"
#include "engine/rdf/iri.h"
#include "rules/language/compile.h"

#include <stdlib.h>

enum {
    MAX_FILE_BYTES = 64 << 20,
    MAX_INCLUDE_DEPTH = 64,
};

typedef struct {
    RuleSet *set;
    GHashTable *helpers;
    size_t n_blanks;
    GHashTable *finished; /* From the identity of each file that has been read to its Prefixes. */
    GPtrArray *open;      /* The RuleFiles being read, each included by the one before. */
    GError **error;
} RuleSetReader;

typedef struct {
    const char *identity; /* A shipped set's name, or a file's real path. */
    const char *path;     /* NULL unless it is a file. */
    Source source;
    size_t line, line_offset; /* How far the lines have been counted. */
} RuleFile;

static const Prefixes *read_named(RuleSetReader *reader, const char *name, const YamlNode *include);

/* Calls `read` on each item of the list under `key`. A text counts as a list of one. */
static bool read_each(const YamlNode *root, const char *key,
                      bool (*read)(const YamlNode *item, void *data), void *data, GError **error)
{
    const YamlNode *list = yaml_tree_get(root, key);
    if (!list)
        return true;
    if (list->kind == YAML_TREE_TEXT)
        return read(list, data);
    g_autofree char *what = g_strdup_printf("`%s`", key);
    if (!yaml_tree_expect(list, YAML_TREE_LIST, what, error))
        return false;
    for (size_t i = 0; i < list->count; i++)
        if (!read(list->values[i], data))
            return false;
    return true;
}

/* One file while it is read. */
typedef struct {
    RuleSetReader *reader;
    RuleFile *file;
    Prefixes *prefixes;
    RuleScope scope;
    GHashTable *rule_names;
} FileContext;

static bool read_include(const YamlNode *name, void *data)
{
    FileContext *context = data;
    if (!yaml_tree_expect(name, YAML_TREE_TEXT, "an included set", context->reader->error))
        return false;
    g_autofree char *folder = context->file->path ? g_path_get_dirname(context->file->path) : NULL;
    bool beside = folder && !g_str_equal(folder, ".") && !g_path_is_absolute(name->text) &&
                  !ruleset_shipped_text(name->text);
    g_autofree char *path = g_build_filename(beside ? folder : "", name->text, NULL);
    const Prefixes *prefixes = read_named(context->reader, path, name);
    prefixes_merge(context->prefixes, prefixes);
    return prefixes;
}

static bool read_prefix(Prefixes *prefixes, const YamlNode *name, const YamlNode *value,
                        GError **error)
{
    if (!yaml_tree_expect(value, YAML_TREE_TEXT, "a namespace", error))
        return false;
    if (strpbrk(name->text, ": \t\n"))
        return YAML_TREE_FAIL(name, error,
                              "write a prefix with no colon or space, as in `ex: IRI`");
    Span iri = span_of(value->text);
    if (iri.length >= 2 && iri.data[0] == '<' && iri.data[iri.length - 1] == '>')
        iri = (Span){iri.data + 1, iri.length - 2};
    if (!iri_is_absolute(iri) || !iri_is_writable(iri))
        return YAML_TREE_FAIL(value, error,
                              "a namespace must be an absolute IRI, such as http://example.org/");
    g_autofree char *text = g_strndup(iri.data, iri.length);
    prefixes_set(prefixes, name->text, text);
    return true;
}

static bool read_prefixes(const YamlNode *map, Prefixes *prefixes, GError **error)
{
    if (map && !yaml_tree_expect(map, YAML_TREE_MAP, "`prefixes`", error))
        return false;
    for (size_t i = 0; map && i < map->count; i++)
        if (!read_prefix(prefixes, map->keys[i], map->values[i], error))
            return false;
    return true;
}

static bool read_helper(const YamlNode *name, void *data)
{
    FileContext *context = data;
    return compile_helper(&context->scope, name, context->reader->error);
}

static bool read_axioms(const YamlNode *triples, void *data)
{
    FileContext *context = data;
    return compile_axioms(&context->scope, triples, context->reader->error);
}

/* Leaves `text` as it is if the map lacks the key. */
static bool read_text(RuleSetReader *reader, const YamlNode *map, const char *key,
                      const char **text)
{
    const YamlNode *node = yaml_tree_get(map, key);
    g_autofree char *what = g_strdup_printf("`%s`", key);
    if (node && !yaml_tree_expect(node, YAML_TREE_TEXT, what, reader->error))
        return false;
    if (node)
        *text = g_strstrip(arena_strdup(reader->set->arena, node->text));
    return true;
}

static const char *place_of(FileContext *context, const YamlNode *node)
{
    RuleFile *file = context->file;
    for (; file->line_offset < node->begin; file->line_offset++)
        file->line += file->source.text[file->line_offset] == '\n';
    g_autofree char *place = g_strdup_printf("%s:%zu", file->source.name, file->line + 1);
    return arena_strdup(context->reader->set->arena, place);
}

static bool read_rule(const YamlNode *rule, void *data)
{
    static const char *const keys[] = {"name", "description", "if", "then", "new", NULL};
    FileContext *context = data;
    GError **error = context->reader->error;
    Clause origin = {.place = place_of(context, rule)};
    origin.rule = origin.place;
    const char *description = NULL;
    if (!yaml_tree_expect_keys(rule, "a rule", keys, error) ||
        !read_text(context->reader, rule, "name", &origin.rule) ||
        !read_text(context->reader, rule, "description", &description))
        return false;
    const YamlNode *name = yaml_tree_get(rule, "name");
    if (name && !g_hash_table_add(context->rule_names, (char *)origin.rule))
        return YAML_TREE_FAIL(name, error, "another rule of this file is named `%s`", origin.rule);
    const YamlNode *body = yaml_tree_get(rule, "if");
    const YamlNode *head = yaml_tree_get(rule, "then");
    if (!body || !head)
        return YAML_TREE_FAIL(rule, error, "this rule needs %s", body ? "a `then`" : "an `if`");
    return compile_rule(&context->scope, &origin, body, head, yaml_tree_get(rule, "new"), error);
}

/* The set takes its name from the outermost file, which is the last to get here. */
static bool read_title(RuleSetReader *reader, const RuleFile *file, const YamlNode *root)
{
    RuleSet *set = reader->set;
    set->name = arena_strdup(set->arena, file->source.name);
    set->description = "";
    return read_text(reader, root, "name", &set->name) &&
           read_text(reader, root, "description", &set->description);
}

/* A file's own prefixes win over those of the sets that it includes. */
static bool read_keys(FileContext *context, const YamlNode *root)
{
    static const char *const keys[] = {"name",    "description", "include", "prefixes",
                                       "helpers", "axioms",      "rules",   NULL};
    GError **error = context->reader->error;
    if (!yaml_tree_expect_keys(root, "a rule set", keys, error) ||
        !read_prefixes(yaml_tree_get(root, "prefixes"), context->prefixes, error) ||
        !read_each(root, "include", read_include, context, error))
        return false;
    prefixes_add_standard(context->prefixes);
    return read_title(context->reader, context->file, root) &&
           read_each(root, "helpers", read_helper, context, error) &&
           read_each(root, "axioms", read_axioms, context, error) &&
           read_each(root, "rules", read_rule, context, error);
}

/* Returns the prefixes that the file can use, which the reader owns. */
static const Prefixes *read_file(RuleSetReader *reader, RuleFile *file)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Prefixes) prefixes = prefixes_new();
    g_autoptr(GHashTable) rule_names = g_hash_table_new(g_str_hash, g_str_equal);
    g_autofree char *base = file->path ? iri_of_file(file->path) : NULL;
    RuleScope scope = {.set = reader->set,
                       .options = {DIALECT_SPARQL, base, prefixes},
                       .helpers = reader->helpers,
                       .n_blanks = &reader->n_blanks};

    const YamlNode *root = yaml_tree_parse(arena, &file->source, reader->error);
    g_ptr_array_add(reader->open, file);
    FileContext context = {.reader = reader,
                           .file = file,
                           .prefixes = prefixes,
                           .scope = scope,
                           .rule_names = rule_names};
    bool ok = root && read_keys(&context, root);
    g_ptr_array_remove_index(reader->open, reader->open->len - 1);
    if (!ok)
        return NULL;
    g_hash_table_insert(reader->finished, g_strdup(file->identity), prefixes);
    return g_steal_pointer(&prefixes);
}

static bool check_include(const RuleSetReader *reader, const RuleFile *file,
                          const YamlNode *include)
{
    g_autoptr(GString) cycle = g_string_new(NULL);
    for (size_t i = 0; i < reader->open->len; i++) {
        const RuleFile *outer = reader->open->pdata[i];
        if (cycle->len || g_str_equal(outer->identity, file->identity))
            g_string_append_printf(cycle, "%s includes ", outer->source.name);
    }
    if (cycle->len)
        return YAML_TREE_FAIL(include, reader->error, "the includes form a cycle: %s%s", cycle->str,
                              file->source.name);
    return reader->open->len < MAX_INCLUDE_DEPTH ||
           error_at(reader->error, RHO_ERROR_LIMIT, include->source, include->begin,
                    "includes are nested more than %d deep", MAX_INCLUDE_DEPTH);
}

static void fail_unknown(const RuleSetReader *reader, const char *name, const YamlNode *include)
{
    g_autoptr(GString) message = g_string_new(NULL);
    g_string_printf(message, "there is no rule file `%s`, and the shipped sets are ", name);
    for (size_t i = 0; ruleset_shipped_name(i); i++)
        g_string_append_printf(message, "%s%s", i ? ", " : "", ruleset_shipped_name(i));
    if (include)
        YAML_TREE_FAIL(include, reader->error, "%s", message->str);
    else
        error_set(reader->error, RHO_ERROR_INPUT, "%s", message->str);
}

/* Reads a shipped set or a file, unless that is done. `include` is the include that asks for it. */
static const Prefixes *read_named(RuleSetReader *reader, const char *name, const YamlNode *include)
{
    const char *shipped = ruleset_shipped_text(name);
    if (!shipped && !g_file_test(name, G_FILE_TEST_EXISTS)) {
        fail_unknown(reader, name, include);
        return NULL;
    }
    g_autofree char *real_path = shipped ? NULL : realpath(name, NULL);
    RuleFile file = {real_path ? real_path : name, shipped ? NULL : name, {name}};
    const Prefixes *known = g_hash_table_lookup(reader->finished, file.identity);
    if (known || (include && !check_include(reader, &file, include)))
        return known;

    g_autoptr(Text) text = shipped ? NULL : text_read(name, MAX_FILE_BYTES, reader->error);
    if (!shipped && !text)
        return NULL;
    file.source = text ? text_source(text)
                       : (Source){.name = name, .text = shipped, .length = strlen(shipped)};
    return read_file(reader, &file);
}

/* Sets that include each other's rules would otherwise do the work twice. */
static void drop_repeated_clauses(RuleSet *set)
{
    g_autoptr(GHashTable) shapes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    guint kept = 0;
    for (size_t i = 0; i < set->clauses->len; i++)
        if (g_hash_table_add(shapes, clause_shape(ruleset_clause(set, i))))
            g_array_index(set->clauses, Clause, kept++) = *ruleset_clause(set, i);
    g_array_set_size(set->clauses, kept);
}

/* Reads `source`, or if that is NULL the set called `name`. */
static RuleSet *read_set(const char *name, const Source *source, GError **error)
{
    g_autoptr(RuleSet) set = ruleset_new();
    g_autoptr(GHashTable) helpers = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) finished =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)prefixes_free);
    g_autoptr(GPtrArray) open = g_ptr_array_new();
    RuleSetReader reader = {
        .set = set, .helpers = helpers, .finished = finished, .open = open, .error = error};
    const Prefixes *prefixes = source ? read_file(&reader, &(RuleFile){"", NULL, *source})
                                      : read_named(&reader, name, NULL);
    if (!prefixes)
        return NULL;
    for (size_t i = 0; i < prefixes_count(prefixes); i++)
        prefixes_set(set->prefixes, prefixes_name(prefixes, i), prefixes_iri(prefixes, i));
    drop_repeated_clauses(set);
    return g_steal_pointer(&set);
}

RuleSet *ruleset_load(const char *name, GError **error)
{
    return g_str_equal(name, "none") ? ruleset_new() : read_set(name, NULL, error);
}

RuleSet *ruleset_parse(const Source *source, GError **error)
{
    g_autoptr(Text) text =
        text_from_memory(source->name, source->text, source->length, MAX_FILE_BYTES, error);
    if (!text)
        return NULL;
    Source clean = text_source(text);
    return read_set(NULL, &clean, error);
}
