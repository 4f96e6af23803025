/* The paths of PSPARQL and CPSPARQL (Alkhateeb's thesis, chapters 4 to 7 and appendix A).
 *
 *     Verb    ::= PathVar | Path
 *     Path    ::= Element ( '.' Element )* ( '|' Path )?
 *     Element ::= Primary ( '*' | '+' | '-' | '%' Constraint '%' )*
 *     Primary ::= '!'? Name | Var | '#' | '(' Path? ')'
 *     Define  ::= 'DEFINED' 'BY' PathVar VarOrTerm Path VarOrTerm
 */
#include "engine/algebra/path_parts.h"
#include "engine/syntax/parser/dialects.h"

enum {
    /* The lexer has skipped a wildcard's line as a comment, and that work counts too. */
    SKIPPED_BYTES_PER_PART = 64
};

/* What is known of a path variable. */
typedef struct {
    const Path *path; /* Its definition, or NULL. */
    GPtrArray *uses;  /* The patterns that came before that. */
} Trace;

static const Path *parse_path(Parser *parser);

/* Returns the end of the `#` that stands before the next token, or 0. A comment that starts with a
 * word stays a comment, since no word can follow a step. */
static size_t find_wildcard(const Parser *parser)
{
    const char *text = parser->text.data;
    bool in_comment = false;
    for (size_t at = parser->previous_end; at < parser->token.start; at++) {
        if (text[at] == '\n' || text[at] == '\r')
            in_comment = false;
        if (text[at] != '#' || in_comment)
            continue;
        Token next = scan_token(parser->text, at + 1);
        if (next.kind != TOKEN_WORD || token_is(&next, "true") || token_is(&next, "false"))
            return at + 1;
        in_comment = true;
    }
    return 0;
}

/* The first `.` or `%` from `at` on that is not escaped, or else `limit`. */
static size_t end_of_name(Span text, size_t at, size_t limit)
{
    while (at < limit && text.data[at] != '.' && text.data[at] != '%')
        at += text.data[at] == '\\' ? 2 : 1;
    return MIN(at, limit);
}

/* Within a path, a name ends at `.`, at `%` and before a final `-`. */
static const char *parse_name(Parser *parser)
{
    const char *text = parser->text.data;
    size_t start = parser->token.start;
    if (parser->token.kind == TOKEN_PREFIXED_NAME) {
        size_t end = end_of_name(parser->text, start, parser->token.end);
        while (text[end - 1] == '-' && text[end - 2] != '\\')
            end--;
        parser->token = scan_token((Span){text, end}, start);
    }
    if (!parser_at_iri(parser) && !parser_at_a(parser))
        parser_expected(parser, "an IRI, a variable, '#', '!' or '(' in the path");
    return parse_iri_or_a(parser);
}

static const Test *parse_edge(Parser *parser)
{
    Arena *arena = parser->arena;
    size_t wildcard = find_wildcard(parser);
    if (wildcard) {
        parser_count_parts(parser, (parser->token.start - wildcard) / SKIPPED_BYTES_PER_PART);
        parser_move_to(parser, wildcard);
        return test_any();
    }
    if (parser->token.kind == TOKEN_VARIABLE)
        return test_variable(arena, parse_variable(parser));
    bool negated = parser_accept(parser, "!");
    const Test *name = test_term(arena, parse_name(parser));
    return negated ? test_not(arena, name) : name;
}

static const Path *parse_primary(Parser *parser)
{
    if (find_wildcard(parser) || !parser_accept(parser, "(")) {
        const Test *test = parse_edge(parser);
        return path_step(parser->arena, AXIS_NEXT, false,
                         test_at_point(parser->arena, test, parser->previous_end));
    }
    g_auto(Nest) nest = parser_bracket(parser);
    bool is_empty = !find_wildcard(parser) && parser_at(parser, ")");
    const Path *path = is_empty ? path_identity() : parse_path(parser);
    parser_expect(parser, ")");
    return path;
}

static const Path *parse_element(Parser *parser)
{
    g_auto(Nest) nest = parser_chain(parser);
    const Path *path = parse_primary(parser);
    for (;; parser_link(parser)) {
        if (parser_at(parser, "*") || parser_at(parser, "+")) {
            path = parse_repetition(parser, path);
        } else if (parser_accept(parser, "-")) {
            path = path_inverse(parser->arena, path);
            parser_count_path(parser, path);
        } else if (parser_accept(parser, "%")) {
            Constraint constraint = parse_constraint_use(parser);
            parser_expect(parser, "%");
            path = parser_constrain(parser, path, &constraint);
        } else {
            return path;
        }
    }
}

/* To the lexer all the rest of `:a.:b.:c` is one name, so it is shown only the next part: else
 * the time would be quadratic. */
static bool accept_full_stop(Parser *parser)
{
    if (!parser_at(parser, "."))
        return false;
    Span text = parser->text;
    size_t start = parser->token.end;
    size_t end = end_of_name(text, start, text.length);
    Token next = scan_token((Span){text.data, end}, start);
    if (next.end < end || (next.kind != TOKEN_PREFIXED_NAME && next.kind != TOKEN_WORD)) {
        parser_take(parser);
    } else {
        parser->previous_end = start;
        parser->token = next;
    }
    return true;
}

static const Path *parse_sequence(Parser *parser)
{
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    do {
        g_ptr_array_add(parts, (Path *)parse_element(parser));
        parser_count_parts(parser, 1);
    } while (accept_full_stop(parser));
    return parser_join_paths(parser, PATH_SEQUENCE, parts);
}

static const Path *parse_path(Parser *parser)
{
    return parse_path_list(parser, PATH_ALTERNATIVE, "|", parse_sequence);
}

static bool is_stateless(const Test *test)
{
    for (size_t i = 0; test->kind == TEST_ALL && i < test->count; i++)
        if (!is_stateless(test->tests[i]))
            return false;
    return test->kind != TEST_VARIABLE && !test->aggregates;
}

static bool is_stateless_step(const Path *step)
{
    return is_stateless(step->test);
}

static Op *translate_path(Parser *parser, const Verb *verb, VarOrTerm subject, VarOrTerm object)
{
    Op *pattern = parser_path_pattern(parser, subject, verb->path, object);
    if (pattern->kind == OP_PATH && !path_all_steps(verb->path, is_stateless_step))
        pattern->stateful_path = verb->path;
    parser_count_path(parser, verb->path);
    return pattern;
}

static Trace *trace_of(Parser *parser, Var var)
{
    Trace *trace = g_hash_table_lookup(parser->path_variables, GUINT_TO_POINTER(var));
    if (!trace) {
        trace = ARENA_NEW(parser->arena, Trace, 1);
        trace->uses =
            arena_defer(parser->arena, g_ptr_array_new(), (GDestroyNotify)g_ptr_array_unref);
        g_hash_table_insert(parser->path_variables, GUINT_TO_POINTER(var), trace);
    }
    return trace;
}

static void set_stateful_path(Parser *parser, Op *pattern, const Path *path)
{
    pattern->path = pattern->stateful_path = path;
    parser_count_path(parser, path);
}

/* Without a definition a path variable stands for `#+` (definition 7.1.2). */
static Op *translate_trace(Parser *parser, const Verb *verb, VarOrTerm subject, VarOrTerm object)
{
    Arena *arena = parser->arena;
    const Path *any = path_repeat(arena, PATH_PLUS, path_step(arena, AXIS_NEXT, false, test_any()));
    Op *pattern = parser_count_pattern(parser, op_path(arena, subject, any, object));
    pattern->binds_path = true;
    pattern->var = verb->predicate.var;
    Trace *trace = trace_of(parser, pattern->var);
    set_stateful_path(parser, pattern, trace->path ? trace->path : any);
    if (!trace->path)
        g_ptr_array_add(trace->uses, pattern);
    return pattern;
}

static bool at_path_variable(const Parser *parser)
{
    return parser->token.kind == TOKEN_VARIABLE &&
           parser->text.data[parser->token.start + 1] == '?';
}

bool parser_at_psparql_verb(const Parser *parser)
{
    return find_wildcard(parser) || parser_at_sparql_verb(parser);
}

Verb parse_psparql_verb(Parser *parser)
{
    if (!find_wildcard(parser) && at_path_variable(parser))
        return (Verb){.predicate.var = parse_variable(parser), .translate = translate_trace};
    return (Verb){parse_path(parser), .translate = translate_path};
}

/* The ends in a definition only show how the variable is meant to be used. */
static void skip_end(Parser *parser)
{
    if (parser->token.kind == TOKEN_VARIABLE)
        parser_take(parser);
    else
        parse_constant(parser);
}

static void parse_definition(Parser *parser)
{
    parser_expect(parser, "BY");
    if (!at_path_variable(parser))
        parser_expected(parser, "a path variable, such as ??path");
    Trace *trace = trace_of(parser, parse_variable(parser));
    skip_end(parser);
    trace->path = parse_path(parser);
    skip_end(parser);
    for (guint i = 0; i < trace->uses->len; i++)
        set_stateful_path(parser, trace->uses->pdata[i], trace->path);
    g_ptr_array_set_size(trace->uses, 0);
}

bool parse_declaration(Parser *parser)
{
    if (parser->dialect != DIALECT_PSPARQL)
        return false;
    if (parser_accept(parser, "CONSTRAINT"))
        parse_constraint_declaration(parser);
    else if (parser_accept(parser, "DEFINED"))
        parse_definition(parser);
    else
        return false;
    return true;
}
