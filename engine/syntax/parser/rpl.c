/* RPL, the regular path language of Xcerpt-RDF (Linse's thesis, definitions 45 to 49).
 *
 *     Flavoured ::= ( 'EDGES' | 'NODES' | 'PATH' ) Choice
 *     Choice    ::= Element+ ( '|' Element+ )*
 *     Element   ::= ( '(' Choice ')' | ( '<' | '>' | '^' )? Atom Predicate* ) ( '*' | '+' | '?' )?
 *     Atom      ::= Term | '_' | Prefix? '/' regex '/'
 *     Predicate ::= '[' Flavoured ']' | '[' 'not' '(' Flavoured ')' ']'
 */
#include "engine/algebra/path_parts.h"
#include "engine/base/text.h"
#include "engine/syntax/parser/dialects.h"

typedef enum {
    FLAVOUR_EDGES,
    FLAVOUR_NODES,
    FLAVOUR_PATH,
    N_FLAVOURS,
} Flavour;

static const char *const FLAVOUR_NAMES[] = {"EDGES", "NODES", "PATH"};

typedef struct {
    Flavour flavour;
    bool at_node; /* What the next atom tests. In a PATH, edges and nodes take turns. */
} Context;

static const Path *parse_flavoured(Parser *parser);
static const Path *parse_choice(Parser *parser, Context *context);

static Flavour flavour_of(const Token *token)
{
    Flavour flavour = FLAVOUR_EDGES;
    while (flavour < N_FLAVOURS && !token_is(token, FLAVOUR_NAMES[flavour]))
        flavour++;
    return flavour;
}

/* Appends what stands between the slashes, of which the first is the next token. */
static void take_regex(Parser *parser, GString *out)
{
    const char *text = parser->text.data;
    size_t start = parser->token.start;
    size_t at = start + 1;
    for (; at < parser->text.length && text[at] && !strchr("/\r\n", text[at]); at++) {
        if (text[at] == '\\' && at + 1 < parser->text.length && text[++at] != '/')
            g_string_append_c(out, '\\');
        g_string_append_c(out, text[at]);
    }
    if (at == parser->text.length || text[at] != '/')
        parser_fail(parser, RHO_ERROR_INPUT, start, "this regular expression has no closing '/'");
    parser_move_to(parser, at + 1);
}

/* The whole label must be `prefix` and then a match. */
static const Test *parse_regex(Parser *parser, Span prefix)
{
    size_t offset = parser->token.start;
    g_autoptr(GString) given = g_string_new(NULL);
    take_regex(parser, given);
    g_autoptr(GError) error = NULL;
    g_autoptr(GRegex) checked = g_regex_new(given->str, 0, 0, &error);
    if (!checked) {
        g_autofree char *shown = text_shorten(error->message, 300);
        parser_fail(parser, RHO_ERROR_INPUT, offset, "%s", shown);
    }
    g_autoptr(GString) regex = g_string_new("^");
    append_iri_as_regex(regex, prefix);
    g_string_append_printf(regex, "(%s)$", given->str);
    Test test = {TEST_REGEX, .regex = parser_keep(parser, regex)};
    return arena_copy(parser->arena, &test, sizeof test);
}

static const Test *parse_atom(Parser *parser)
{
    parser_count_parts(parser, 1);
    if (parser_accept(parser, "_"))
        return test_any();
    if (parser_at(parser, "/"))
        return parse_regex(parser, span_of(""));
    if (!parser_at_constant(parser) && !parser_at_a(parser))
        parser_expected(parser, "a term, '_', a /regular expression/ or '('");
    Token token = parser->token;
    const char *term = parser_at_a(parser) ? parse_iri_or_a(parser) : parse_constant(parser);
    if (token.kind == TOKEN_PREFIXED_NAME && parser_at(parser, "/") &&
        parser->token.start == token.end)
        return parse_regex(parser, term_split(span_of(term)).value);
    return test_term(parser->arena, term);
}

/* Sets `needs_node` if only a node of the graph can pass. */
static const Test *parse_predicate(Parser *parser, bool *needs_node)
{
    g_auto(Nest) nest = parser_bracket(parser);
    bool negated = parser_accept(parser, "not");
    if (negated)
        parser_expect(parser, "(");
    const Path *path = parse_flavoured(parser);
    if (negated)
        parser_expect(parser, ")");
    parser_expect(parser, "]");
    *needs_node |= !negated && !path_is_nullable(path);
    const Test *test = test_path(parser->arena, path);
    return negated ? test_not(parser->arena, test) : test;
}

/* By equations 6.12 and 6.17 to 6.22, an edge with a predicate must be a node of the graph too. */
static const Test *parse_predicated(Parser *parser, bool on_node)
{
    g_autoptr(GPtrArray) tests = g_ptr_array_new();
    g_ptr_array_add(tests, (Test *)parse_atom(parser));
    while (parser_accept(parser, "["))
        g_ptr_array_add(tests, (Test *)parse_predicate(parser, &on_node));
    if (tests->len > 1 && !on_node)
        g_ptr_array_add(tests, (Test *)test_is_node(parser->arena));
    return test_all(parser->arena, (const Test *const *)tests->pdata, tests->len);
}

static const Path *any_edge(Parser *parser)
{
    return path_step(parser->arena, AXIS_NEXT, false, test_any());
}

/* In NODES, each node brings the edge that leaves it. */
static const Path *parse_step(Parser *parser, Context *context)
{
    size_t offset = parser->token.start;
    bool backward = parser_accept(parser, "<");
    bool directed = backward || parser_accept(parser, ">");
    bool marked = !directed && parser_accept(parser, "^");
    if (directed && context->at_node)
        parser_fail(parser, RHO_ERROR_INPUT, offset,
                    "expected a node here, which has no direction%s",
                    context->flavour == FLAVOUR_PATH
                        ? "; a PATH starts with an edge, or with a node marked by '^'"
                        : "");
    if (marked && context->flavour != FLAVOUR_PATH)
        parser_fail(parser, RHO_ERROR_INPUT, offset, "'^' marks a node only in a PATH");
    bool on_node = context->at_node || marked;
    const Path *step = path_step(parser->arena, on_node ? AXIS_SELF : AXIS_NEXT, backward,
                                 parse_predicated(parser, on_node));
    if (path_is_reflexive(step))
        step = path_identity();
    if (context->flavour == FLAVOUR_PATH)
        context->at_node = !on_node;
    return context->flavour == FLAVOUR_NODES ? SEQUENCE(parser->arena, step, any_edge(parser))
                                             : step;
}

/* In a PATH, what starts and ends with an edge may repeat with any node between. */
static const Path *parse_element(Parser *parser, Context *context)
{
    bool from_node = context->at_node;
    const Path *path;
    if (parser_accept(parser, "(")) {
        g_auto(Nest) nest = parser_bracket(parser);
        path = parse_choice(parser, context);
        parser_expect(parser, ")");
    } else {
        path = parse_step(parser, context);
    }
    size_t offset = parser->token.start;
    path = parse_repetition(parser, path);
    if (parser->token.start > offset && from_node && !context->at_node)
        parser_fail(parser, RHO_ERROR_INPUT, offset,
                    "what repeats from a node in a PATH must end with an edge, as in (_ ex:p)*");
    return path;
}

static const Path *parse_elements(Parser *parser, Context *context)
{
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    do
        g_ptr_array_add(parts, (Path *)parse_element(parser, context));
    while (!parser->error && !parser_at(parser, "|") && !parser_at(parser, ")") &&
           !parser_at(parser, "]"));
    return parser_join_paths(parser, PATH_SEQUENCE, parts);
}

static const Path *parse_choice(Parser *parser, Context *context)
{
    const Context start = *context;
    g_autoptr(GPtrArray) options = g_ptr_array_new();
    g_ptr_array_add(options, (Path *)parse_elements(parser, context));
    while (parser_accept(parser, "|")) {
        size_t offset = parser->token.start;
        Context other = start;
        g_ptr_array_add(options, (Path *)parse_elements(parser, &other));
        if (other.at_node != context->at_node)
            parser_fail(parser, RHO_ERROR_INPUT, offset,
                        "the alternatives in a PATH must all end with an edge, or all with a node");
    }
    return parser_join_paths(parser, PATH_ALTERNATIVE, options);
}

static const Path *parse_flavoured(Parser *parser)
{
    Flavour flavour = flavour_of(&parser->token);
    if (flavour == N_FLAVOURS)
        parser_expected(parser, "EDGES, NODES or PATH");
    parser_take(parser);
    const Path *path = parse_choice(parser, &(Context){flavour, flavour == FLAVOUR_NODES});
    return flavour == FLAVOUR_NODES ? SEQUENCE(parser->arena, any_edge(parser), path) : path;
}

/* The empty path pairs only nodes of the graph, where SPARQL's also pairs any constant. */
static Op *translate(Parser *parser, const Verb *verb, VarOrTerm subject, VarOrTerm object)
{
    Arena *arena = parser->arena;
    const Path *path = verb->path;
    if ((subject.term || object.term) && path_is_nullable(path))
        path = SEQUENCE(arena, path_step(arena, AXIS_SELF, false, test_is_node(arena)), path);
    return parser_path_pattern(parser, subject, path, object);
}

bool parser_at_rpl_verb(const Parser *parser)
{
    if (!parser_at(parser, "["))
        return parser_at_sparql_verb(parser);
    Token next = scan_token(parser->text, parser->token.end);
    return flavour_of(&next) != N_FLAVOURS;
}

Verb parse_rpl_verb(Parser *parser)
{
    if (!parser_accept(parser, "["))
        return parse_sparql_verb(parser);
    Verb verb = {parse_flavoured(parser), .translate = translate};
    parser_expect(parser, "]");
    return verb;
}
