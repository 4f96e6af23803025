#include "rules/language/snippet.h"

static bool is_word_byte(char byte)
{
    return g_ascii_isalnum(byte) || byte == '_' || (unsigned char)byte >= 0x80;
}

static const char *skip_string(const char *at)
{
    size_t quotes = at[1] == at[0] && at[2] == at[0] ? 3 : 1;
    const char *c = at + quotes;
    while (*c && strncmp(c, at, quotes) != 0)
        c += *c == '\\' && c[1] ? 2 : 1;
    return *c ? c + quotes : c;
}

/* Skips a comment, a string, an IRI, a name or one character. */
static const char *skip_token(const char *at)
{
    if (*at == '#')
        return at + strcspn(at, "\r\n");
    if (*at == '"' || *at == '\'')
        return skip_string(at);
    if (*at == '<') {
        const char *end = at + 1 + strcspn(at + 1, "<> \t\r\n\"");
        return *end == '>' ? end + 1 : at + 1;
    }
    const char *c = at + (*at == '?' || *at == '$');
    while (is_word_byte(*c) || *c == ':' || (*c == '\\' && c[1]))
        c += *c == '\\' ? 2 : 1;
    return MAX(c, at + 1);
}

/* A variable must match exactly, a keyword in any case, and punctuation as the token's start. */
static bool token_is(const char *at, const char *wanted)
{
    size_t length = strlen(wanted);
    if (is_word_byte(wanted[length - 1]) && (size_t)(skip_token(at) - at) != length)
        return false;
    if (*wanted == '?')
        return (*at == '?' || *at == '$') && strncmp(at + 1, wanted + 1, length - 1) == 0;
    return g_ascii_strncasecmp(at, wanted, length) == 0;
}

static size_t find_token(const char *text, const char *tokens)
{
    g_auto(GStrv) wanted = g_strsplit(tokens, " ", 0);
    for (const char *at = text; *at; at = skip_token(at))
        for (char **token = wanted; *token; token++)
            if (token_is(at, *token))
                return (size_t)(at - text);
    return 0;
}

bool snippet_fail(const YamlNode *node, const char *tokens, GError **error, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_autofree char *message = g_strdup_vprintf(format, args);
    va_end(args);
    size_t offset = yaml_tree_locate(node, find_token(node->text, tokens));
    return error_at(error, RHO_ERROR_INPUT, node->source, offset, "%s", message);
}

/* Unless a text comes after `|`, YAML joins its lines, and a comment would hide those below it. */
static bool check_comments(const YamlNode *node, GError **error)
{
    if (node->source->text[node->begin] == '|')
        return true;
    for (const char *at = node->text; *at; at = skip_token(at)) {
        if (*at != '#')
            continue;
        const char *last = skip_token(at) - 1;
        while (g_ascii_isspace(*last) || ((unsigned char)*last & 0xC0U) == 0x80U)
            last--;
        size_t begin = yaml_tree_locate(node, (size_t)(at - node->text));
        size_t end = yaml_tree_locate(node, (size_t)(last - node->text));
        if (memchr(node->source->text + begin, '\n', end - begin))
            return error_at(error, RHO_ERROR_INPUT, node->source, begin,
                            "YAML joins these lines, so this comment would hide those below it; "
                            "put the text on the lines after a `|`");
    }
    return true;
}

static bool is_cut_by_comment(const YamlNode *node)
{
    const char *at = node->source->text + node->end;
    const char *end = node->source->text + node->source->length;
    while (at < end && (*at == ' ' || *at == '\t'))
        at++;
    return node->style == YAML_TREE_PLAIN && at < end && *at == '#';
}

/* The advice to append to a parser's message. Advice that suits only a query is cut from
 * `message`. */
static const char *advice_for(const YamlNode *node, char *message)
{
    char *declare = strstr(message, "; declare it with PREFIX");
    if (declare) {
        *declare = '\0';
        return "; declare it under `prefixes`";
    }
    return is_cut_by_comment(node)
               ? "; YAML takes ` #` for the start of a comment, so if it is none, put the text in "
                 "quotes, or on the lines after a `|`"
               : "";
}

/* The bare text has an empty name, so error_at() began the message with ":LINE:COLUMN: ". */
void snippet_relocate(const YamlNode *node, const GError *inner, GError **error)
{
    char *message = inner->message;
    guint64 line = *message == ':' ? g_ascii_strtoull(message + 1, &message, 10) : 0;
    guint64 column = line ? g_ascii_strtoull(message + 1, &message, 10) : 0;
    message += line ? strlen(": ") : 0;

    const char *at = node->text;
    for (; line > 1 && *at; at++)
        line -= *at == '\n';
    for (; column > 1 && *at; column--)
        at = g_utf8_next_char(at);
    g_autofree char *problem = g_strndup(message, strcspn(message, "\n"));
    const char *advice = advice_for(node, problem);
    error_at(error, (RhoErrorCode)inner->code, node->source,
             yaml_tree_locate(node, (size_t)(at - node->text)), "%s%s", problem, advice);
}

Query *snippet_parse(const YamlNode *node, const char *what, SnippetParser parser,
                     const ParseOptions *options, GError **error)
{
    if (!yaml_tree_expect(node, YAML_TREE_TEXT, what, error) || !check_comments(node, error))
        return NULL;
    g_autoptr(GError) inner = NULL;
    Query *query = parser(&(Source){.name = "", .text = node->text, .length = strlen(node->text)},
                          options, &inner);
    if (!query)
        snippet_relocate(node, inner, error);
    return query;
}
