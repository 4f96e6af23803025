/* Nested regular expressions (Pérez, Arenas and Gutierrez, "nSPARQL: A navigational language for
 * RDF"). Their operators are those of property paths, so they add only one kind of primary:
 *
 *     Step ::= Axis '-1'? ( '::' Test )?
 *     Test ::= Term | '[' Path ']' | '!' Test | 'isIRI' | 'isBlank' | 'isLiteral'
 *
 * The last four tests and the axis `jump` are extensions, with which any rewriting can be printed.
 * To the lexer `next::ex:p` is one prefixed name, so the axis is read from the text. */
#include "engine/syntax/parser/dialects.h"

static bool has_at(const Parser *parser, size_t at, const char *text)
{
    size_t length = strlen(text);
    return length <= parser->text.length - at && memcmp(parser->text.data + at, text, length) == 0;
}

/* Returns the end of the axis at the next token, or 0. */
static size_t find_axis(const Parser *parser, Axis *axis, bool *inverse)
{
    const Token *token = &parser->token;
    for (*axis = AXIS_SELF; *axis <= AXIS_JUMP && parser->dialect == DIALECT_NSPARQL; ++*axis) {
        if (!has_at(parser, token->start, axis_name(*axis)))
            continue;
        size_t end = token->start + strlen(axis_name(*axis));
        bool is_word = token->kind == TOKEN_WORD && token->end == end;
        *inverse = has_at(parser, end, "-1");
        end += *inverse ? strlen("-1") : 0;
        return is_word || has_at(parser, end, "::") ? end : 0;
    }
    return 0;
}

bool parser_at_axis(const Parser *parser)
{
    Axis axis;
    bool inverse;
    return find_axis(parser, &axis, &inverse) != 0;
}

static const Test *parse_test(Parser *parser)
{
    static const struct {
        Function function;
        TermKind kind;
    } KINDS[] = {{FN_IS_IRI, TERM_IRI}, {FN_IS_BLANK, TERM_BLANK}, {FN_IS_LITERAL, TERM_LITERAL}};
    Arena *arena = parser->arena;
    g_auto(Nest) nest = parser_bracket(parser);
    parser_count_parts(parser, 1);
    if (parser_accept(parser, "[")) {
        const Path *path = parse_property_path(parser);
        parser_expect(parser, "]");
        return test_path(arena, path);
    }
    if (parser_accept(parser, "!")) {
        const Test *test = parse_test(parser);
        unsigned others = (TERM_IRI | TERM_BLANK | TERM_LITERAL) & ~test->kinds;
        return test->kind == TEST_KINDS ? test_kinds(arena, others) : test_not(arena, test);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++)
        if (parser_accept(parser, function_info(KINDS[i].function)->spelling))
            return test_kinds(arena, KINDS[i].kind);
    if (parser_at_a(parser))
        return test_term(arena, parse_iri_or_a(parser));
    if (!parser_at_constant(parser))
        parser_expected(parser, "a term or '[' after '::' (for the name :p, write next:::p)");
    return test_term(arena, parse_constant(parser));
}

const Path *parse_axis_step(Parser *parser)
{
    Axis axis;
    bool inverse = false;
    size_t offset = parser->token.start;
    parser_move_to(parser, find_axis(parser, &axis, &inverse));
    parser->n_axes++;
    const Test *test = test_any();
    if (has_at(parser, parser->token.start, "::")) {
        parser_move_to(parser, parser->token.start + strlen("::"));
        test = parse_test(parser);
    }
    if (axis == AXIS_JUMP && test->kind != TEST_ANY && test->kind != TEST_TERMS)
        parser_fail(parser, RHO_ERROR_INPUT, offset, "jump takes a term or no test");
    return path_step(parser->arena, axis, inverse, test);
}

static Op *translate(Parser *parser, const Verb *verb, VarOrTerm subject, VarOrTerm object)
{
    Op *pattern = parser_path_pattern(parser, subject, verb->path, object);
    pattern->over_terms = pattern->kind == OP_PATH;
    return pattern;
}

/* A path with no axis in it is SPARQL's. */
Verb parse_nsparql_verb(Parser *parser)
{
    size_t n_axes = parser->n_axes;
    Verb verb = parse_sparql_verb(parser);
    if (parser->n_axes > n_axes)
        verb.translate = translate;
    return verb;
}
