/* Reads the SPARQL 1.1 Query Results JSON Format:
 *
 *     { "results": { "bindings": [ { "x": { "type": "uri", "value": "..." } } ] } } */
#include "reasoner/remote/table.h"

#include <yajl/yajl_parse.h>

typedef enum {
    OUTSIDE,
    IN_DOCUMENT,
    IN_RESULTS,
    IN_BINDINGS,
    IN_ROW,
    IN_VALUE,
    IN_TRIPLE, /* The value of a triple term, whose members are IN_VALUE again. */
} JsonLevel;

typedef enum {
    KEY_OTHER,
    KEY_RESULTS,
    KEY_BOOLEAN,
    KEY_FAILURE,
    KEY_BINDINGS,
    KEY_TYPE,
    KEY_VALUE,
    KEY_LANGUAGE,
    KEY_DATATYPE,
    KEY_DIRECTION,
    KEY_SUBJECT,
    KEY_PREDICATE,
    KEY_OBJECT,
} JsonKey;

#define NAME(text)                                                                                 \
    {                                                                                              \
        text, sizeof(text) - 1                                                                     \
    }

static const struct {
    JsonLevel level;
    JsonKey key;
    Span name;
} KEYS[] = {
    {IN_VALUE, KEY_TYPE, NAME("type")},
    {IN_VALUE, KEY_VALUE, NAME("value")},
    {IN_VALUE, KEY_DATATYPE, NAME("datatype")},
    {IN_VALUE, KEY_LANGUAGE, NAME("xml:lang")},
    {IN_VALUE, KEY_DIRECTION, NAME("its:dir")},
    {IN_TRIPLE, KEY_SUBJECT, NAME("subject")},
    {IN_TRIPLE, KEY_PREDICATE, NAME("predicate")},
    {IN_TRIPLE, KEY_OBJECT, NAME("object")},
    {IN_DOCUMENT, KEY_RESULTS, NAME("results")},
    {IN_DOCUMENT, KEY_BOOLEAN, NAME("boolean")},
    {IN_DOCUMENT, KEY_FAILURE, NAME("exception")},
    {IN_DOCUMENT, KEY_FAILURE, NAME("error")},
    {IN_RESULTS, KEY_BINDINGS, NAME("bindings")},
};

typedef struct {
    RowBuilder *builder;
    yajl_handle handle;
    JsonLevel level;
    size_t skipping; /* How deep it is inside a member that does not matter. */
    JsonKey key;
    bool has_value;
} JsonParser;

static int on_key(void *state, const unsigned char *text, size_t length)
{
    JsonParser *parser = state;
    Span name = {(const char *)text, length};
    parser->key = KEY_OTHER;
    if (parser->skipping)
        return true;
    if (parser->level == IN_ROW)
        row_builder_begin_value(parser->builder, name);
    for (size_t i = 0; parser->level != IN_ROW && !parser->key && i < G_N_ELEMENTS(KEYS); i++)
        if (KEYS[i].level == parser->level && span_equal(KEYS[i].name, name))
            parser->key = KEYS[i].key;
    if (parser->key == KEY_FAILURE)
        parser->builder->fault = "a report of an error in place of a whole answer";
    return parser->key != KEY_FAILURE;
}

/* Whether a value that is not an object has no place here. */
static bool needs_object(const JsonParser *parser)
{
    return !parser->skipping &&
           (parser->level == OUTSIDE || parser->level == IN_BINDINGS || parser->level == IN_ROW);
}

static int on_string(void *state, const unsigned char *text, size_t length)
{
    JsonParser *parser = state;
    RowBuilder *builder = parser->builder;
    Span string = {(const char *)text, length};
    if (parser->key == KEY_TYPE)
        row_builder_set_kind(builder, string);
    else if (parser->key == KEY_VALUE)
        span_append(builder->value, string);
    else if (parser->key == KEY_LANGUAGE)
        span_append(builder->language, string);
    else if (parser->key == KEY_DATATYPE)
        span_append(builder->datatype, string);
    else if (parser->key == KEY_DIRECTION)
        span_append(builder->direction, string);
    parser->has_value |= parser->key == KEY_VALUE;
    return !needs_object(parser);
}

static int on_number(void *state, const char *text, size_t length)
{
    return on_string(state, (const unsigned char *)text, length);
}

static int on_boolean(void *state, int value)
{
    JsonParser *parser = state;
    parser->builder->has_answer |= parser->key == KEY_BOOLEAN;
    if (parser->key == KEY_BOOLEAN && value)
        row_builder_end_row(parser->builder);
    return !needs_object(parser);
}

static void enter(JsonParser *parser, bool matters)
{
    if (matters)
        parser->level++;
    else
        parser->skipping++;
    parser->key = KEY_OTHER;
}

static int on_object(void *state)
{
    JsonParser *parser = state;
    JsonKey key = parser->key;
    enter(parser,
          needs_object(parser) || key == KEY_RESULTS || key == KEY_VALUE || key >= KEY_SUBJECT);
    parser->has_value &= parser->skipping > 0;
    if (key >= KEY_SUBJECT) {
        parser->level = IN_VALUE;
        row_builder_begin_part(parser->builder, key - KEY_SUBJECT);
    }
    return key != KEY_VALUE || row_builder_begin_triple(parser->builder);
}

static int on_array(void *state)
{
    JsonParser *parser = state;
    bool fits = !needs_object(parser);
    parser->builder->has_answer |= parser->key == KEY_BINDINGS;
    enter(parser, parser->key == KEY_BINDINGS);
    return fits;
}

static int on_end(void *state)
{
    JsonParser *parser = state;
    parser->key = KEY_OTHER;
    if (parser->skipping) {
        parser->skipping--;
        return true;
    }
    JsonLevel level = parser->level--;
    if (level == IN_ROW)
        row_builder_end_row(parser->builder);
    if (level == IN_TRIPLE)
        return parser->has_value = row_builder_end_triple(parser->builder);
    if (level == IN_VALUE && parser->builder->triples->len)
        parser->level = IN_TRIPLE;
    return level != IN_VALUE || (row_builder_end_value(parser->builder) && parser->has_value);
}

static void *json_start(RowBuilder *builder)
{
    static const yajl_callbacks CALLBACKS = {
        .yajl_boolean = on_boolean,
        .yajl_number = on_number,
        .yajl_string = on_string,
        .yajl_start_map = on_object,
        .yajl_map_key = on_key,
        .yajl_end_map = on_end,
        .yajl_start_array = on_array,
        .yajl_end_array = on_end,
    };
    JsonParser *parser = g_new0(JsonParser, 1);
    parser->builder = builder;
    parser->handle = yajl_alloc(&CALLBACKS, NULL, parser);
    return parser;
}

static bool json_feed(void *state, Span bytes)
{
    JsonParser *parser = state;
    yajl_status status =
        bytes.length ? yajl_parse(parser->handle, (const unsigned char *)bytes.data, bytes.length)
                     : yajl_complete_parse(parser->handle);
    if (status != yajl_status_ok && !parser->builder->fault)
        parser->builder->fault = bytes.length ? "an answer that breaks off into something else"
                                              : "an answer that stops in the middle";
    return status == yajl_status_ok;
}

static void json_free(void *state)
{
    yajl_free(((JsonParser *)state)->handle);
    g_free(state);
}

const ReplyFormat JSON_REPLY = {json_start, json_feed, json_free};
