/* Expressions, function calls and aggregates. */
#include "engine/syntax/parser/dialects.h"

static Expr *placed(Parser *parser, Expr *expr, size_t offset)
{
    parser_count_parts(parser, 1);
    expr->offset = offset;
    return expr;
}

static Expr *call(Parser *parser, Function function, const GPtrArray *args, size_t offset)
{
    Expr *expr = expr_call(parser->arena, function, (Expr **)args->pdata, args->len);
    return placed(parser, expr, offset);
}

static Expr *unary(Parser *parser, Function function, Expr *operand, size_t offset)
{
    return placed(parser, expr_call(parser->arena, function, &operand, 1), offset);
}

static Expr *binary(Parser *parser, Function function, Expr *left, Expr *right)
{
    parser_link(parser);
    Expr *expr = expr_call(parser->arena, function, (Expr *[]){left, right}, 2);
    return placed(parser, expr, left->offset);
}

static Expr *parse_variable_expression(Parser *parser)
{
    size_t offset = parser->token.start;
    return placed(parser, expr_variable(parser->arena, parse_variable(parser)), offset);
}

/* [72] ExpressionList */
static void parse_arguments(Parser *parser, GPtrArray *args)
{
    g_auto(Nest) nest = parser_bracket(parser);
    parser_expect(parser, "(");
    if (parser_accept(parser, ")"))
        return;
    if (parser_at(parser, "DISTINCT"))
        parser_fail(parser, RHO_ERROR_UNSUPPORTED, parser->token.start,
                    "DISTINCT belongs in an aggregate, and only the standard ones are supported");
    do
        g_ptr_array_add(args, parse_expression(parser));
    while (parser_accept(parser, ","));
    if (!parser_accept(parser, ")"))
        parser_expected(parser, "',' or ')'");
}

/* [120] BrackettedExpression */
static Expr *parse_bracketed(Parser *parser)
{
    g_auto(Nest) nest = parser_bracket(parser);
    parser_expect(parser, "(");
    Expr *expr = parse_expression(parser);
    parser_expect(parser, ")");
    return expr;
}

static bool find_built_in(const Parser *parser, Function *found)
{
    if (parser->token.kind != TOKEN_WORD)
        return false;
    Function end = parser->dialect == DIALECT_PSPARQL ? N_FUNCTIONS : FIRST_PATH_FUNCTION;
    for (*found = FIRST_BUILT_IN; *found < end; ++*found)
        if (parser_at(parser, function_info(*found)->spelling))
            return true;
    *found = parser_at(parser, "URI") ? FN_IRI : FN_IS_IRI;
    return parser_at(parser, "URI") || parser_at(parser, "isURI");
}

static bool find_aggregate(const Parser *parser, AggregateKind *found)
{
    for (*found = AGGREGATE_COUNT; *found <= AGGREGATE_GROUP_CONCAT; ++*found)
        if (parser_at(parser, aggregate_name(*found)))
            return true;
    return false;
}

static void check_arity(Parser *parser, const Expr *expr)
{
    const FunctionInfo *info = function_info(expr->function);
    int count = (int)expr->n_args;
    if (count >= info->fewest && (info->most < 0 || count <= info->most))
        return;
    if (info->fewest == info->most)
        parser_fail(parser, RHO_ERROR_INPUT, expr->offset, "%s takes %d argument%s, not %d",
                    info->spelling, info->most, info->most == 1 ? "" : "s", count);
    else
        parser_fail(parser, RHO_ERROR_INPUT, expr->offset, "%s takes %d or %d arguments, not %d",
                    info->spelling, info->fewest, info->most, count);
}

/* [121] BuiltInCall */
static Expr *parse_built_in(Parser *parser, Function function)
{
    size_t offset = parser_take(parser).start;
    g_autoptr(GPtrArray) args = g_ptr_array_new();
    if (function == FN_BOUND) {
        parser_expect(parser, "(");
        g_ptr_array_add(args, parse_variable_expression(parser));
        parser_expect(parser, ")");
    } else {
        parse_arguments(parser, args);
    }
    Expr *expr = call(parser, function, args, offset);
    check_arity(parser, expr);
    return expr;
}

static const char *parse_separator(Parser *parser)
{
    parser_expect(parser, "SEPARATOR");
    parser_expect(parser, "=");
    if (parser->token.kind != TOKEN_STRING)
        parser_expected(parser, "a string");
    Token string = parser->token;
    const char *literal = parse_constant(parser);
    if (parser->previous_end != string.end)
        parser_fail(parser, RHO_ERROR_INPUT, string.end, "a separator is a plain string");
    return literal;
}

/* [127] Aggregate. A hidden variable takes its place in the expression (section 18.2.4.1). */
static Expr *parse_aggregate(Parser *parser, AggregateKind kind)
{
    g_auto(Nest) nest = parser_bracket(parser);
    size_t offset = parser_take(parser).start;
    GArray *aggregates = g_steal_pointer(&parser->aggregates);
    if (!aggregates)
        parser_fail(parser, RHO_ERROR_INPUT, offset,
                    "%s may stand only in SELECT, HAVING and ORDER BY, and in no other aggregate",
                    aggregate_name(kind));
    parser_expect(parser, "(");
    Aggregate aggregate = {kind, .distinct = parser_accept(parser, "DISTINCT")};
    if (kind != AGGREGATE_COUNT || !parser_accept(parser, "*"))
        aggregate.expr = parse_expression(parser);
    if (kind == AGGREGATE_GROUP_CONCAT && parser_accept(parser, ";"))
        aggregate.separator = parse_separator(parser);
    parser_expect(parser, ")");
    g_autofree char *name = g_ascii_strdown(aggregate_name(kind), -1);
    aggregate.result = parser_new_variable(parser, name, true);
    if (aggregates)
        g_array_append_val(aggregates, aggregate);
    parser->aggregates = aggregates;
    return placed(parser, expr_variable(parser->arena, aggregate.result), offset);
}

/* [125] ExistsFunc and [126] NotExistsFunc */
static Expr *parse_exists(Parser *parser)
{
    size_t offset = parser->token.start;
    bool negated = parser_accept(parser, "NOT");
    parser_expect(parser, "EXISTS");
    GArray *aggregates = g_steal_pointer(&parser->aggregates);
    unsigned basic_pattern = parser->basic_pattern;
    Expr *exists = placed(parser, expr_exists(parser->arena, parse_group(parser)), offset);
    parser->basic_pattern = basic_pattern;
    parser->aggregates = aggregates;
    return negated ? unary(parser, FN_NOT, exists, offset) : exists;
}

/* [128] iriOrFunction, or a literal. */
static Expr *parse_constant_or_call(Parser *parser)
{
    size_t offset = parser->token.start;
    bool is_iri = parser_at_iri(parser);
    Expr *expr = placed(parser, expr_term(parser->arena, parse_constant(parser)), offset);
    if (is_iri && parser_at(parser, "(")) {
        g_autoptr(GPtrArray) args = g_ptr_array_new();
        parse_arguments(parser, args);
        expr->kind = EXPR_EXTENSION;
        expr->n_args = args->len;
        expr->args = arena_copy(parser->arena, args->pdata, args->len * sizeof(Expr *));
    }
    return expr;
}

/* [119] PrimaryExpression */
static Expr *parse_primary(Parser *parser)
{
    Function function;
    AggregateKind aggregate;
    size_t offset = parser->token.start;
    if (parser_at_path_aggregate(parser))
        return placed(parser, parse_path_aggregate(parser), offset);
    if (parser->token.kind == TOKEN_VARIABLE)
        return parse_variable_expression(parser);
    if (parser_at(parser, "("))
        return parse_bracketed(parser);
    if (parser_at(parser, "EXISTS") || parser_at(parser, "NOT"))
        return parse_exists(parser);
    if (find_built_in(parser, &function))
        return parse_built_in(parser, function);
    if (find_aggregate(parser, &aggregate))
        return parse_aggregate(parser, aggregate);
    if (!parser_at_constant(parser))
        parser_expected(parser, "an expression");
    return parse_constant_or_call(parser);
}

/* Takes the next token if it is one of the operators from `first` to `last`. */
static bool accept_operator(Parser *parser, Function first, Function last, Function *found)
{
    for (*found = first; *found <= last; ++*found)
        if (parser_accept(parser, function_info(*found)->spelling))
            return true;
    return false;
}

/* [118] UnaryExpression */
static Expr *parse_unary(Parser *parser)
{
    size_t offset = parser->token.start;
    Function function = FN_NOT;
    if (!parser_accept(parser, "!") && !accept_operator(parser, FN_PLUS, FN_NEGATE, &function))
        return parse_primary(parser);
    g_auto(Nest) nest = parser_bracket(parser);
    return unary(parser, function, parse_primary(parser), offset);
}

/* [117] MultiplicativeExpression */
static Expr *parse_product(Parser *parser)
{
    g_auto(Nest) nest = parser_chain(parser);
    Expr *expr = parse_unary(parser);
    for (Function function; accept_operator(parser, FN_MULTIPLY, FN_DIVIDE, &function);)
        expr = binary(parser, function, expr, parse_unary(parser));
    return expr;
}

/* In `?a -1` the sign is part of the number, and also the operator. */
static bool accept_sign(Parser *parser, Function *found)
{
    const Token *token = &parser->token;
    if (token->kind < TOKEN_INTEGER || (token->value.data[0] != '+' && token->value.data[0] != '-'))
        return accept_operator(parser, FN_ADD, FN_SUBTRACT, found);
    *found = token->value.data[0] == '+' ? FN_ADD : FN_SUBTRACT;
    parser_move_to(parser, token->start + 1);
    return true;
}

/* [116] AdditiveExpression */
static Expr *parse_sum(Parser *parser)
{
    g_auto(Nest) nest = parser_chain(parser);
    Expr *expr = parse_product(parser);
    for (Function function; accept_sign(parser, &function);)
        expr = binary(parser, function, expr, parse_product(parser));
    return expr;
}

static Expr *parse_membership(Parser *parser, Expr *member)
{
    Function function = parser_accept(parser, "NOT") ? FN_NOT_IN : FN_IN;
    parser_expect(parser, "IN");
    g_autoptr(GPtrArray) args = g_ptr_array_new();
    g_ptr_array_add(args, member);
    parse_arguments(parser, args);
    parser_link(parser);
    return call(parser, function, args, member->offset);
}

/* [114] RelationalExpression */
static Expr *parse_comparison(Parser *parser)
{
    g_auto(Nest) nest = parser_chain(parser);
    Expr *left = parse_sum(parser);
    Function function;
    if (accept_operator(parser, FN_EQUAL, FN_GREATER_OR_EQUAL, &function))
        return binary(parser, function, left, parse_sum(parser));
    if (parser->token.kind == TOKEN_IRI)
        parser_expected(parser, "an operator (put a space after a '<' that compares)");
    if (parser_at(parser, "IN") || parser_at(parser, "NOT"))
        return parse_membership(parser, left);
    return left;
}

static Expr *parse_connected(Parser *parser, Function function, Expr *(*parse_operand)(Parser *))
{
    g_auto(Nest) nest = parser_chain(parser);
    Expr *first = parse_operand(parser);
    const char *spelling = function_info(function)->spelling;
    if (!parser_at(parser, spelling))
        return first;
    g_autoptr(GPtrArray) args = g_ptr_array_new();
    g_ptr_array_add(args, first);
    while (parser_accept(parser, spelling))
        g_ptr_array_add(args, parse_operand(parser));
    parser_link(parser);
    return call(parser, function, args, first->offset);
}

/* [112] ConditionalAndExpression */
static Expr *parse_conjunction(Parser *parser)
{
    return parse_connected(parser, FN_AND, parse_comparison);
}

/* [110] Expression */
Expr *parse_expression(Parser *parser)
{
    return parse_connected(parser, FN_OR, parse_conjunction);
}

bool parser_at_constraint(const Parser *parser)
{
    Function function;
    AggregateKind aggregate;
    return parser_at(parser, "(") || parser_at_iri(parser) || parser_at(parser, "EXISTS") ||
           parser_at(parser, "NOT") || find_built_in(parser, &function) ||
           find_aggregate(parser, &aggregate);
}

/* [69] Constraint */
Expr *parse_constraint(Parser *parser)
{
    if (!parser_at_constraint(parser))
        parser_expected(parser, "an expression in brackets, or a function call");
    bool is_call = parser_at_iri(parser);
    Expr *expr = parse_primary(parser);
    if (is_call && expr->kind != EXPR_EXTENSION)
        parser_expected(parser, "'(' and the arguments of the function");
    return expr;
}
