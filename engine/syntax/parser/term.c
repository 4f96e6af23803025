/* IRIs, literals, variables and blank nodes. */
#include "engine/base/edit_distance.h"
#include "engine/rdf/iri.h"
#include "engine/rdf/vocab.h"
#include "engine/syntax/parser/parser.h"

/* What stands in for a term after an error. */
#define NO_TERM "<>"

typedef struct {
    Var var;
    unsigned basic_pattern;
} Label;

static Span span_of_string(const GString *string)
{
    return (Span){string->str, string->len};
}

/* The value without its escapes, until the next call. */
static const char *unescaped(Parser *parser, Span value)
{
    append_token_value(g_string_truncate(parser->value, 0), value);
    return parser->value->str;
}

static const char *nearest_prefix(const Prefixes *known, Span name)
{
    const char *nearest = NULL;
    size_t too_far = name.length > 4 ? 3 : name.length > 1 ? 2 : 1;
    for (size_t i = 0; i < prefixes_count(known); i++) {
        Span other = span_of(prefixes_name(known, i));
        size_t distance = edit_distance(name.data, name.length, other.data, other.length);
        if (distance < too_far) {
            too_far = distance;
            nearest = other.data;
        }
    }
    return nearest;
}

static void fail_on_prefix(Parser *parser, const char *name, size_t offset)
{
    g_autoptr(Prefixes) known = prefixes_new();
    prefixes_merge(known, parser->query->prefixes);
    prefixes_merge(known, parser->undeclared);
    const char *near = nearest_prefix(known, span_of(name));
    if (g_strv_contains((const char *[]){"http", "https", "urn", NULL}, name))
        parser_fail(parser, RHO_ERROR_INPUT, offset,
                    "unknown prefix '%s:'; write an IRI between < and >", name);
    else if (near)
        parser_fail(parser, RHO_ERROR_INPUT, offset, "unknown prefix '%s:'; did you mean '%s:'?",
                    name, near);
    else
        parser_fail(parser, RHO_ERROR_INPUT, offset,
                    "unknown prefix '%s:'; declare it with PREFIX %s: <...>", name, name);
}

static const char *find_namespace(Parser *parser, const char *name, size_t offset)
{
    const char *iri = prefixes_get(parser->query->prefixes, name);
    if (iri)
        return iri;
    if (parser->deferred)
        return deferred_placeholder(parser->deferred, name);
    iri = prefixes_get(parser->undeclared, name);
    if (iri)
        prefixes_set(parser->query->prefixes, name, iri);
    else
        fail_on_prefix(parser, name, offset);
    return iri ? iri : "";
}

void parser_append_iri(Parser *parser, GString *out, const Token *token)
{
    Span value = token->value;
    g_string_append_c(out, '<');
    if (token->kind == TOKEN_IRI) {
        unescaped(parser, value);
        if (parser->value->len != value.length && !iri_is_writable(span_of_string(parser->value)))
            parser_fail(parser, RHO_ERROR_INPUT, token->start,
                        "an escape in this IRI stands for a character that no IRI may hold");
        iri_append_resolved(out, parser->query->base, span_of_string(parser->value));
    } else {
        const char *colon = memchr(value.data, ':', value.length);
        Span prefix = {value.data, colon ? (size_t)(colon - value.data) : 0};
        g_string_append(out, find_namespace(parser, unescaped(parser, prefix), token->start));
        append_token_value(
            out, (Span){value.data + prefix.length + 1, value.length - prefix.length - 1});
    }
    g_string_append_c(out, '>');
}

bool parser_at_iri(const Parser *parser)
{
    return parser->token.kind == TOKEN_IRI || parser->token.kind == TOKEN_PREFIXED_NAME;
}

/* The one keyword whose letter case matters. */
bool parser_at_a(const Parser *parser)
{
    return parser_at(parser, "a") && parser->token.value.data[0] == 'a';
}

/* [136] iri */
const char *parse_iri(Parser *parser)
{
    if (!parser_at_iri(parser)) {
        parser_expected(parser, "an IRI");
        return NO_TERM;
    }
    Token token = parser_take(parser);
    parser_append_iri(parser, g_string_truncate(parser->term, 0), &token);
    return parser_keep(parser, parser->term);
}

const char *parse_iri_or_a(Parser *parser)
{
    if (!parser_at_a(parser))
        return parse_iri(parser);
    parser_take(parser);
    return RDF("type");
}

static const char *keep_literal(Parser *parser, Span value, Span language, Span datatype)
{
    unescaped(parser, value);
    term_append_literal(g_string_truncate(parser->term, 0), span_of_string(parser->value), language,
                        datatype);
    return parser_keep(parser, parser->term);
}

/* [129] RDFLiteral */
static const char *parse_string_literal(Parser *parser)
{
    Span value = parser_take(parser).value;
    Span language = span_of("");
    Span datatype = span_of("");
    if (parser->token.kind == TOKEN_LANGUAGE)
        language = parser_take(parser).value;
    else if (parser_accept(parser, "^^"))
        datatype = term_split(span_of(parse_iri(parser))).value;
    return keep_literal(parser, value, language, datatype);
}

static const char *number_datatype(TokenKind kind)
{
    return kind == TOKEN_INTEGER   ? XSD_NS "integer"
           : kind == TOKEN_DECIMAL ? XSD_NS "decimal"
           : kind == TOKEN_DOUBLE  ? XSD_NS "double"
                                   : NULL;
}

bool parser_at_constant(const Parser *parser)
{
    return parser_at_iri(parser) || parser->token.kind == TOKEN_STRING ||
           number_datatype(parser->token.kind) || parser_at(parser, "true") ||
           parser_at(parser, "false");
}

const char *parse_constant(Parser *parser)
{
    const char *datatype = number_datatype(parser->token.kind);
    if (datatype)
        return keep_literal(parser, parser_take(parser).value, span_of(""), span_of(datatype));
    if (parser->token.kind == TOKEN_STRING)
        return parse_string_literal(parser);
    if (parser_accept(parser, "true"))
        return "\"true\"^^" XSD("boolean");
    if (parser_accept(parser, "false"))
        return "\"false\"^^" XSD("boolean");
    if (!parser_at_iri(parser))
        parser_expected(parser, "an IRI or a literal");
    return parse_iri(parser);
}

/* [108] Var */
Var parse_variable(Parser *parser)
{
    if (parser->token.kind != TOKEN_VARIABLE)
        parser_expected(parser, "a variable");
    const char *name = unescaped(parser, parser_take(parser).value);
    gpointer known = NULL;
    if (g_hash_table_lookup_extended(parser->variables, name, NULL, &known))
        return GPOINTER_TO_UINT(known);
    Var var = parser_new_variable(parser, name, false);
    g_hash_table_insert(parser->variables, (char *)query_variable(parser->query, var)->name,
                        GUINT_TO_POINTER(var));
    return var;
}

/* [107] VarOrIri */
VarOrTerm parse_variable_or_iri(Parser *parser)
{
    if (parser_at_iri(parser))
        return (VarOrTerm){.term = parse_iri(parser)};
    if (parser->token.kind != TOKEN_VARIABLE)
        parser_expected(parser, "a variable or an IRI");
    return (VarOrTerm){.var = parse_variable(parser)};
}

VarOrTerm parser_new_blank(Parser *parser)
{
    return (VarOrTerm){.var = parser_new_variable(parser, "node", true)};
}

/* A label belongs to one basic graph pattern (section 19.6). */
VarOrTerm parse_blank_label(Parser *parser)
{
    Token token = parser_take(parser);
    const char *name = unescaped(parser, token.value);
    Label *label = g_hash_table_lookup(parser->labels, name);
    if (!label) {
        label = ARENA_NEW(parser->arena, Label, 1);
        *label = (Label){parser_new_blank(parser).var, parser->basic_pattern};
        g_hash_table_insert(parser->labels, arena_strdup(parser->arena, name), label);
    }
    if (label->basic_pattern != parser->basic_pattern)
        parser_fail(parser, RHO_ERROR_INPUT, token.start,
                    "_:%s is used in an earlier basic graph pattern; to join the two, make it a "
                    "variable",
                    name);
    return (VarOrTerm){.var = label->var};
}

void parser_name_blanks(Parser *parser)
{
    GHashTableIter iter;
    g_hash_table_iter_init(&iter, parser->labels);
    for (void *name, *label; !parser->error && g_hash_table_iter_next(&iter, &name, &label);) {
        g_string_printf(parser->term, "_:%s", (const char *)name);
        g_array_index(parser->query->variables, Variable, ((const Label *)label)->var).name =
            parser_keep(parser, parser->term);
    }
}
