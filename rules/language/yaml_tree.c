#include "rules/language/yaml_tree.h"

#include <string.h>
#include <yaml.h>

enum {
    MAX_DEPTH = 32
};

#define QUOTING_HINT "put the text in quotes, or on the lines after a `|`"
#define BYTE_ORDER_MARK "\uFEFF"

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(yaml_event_t, yaml_event_delete)

typedef struct {
    yaml_parser_t parser;
    Arena *arena;
    const Source *source;
    GHashTable *anchors;
    size_t characters; /* The last position converted, as libyaml counts it. */
    size_t bytes;      /* The same position as a byte offset. */
    GError **error;
} YamlBuilder;

static void builder_clear(YamlBuilder *builder)
{
    yaml_parser_delete(&builder->parser);
    g_hash_table_unref(builder->anchors);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(YamlBuilder, builder_clear)

/* A mark counts characters, though the offset of a reader's error counts bytes. */
static size_t offset_of(YamlBuilder *builder, yaml_mark_t mark)
{
    const char *text = builder->source->text;
    const char *at = text + builder->bytes;
    for (; builder->characters > mark.index; builder->characters--)
        at = g_utf8_prev_char(at);
    for (; builder->characters < mark.index && at < text + builder->source->length;
         builder->characters++)
        at = g_utf8_next_char(at);
    return builder->bytes = (size_t)(at - text);
}

/* What people most likely meant, by the character at which libyaml stopped. */
static const char *hint_for(const YamlBuilder *builder, size_t offset)
{
    if (g_strstr_len(builder->source->text, (gssize)offset, ":\u00A0"))
        return "; a colon above is followed by a no-break space, which YAML takes for a letter";
    switch (offset < builder->source->length ? builder->source->text[offset] : '\0') {
    case ':':
        return "; YAML takes `: ` for the end of a key, so " QUOTING_HINT;
    case '?':
        return "; YAML can take a `?` for the start of a key, so " QUOTING_HINT;
    case '`':
        return "; take out Markdown's lines of backticks";
    case '\t':
        return "; indent with spaces, not tabs";
    default:
        return "; check the indentation, and if this is part of a text, " QUOTING_HINT;
    }
}

/* A quote or a bracket that is never closed shows only later, so the context is named too. */
static bool report_syntax(YamlBuilder *builder)
{
    const yaml_parser_t *parser = &builder->parser;
    g_autoptr(GString) problem = g_string_new(parser->problem);
    if (parser->context && parser->context_mark.line != parser->problem_mark.line)
        g_string_append_printf(problem, " %s that starts on line %zu", parser->context,
                               parser->context_mark.line + 1);
    size_t offset = offset_of(builder, parser->problem_mark);
    return error_at(builder->error, RHO_ERROR_INPUT, builder->source, offset, "bad YAML: %s%s",
                    problem->str, hint_for(builder, offset));
}

static bool next_event(YamlBuilder *builder, yaml_event_t *event)
{
    yaml_parser_t *parser = &builder->parser;
    if (yaml_parser_parse(parser, event))
        return true;
    if (parser->error == YAML_READER_ERROR)
        return error_at(builder->error, RHO_ERROR_INPUT, builder->source, parser->problem_offset,
                        "bad YAML: %s", parser->problem);
    if (parser->error == YAML_SCANNER_ERROR || parser->error == YAML_PARSER_ERROR)
        return report_syntax(builder);
    return error_set(builder->error, RHO_ERROR_LIMIT, "%s: out of memory", builder->source->name);
}

static const YamlNode *build_node(YamlBuilder *builder, const yaml_event_t *event, unsigned depth);

static bool check_key(const YamlNode *key, GHashTable *seen, GError **error)
{
    if (key->kind != YAML_TREE_TEXT)
        return YAML_TREE_FAIL(key, error, "a key must be a word; if this is a text, " QUOTING_HINT);
    if (!g_hash_table_add(seen, (char *)key->text))
        return YAML_TREE_FAIL(key, error, "the key `%s` is given twice", key->text);
    return true;
}

static bool build_collection(YamlBuilder *builder, YamlNode *node, unsigned depth)
{
    if (depth == MAX_DEPTH)
        return error_at(builder->error, RHO_ERROR_LIMIT, node->source, node->begin,
                        "lists and maps are nested more than %d deep", MAX_DEPTH);
    g_autoptr(GPtrArray) keys = g_ptr_array_new();
    g_autoptr(GPtrArray) values = g_ptr_array_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (;;) {
        g_auto(yaml_event_t) event = {0};
        if (!next_event(builder, &event))
            return false;
        if (event.type == YAML_SEQUENCE_END_EVENT || event.type == YAML_MAPPING_END_EVENT)
            break;
        const YamlNode *item = build_node(builder, &event, depth + 1);
        bool is_key = node->kind == YAML_TREE_MAP && keys->len == values->len;
        if (!item || (is_key && !check_key(item, seen, builder->error)))
            return false;
        g_ptr_array_add(is_key ? keys : values, (YamlNode *)item);
    }
    node->count = values->len;
    node->keys = arena_copy(builder->arena, keys->pdata, keys->len * sizeof(void *));
    node->values = arena_copy(builder->arena, values->pdata, values->len * sizeof(void *));
    return true;
}

static bool means_null(const yaml_event_t *scalar)
{
    static const char *const spellings[] = {"", "~", "null", "Null", "NULL", NULL};
    return scalar->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
           g_strcmp0((const char *)scalar->data.scalar.tag, YAML_STR_TAG) != 0 &&
           g_strv_contains(spellings, (const char *)scalar->data.scalar.value);
}

/* An event starts at its anchor or tag, and comments may come between those and the text. */
static void skip_properties(YamlNode *node)
{
    const char *text = node->source->text;
    size_t at = node->begin;
    while (at < node->end && strchr("&!# \t\r\n", text[at])) {
        const char *stops = text[at] == '#' ? "\r\n" : " \t\r\n";
        while (at < node->end && !strchr(stops, text[at++]))
            continue;
    }
    node->begin = at;
}

static bool build_text(YamlBuilder *builder, YamlNode *node, const yaml_event_t *event)
{
    const char *value = (const char *)event->data.scalar.value;
    yaml_scalar_style_t style = event->data.scalar.style;
    if (event->data.scalar.tag && !g_str_has_prefix((char *)event->data.scalar.tag, "tag:yaml.org"))
        return YAML_TREE_FAIL(node, builder->error,
                              "YAML takes a leading `!` for a tag, so " QUOTING_HINT);
    skip_properties(node);
    if (strlen(value) != event->data.scalar.length)
        return YAML_TREE_FAIL(node, builder->error, "a text cannot hold the character NUL");
    node->text = arena_strdup(builder->arena, value);
    node->is_null = means_null(event);
    if (style == YAML_LITERAL_SCALAR_STYLE || style == YAML_FOLDED_SCALAR_STYLE)
        node->style = YAML_TREE_BLOCK;
    else if (style != YAML_PLAIN_SCALAR_STYLE)
        node->style = YAML_TREE_QUOTED;
    return true;
}

static const YamlNode *follow_alias(YamlBuilder *builder, const YamlNode *alias, const char *anchor)
{
    const YamlNode *node = g_hash_table_lookup(builder->anchors, anchor);
    if (!node)
        YAML_TREE_FAIL(alias, builder->error, "no anchor `&%s` comes before this alias", anchor);
    return node;
}

static const YamlNode *build_node(YamlBuilder *builder, const yaml_event_t *event, unsigned depth)
{
    YamlNode *node = ARENA_NEW(builder->arena, YamlNode, 1);
    node->source = builder->source;
    node->begin = offset_of(builder, event->start_mark);
    node->end = offset_of(builder, event->end_mark);
    if (event->type == YAML_ALIAS_EVENT)
        return follow_alias(builder, node, (const char *)event->data.alias.anchor);

    const yaml_char_t *anchor = event->data.scalar.anchor;
    if (event->type == YAML_SEQUENCE_START_EVENT) {
        node->kind = YAML_TREE_LIST;
        anchor = event->data.sequence_start.anchor;
    } else if (event->type == YAML_MAPPING_START_EVENT) {
        node->kind = YAML_TREE_MAP;
        anchor = event->data.mapping_start.anchor;
    }
    if (node->kind == YAML_TREE_TEXT ? !build_text(builder, node, event)
                                     : !build_collection(builder, node, depth))
        return NULL;
    if (anchor)
        g_hash_table_insert(builder->anchors, g_strdup((const char *)anchor), node);
    return node;
}

static bool is_boundary(const yaml_event_t *event)
{
    return event->type == YAML_STREAM_START_EVENT || event->type == YAML_DOCUMENT_START_EVENT ||
           event->type == YAML_DOCUMENT_END_EVENT;
}

/* For a `---` with nothing after it, libyaml makes up a scalar of no width. */
static bool is_implicit_scalar(const yaml_event_t *event)
{
    return event->type == YAML_SCALAR_EVENT && event->start_mark.index == event->end_mark.index;
}

static const YamlNode *build_document(YamlBuilder *builder)
{
    const YamlNode *root = NULL;
    for (size_t start = 0;;) {
        g_auto(yaml_event_t) event = {0};
        if (!next_event(builder, &event))
            return NULL;
        if (event.type == YAML_STREAM_END_EVENT)
            break;
        if (event.type == YAML_DOCUMENT_START_EVENT)
            start = offset_of(builder, event.start_mark);
        if (is_boundary(&event) || is_implicit_scalar(&event))
            continue;
        if (root) {
            error_at(builder->error, RHO_ERROR_INPUT, builder->source, start,
                     "expected one YAML document, not two");
            return NULL;
        }
        if (!(root = build_node(builder, &event, 0)))
            return NULL;
    }
    YamlNode empty = {.kind = YAML_TREE_MAP, .source = builder->source, .text = ""};
    return root ? root : arena_copy(builder->arena, &empty, sizeof empty);
}

const YamlNode *yaml_tree_parse(Arena *arena, const Source *source, GError **error)
{
    g_auto(YamlBuilder) builder = {
        .arena = arena,
        .source = source,
        .anchors = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .error = error,
    };
    if (!yaml_parser_initialize(&builder.parser)) {
        error_set(error, RHO_ERROR_LIMIT, "%s: out of memory", source->name);
        return NULL;
    }
    /* libyaml passes a byte-order mark without counting it. */
    size_t mark = strlen(BYTE_ORDER_MARK);
    if (source->length >= mark && memcmp(source->text, BYTE_ORDER_MARK, mark) == 0)
        builder.bytes = mark;
    yaml_parser_set_input_string(&builder.parser, (const yaml_char_t *)source->text,
                                 source->length);
    return build_document(&builder);
}

const YamlNode *yaml_tree_get(const YamlNode *map, const char *key)
{
    for (size_t i = 0; i < map->count; i++)
        if (g_str_equal(map->keys[i]->text, key))
            return map->values[i]->is_null ? NULL : map->values[i];
    return NULL;
}

bool yaml_tree_expect(const YamlNode *node, YamlKind kind, const char *what, GError **error)
{
    static const char *const kinds[] = {"a text", "a list", "a map of `key: value`"};
    if (node->kind == kind)
        return true;
    return YAML_TREE_FAIL(node, error, "%s must be %s, but YAML reads %s here%s", what, kinds[kind],
                          node->is_null ? "nothing" : kinds[node->kind],
                          kind == YAML_TREE_TEXT ? "; " QUOTING_HINT : "");
}

bool yaml_tree_expect_keys(const YamlNode *node, const char *what, const char *const *known,
                           GError **error)
{
    if (!yaml_tree_expect(node, YAML_TREE_MAP, what, error))
        return false;
    for (size_t i = 0; i < node->count; i++) {
        const YamlNode *key = node->keys[i];
        if (g_strv_contains(known, key->text))
            continue;
        g_autofree char *choices = g_strjoinv(", ", (char **)known);
        bool stray =
            strpbrk(key->text, " :?<") || key->source->text[key->begin - !!key->begin] == '?';
        return YAML_TREE_FAIL(key, error, "unknown key `%s` in %s; expected one of %s%s", key->text,
                              what, choices,
                              stray ? "; if it is part of a text, " QUOTING_HINT : "");
    }
    return true;
}

/* Skips the source form of one character, in a scalar whose quote is `opening`. Sets `blank` if it
 * stands for white space or for nothing. */
static const char *skip_written(const char *at, char opening, bool *blank)
{
    *blank = g_ascii_isspace(*at);
    if (opening == '\'' && *at == '\'')
        return at + 2;
    if (opening != '"' || *at != '\\')
        return g_utf8_next_char(at);
    *blank = g_ascii_isspace(at[1]) || strchr("tnrf", at[1]);
    return at + (at[1] == 'x' ? 4 : at[1] == 'u' ? 6 : at[1] == 'U' ? 10 : 2);
}

/* Indentation and folding change only white space, so the other characters can be counted off. */
size_t yaml_tree_locate(const YamlNode *node, size_t offset)
{
    const char *text = node->source->text;
    const char *at = text + node->begin;
    const char *end = text + node->end - (node->style == YAML_TREE_QUOTED);
    char opening = node->style == YAML_TREE_QUOTED ? *at++ : '\0';
    while (node->style == YAML_TREE_BLOCK && at < end && *at != '\n')
        at++;

    size_t before = 0;
    for (const char *c = node->text; *c && c < node->text + offset; c = g_utf8_next_char(c))
        before += !g_ascii_isspace(*c);
    const char *after_last = at;
    while (at < end) {
        bool blank;
        const char *next = skip_written(at, opening, &blank);
        if (!blank && before-- == 0)
            return (size_t)(at - text);
        after_last = blank ? after_last : next;
        at = next;
    }
    return (size_t)(MIN(after_last, end) - text);
}
