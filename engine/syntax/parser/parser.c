#include "engine/syntax/parser/parser.h"

enum {
    QUOTED_CHARACTERS_MAX = 40
};

void parser_init(Parser *parser, Query *query, const ParseOptions *options)
{
    *parser = (Parser){
        .query = query,
        .arena = query->arena,
        .text = {query->source.text, query->source.length},
        .dialect = options->dialect,
        .deferred = options->deferred,
        .undeclared = prefixes_new(),
        .variables = g_hash_table_new(g_str_hash, g_str_equal),
        .labels = g_hash_table_new(g_str_hash, g_str_equal),
        .constraints = g_hash_table_new(g_str_hash, g_str_equal),
        .weights = g_hash_table_new(NULL, NULL),
        .path_variables = g_hash_table_new(NULL, NULL),
        .value = g_string_new(NULL),
        .term = g_string_new(NULL),
    };
    prefixes_merge(parser->undeclared, options->prefixes);
    prefixes_add_standard(parser->undeclared);
    parser_move_to(parser, 0);
}

void parser_clear(Parser *parser)
{
    g_clear_error(&parser->error);
    prefixes_free(parser->undeclared);
    g_hash_table_unref(parser->variables);
    g_hash_table_unref(parser->labels);
    g_hash_table_unref(parser->constraints);
    g_hash_table_unref(parser->weights);
    g_hash_table_unref(parser->path_variables);
    g_string_free(parser->value, TRUE);
    g_string_free(parser->term, TRUE);
}

/* To SPARQL's lexer a path variable is `?` and a variable. */
static void join_path_variable(Parser *parser)
{
    if (parser->dialect != DIALECT_PSPARQL || !parser_at(parser, "?"))
        return;
    Token variable = scan_token(parser->text, parser->token.end);
    if (variable.kind == TOKEN_VARIABLE && variable.start == parser->token.end) {
        variable.start = parser->token.start;
        parser->token = variable;
    }
}

void parser_move_to(Parser *parser, size_t offset)
{
    parser->previous_end = parser->error ? parser->text.length : offset;
    parser->token = scan_token(parser->text, parser->previous_end);
    join_path_variable(parser);
}

Token parser_take(Parser *parser)
{
    Token token = parser->token;
    parser_move_to(parser, token.end);
    return token;
}

bool token_is(const Token *token, const char *text)
{
    return (token->kind == TOKEN_SYMBOL || token->kind == TOKEN_WORD) &&
           token->value.length == strlen(text) &&
           g_ascii_strncasecmp(token->value.data, text, token->value.length) == 0;
}

bool parser_at(const Parser *parser, const char *text)
{
    return token_is(&parser->token, text);
}

bool parser_accept(Parser *parser, const char *text)
{
    if (!parser_at(parser, text))
        return false;
    parser_take(parser);
    return true;
}

void parser_expect(Parser *parser, const char *text)
{
    if (parser_accept(parser, text))
        return;
    g_autofree char *quoted = g_strdup_printf("'%s'", text);
    parser_expected(parser, g_ascii_isalpha(text[0]) ? text : quoted);
}

void parser_fail(Parser *parser, RhoErrorCode code, size_t offset, const char *format, ...)
{
    if (parser->error)
        return;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    error_at(&parser->error, code, &parser->query->source, offset, "%s", message);
    parser_move_to(parser, parser->text.length);
}

static char *describe_token(const Parser *parser)
{
    const Token *token = &parser->token;
    const char *text = parser->text.data + token->start;
    if (token->kind == TOKEN_END)
        return g_strdup("the end of the text");
    if (token->kind == TOKEN_STRING)
        return g_strdup("a string");
    if (token_is(token, "<") && token->end < parser->text.length && g_ascii_isalpha(text[1]))
        return g_strdup("an IRI that is not closed, or holds a space or one of <\"{}|^`\\");
    g_autofree char *whole = g_utf8_make_valid(text, (gssize)(token->end - token->start));
    if (g_utf8_strlen(whole, -1) <= QUOTED_CHARACTERS_MAX)
        return g_strdup_printf("'%s'", whole);
    *g_utf8_offset_to_pointer(whole, QUOTED_CHARACTERS_MAX) = '\0';
    return g_strdup_printf("'%s...'", whole);
}

void parser_expected(Parser *parser, const char *what)
{
    const Token *token = &parser->token;
    if (token->kind == TOKEN_INVALID) {
        parser_fail(parser, RHO_ERROR_INPUT, token->start, "%s", token->problem);
        return;
    }
    if (starts_overlong_prefix(parser->text, token)) {
        parser_fail(parser, RHO_ERROR_INPUT, token->start,
                    "this prefix name is longer than the limit of %d bytes", PREFIX_BYTES_MAX);
        return;
    }
    g_autofree char *found = describe_token(parser);
    size_t offset = token->kind == TOKEN_END ? parser->previous_end : token->start;
    parser_fail(parser, RHO_ERROR_INPUT, offset, "expected %s, found %s", what, found);
}

static void check_limit(Parser *parser, size_t value, size_t limit, const char *unit)
{
    if (value > limit)
        parser_fail(parser, RHO_ERROR_LIMIT, parser->token.start,
                    "the query passes the limit of %zu %s", limit, unit);
}

static void check_depth(Parser *parser)
{
    check_limit(parser, parser->depth + parser->height, QUERY_MAX_DEPTH,
                "levels of nested brackets and chained operators");
}

static Nest open_nest(Parser *parser, bool bracket)
{
    Nest nest = {parser, parser->height, bracket};
    parser->height = 0;
    parser->depth += bracket;
    check_depth(parser);
    return nest;
}

Nest parser_bracket(Parser *parser)
{
    return open_nest(parser, true);
}

Nest parser_chain(Parser *parser)
{
    return open_nest(parser, false);
}

void nest_close(Nest *nest)
{
    Parser *parser = nest->parser;
    parser->depth -= nest->bracket;
    parser->height = MAX(nest->outer_height, parser->height + nest->bracket);
}

void parser_link(Parser *parser)
{
    parser->height++;
    check_depth(parser);
}

void parser_hold(Parser *parser, size_t height)
{
    parser->height = MAX(parser->height, height);
    check_depth(parser);
}

void parser_count_parts(Parser *parser, size_t count)
{
    parser->n_parts += count;
    check_limit(parser, parser->n_parts, QUERY_MAX_PARTS, "operands, path steps and columns");
}

Op *parser_count_pattern(Parser *parser, Op *pattern)
{
    check_limit(parser, ++parser->n_patterns, QUERY_MAX_PATTERNS, "patterns");
    return pattern;
}

const char *parser_keep(Parser *parser, const GString *text)
{
    parser->n_term_bytes += text->len;
    check_limit(parser, parser->n_term_bytes, QUERY_MAX_TERM_BYTES,
                "bytes in its terms, with prefixes spelled out");
    return arena_strndup(parser->arena, text->str, text->len);
}

Var parser_new_variable(Parser *parser, const char *name, bool hidden)
{
    Var var = query_add_variable(parser->query, name, hidden);
    check_limit(parser, (size_t)var + 1, QUERY_MAX_VARIABLES, "variables and blank nodes");
    return var;
}
