/* The constraints of CPSPARQL.
 *
 *     Constraint ::= Total* ( '[' | ']' ) ( 'ALL' | 'EXISTS' | 'EDGE' ) Var ( '[' | ']' ) ':' Group
 *     Total      ::= ( 'SUM' | 'COUNT' | 'AVG' ) '(' Var ( ',' Var )? ')'
 *
 * A Total gives a name to an aggregate. In the group's filters the aggregate is then that name,
 * `SUM(?name)` or `SUM(?name, ?value)`; with no Total it is `SUM(?value)`. */
#include "engine/base/text.h"
#include "engine/syntax/parser/dialects.h"

struct AggregateUses {
    GArray *named; /* Of Aggregate, whose `result` is the name. */
    GArray *used;  /* Of Aggregate. */
    GArray *offsets;
};

static AggregateUses aggregate_uses_new(void)
{
    return (AggregateUses){g_array_new(FALSE, FALSE, sizeof(Aggregate)),
                           g_array_new(FALSE, FALSE, sizeof(Aggregate)),
                           g_array_new(FALSE, FALSE, sizeof(size_t))};
}

static void aggregate_uses_clear(AggregateUses *uses)
{
    g_array_unref(uses->named);
    g_array_unref(uses->used);
    g_array_unref(uses->offsets);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(AggregateUses, aggregate_uses_clear)

static bool is_followed_by(const Parser *parser, const char *text)
{
    Token next = scan_token(parser->text, parser->token.end);
    return token_is(&next, text);
}

static bool find_kind(const Parser *parser, AggregateKind *kind)
{
    static const AggregateKind KINDS[] = {AGGREGATE_SUM, AGGREGATE_COUNT, AGGREGATE_AVG};
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++)
        if (parser_at(parser, aggregate_name(*kind = KINDS[i])))
            return is_followed_by(parser, "(");
    return false;
}

/* The aggregate that the next token names, or NULL. */
static const Aggregate *find_named(const Parser *parser, const AggregateUses *uses)
{
    for (guint i = 0; i < uses->named->len && parser->token.kind == TOKEN_VARIABLE; i++) {
        const Aggregate *named = &g_array_index(uses->named, Aggregate, i);
        if (span_equal(parser->token.value,
                       span_of(query_variable(parser->query, named->result)->name)))
            return named;
    }
    return NULL;
}

bool parser_at_path_aggregate(const Parser *parser)
{
    AggregateKind kind;
    return parser->aggregate_uses && !parser->aggregates &&
           (find_kind(parser, &kind) || find_named(parser, parser->aggregate_uses));
}

static Expr *parse_summand(Parser *parser, const AggregateUses *uses)
{
    const Aggregate *named = find_named(parser, uses);
    if (parser->token.kind == TOKEN_VARIABLE && is_followed_by(parser, ",")) {
        parser_take(parser);
        parser_take(parser);
    } else if (named || parser_at(parser, "*")) {
        parser_take(parser);
        return named ? named->expr : NULL;
    }
    return parse_expression(parser);
}

Expr *parse_path_aggregate(Parser *parser)
{
    g_auto(Nest) nest = parser_bracket(parser);
    AggregateUses *uses = g_steal_pointer(&parser->aggregate_uses);
    Aggregate total = {0};
    bool is_call = find_kind(parser, &total.kind);
    if (!is_call)
        total = *find_named(parser, uses);
    size_t offset = parser_take(parser).start;
    if (is_call) {
        parser_expect(parser, "(");
        total.expr = parse_summand(parser, uses);
        parser_expect(parser, ")");
    }
    if (!total.expr && total.kind != AGGREGATE_COUNT)
        parser_fail(parser, RHO_ERROR_INPUT, offset, "this total needs the value that it adds up");
    total.result = parser_new_variable(parser, "total", true);
    g_array_append_val(uses->used, total);
    g_array_append_val(uses->offsets, offset);
    parser->aggregate_uses = uses;
    return expr_variable(parser->arena, total.result);
}

static void parse_aggregate_names(Parser *parser, AggregateUses *uses)
{
    enum {
        NAMED_TOTALS_MAX = 100
    };
    for (Aggregate named = {0}; find_kind(parser, &named.kind); named.expr = NULL) {
        size_t offset = parser_take(parser).start;
        parser_expect(parser, "(");
        named.result = parse_variable(parser);
        if (parser_accept(parser, ","))
            named.expr = expr_variable(parser->arena, parse_variable(parser));
        parser_expect(parser, ")");
        g_array_append_val(uses->named, named);
        if (uses->named->len > NAMED_TOTALS_MAX)
            parser_fail(parser, RHO_ERROR_LIMIT, offset, "a constraint may name at most %d totals",
                        NAMED_TOTALS_MAX);
    }
}

/* Adds the aggregates that `expr` reads to `found`. Returns a part that reads anything else, or
 * NULL.
 */
static const Expr *find_aggregates(const Expr *expr, const VarSet *results, VarSet *found)
{
    const Expr *other = expr->kind == EXPR_EXISTS ? expr : NULL;
    if (expr->kind == EXPR_VARIABLE && !varset_has(results, expr->var))
        other = expr;
    else if (expr->kind == EXPR_VARIABLE)
        varset_add(found, expr->var);
    for (size_t i = 0; i < expr->n_args; i++) {
        const Expr *inner = find_aggregates(expr->args[i], results, found);
        other = other ? other : inner;
    }
    return other;
}

typedef struct {
    VarSet results, found;
    GPtrArray *on_terms, *on_aggregates;
} Conditions;

static void sort_conditions(Parser *parser, Conditions *conditions, Expr *expr)
{
    if (expr->kind == EXPR_CALL && expr->function == FN_AND) {
        for (size_t i = 0; i < expr->n_args; i++)
            sort_conditions(parser, conditions, expr->args[i]);
        return;
    }
    size_t n_found = conditions->found.count;
    const Expr *other = find_aggregates(expr, &conditions->results, &conditions->found);
    bool on_aggregates = conditions->found.count > n_found;
    if (on_aggregates && other)
        parser_fail(parser, RHO_ERROR_UNSUPPORTED, other->offset,
                    "a total belongs to the whole path, so it can be compared only with constants "
                    "and other totals");
    g_ptr_array_add(on_aggregates ? conditions->on_aggregates : conditions->on_terms, expr);
}

/* Moves the filters on aggregates from the test's pattern to its PathAggregates. */
static void split_off_aggregates(Parser *parser, Test *test, const AggregateUses *uses)
{
    g_autoptr(GPtrArray) on_terms = g_ptr_array_new();
    g_autoptr(GPtrArray) on_aggregates = g_ptr_array_new();
    Conditions conditions = {.on_terms = on_terms, .on_aggregates = on_aggregates};
    PathAggregates aggregates = {uses->used->len, KEEP_ARRAY(parser, uses->used, Aggregate)};
    for (size_t i = 0; i < aggregates.n_totals; i++)
        varset_add(&conditions.results, aggregates.totals[i].result);
    for (; test->pattern->kind == OP_FILTER; test->pattern = test->pattern->inputs[0])
        sort_conditions(parser, &conditions, test->pattern->expr);
    for (size_t i = 0; i < aggregates.n_totals; i++)
        if (!varset_has(&conditions.found, aggregates.totals[i].result))
            parser_fail(parser, RHO_ERROR_INPUT, g_array_index(uses->offsets, size_t, i),
                        "a total may stand only in a FILTER of the constraint's own group");
    varset_clear(&conditions.results);
    varset_clear(&conditions.found);
    test->pattern = parser_filter(parser, test->pattern, on_terms);
    aggregates.condition = parser_conjunction(parser, on_aggregates);
    test->aggregates = arena_copy(parser->arena, &aggregates, sizeof aggregates);
}

/* Where the group does not start by binding the variable, as in `{ FILTER(?x != ex:a) }`, the
 * variable ranges over all terms. */
static void bind_first(Parser *parser, Op **pattern, Var var)
{
    for (; (*pattern)->kind == OP_FILTER || (*pattern)->kind == OP_LEFT_JOIN ||
           (*pattern)->kind == OP_MINUS || (*pattern)->kind == OP_EXTEND;
         pattern = &(*pattern)->inputs[0])
        if ((*pattern)->kind == OP_EXTEND && (*pattern)->var == var)
            return;
    g_auto(VarSet) scope = {0};
    varset_add_scope(&scope, *pattern);
    if (varset_has(&scope, var))
        return;
    Op *terms =
        op_path(parser->arena, (VarOrTerm){.var = var}, path_identity(), (VarOrTerm){.var = var});
    terms->over_terms = true;
    *pattern = parser_combine(parser, OP_JOIN, (Op *[]){terms, *pattern}, 2);
}

/* Returns whether the bracket is `inward`. */
static bool parse_delimiter(Parser *parser, const char *inward)
{
    if (!parser_at(parser, "[") && !parser_at(parser, "]"))
        parser_expected(parser, "'[' or ']'");
    Token bracket = parser_take(parser);
    return token_is(&bracket, inward);
}

static Constraint parse_range(Parser *parser, Var *var)
{
    static const char *const NAMES[] = {"ALL", "EXISTS", "EDGE"};
    Constraint constraint = {.with_first = parse_delimiter(parser, "[")};
    while (constraint.quantifier < QUANTIFIER_EDGE &&
           !parser_at(parser, NAMES[constraint.quantifier]))
        constraint.quantifier++;
    if (!parser_accept(parser, NAMES[constraint.quantifier]))
        parser_expected(parser, "ALL, EXISTS or EDGE");
    *var = parse_variable(parser);
    constraint.with_last = parse_delimiter(parser, "]");
    if (!span_equal(parser->token.value, span_of(":")))
        parser_expected(parser, "':'");
    parser_take(parser);
    return constraint;
}

static Constraint parse_local(Parser *parser, AggregateUses *uses)
{
    Test *test = ARENA_NEW(parser->arena, Test, 1);
    test->kind = TEST_PATTERN;
    parse_aggregate_names(parser, uses);
    size_t offset = parser->token.start;
    Constraint constraint = parse_range(parser, &test->var);
    constraint.test = test;
    test->pattern = parse_group(parser);
    if (uses->used->len && constraint.quantifier == QUANTIFIER_EXISTS)
        parser_fail(parser, RHO_ERROR_UNSUPPORTED, offset,
                    "a total runs over all nodes or edges, so it needs ALL or EDGE");
    if (uses->used->len)
        split_off_aggregates(parser, test, uses);
    bind_first(parser, &test->pattern, test->var);
    separate_subqueries(parser, test->pattern);
    return constraint;
}

/* Its variables are its own. */
static Constraint parse_constraint_body(Parser *parser)
{
    g_auto(Nest) nest = parser_bracket(parser);
    g_autoptr(GHashTable) variables = g_hash_table_new(g_str_hash, g_str_equal);
    g_auto(AggregateUses) uses = aggregate_uses_new();
    const Parser outer = *parser;
    parser->variables = variables;
    parser->aggregate_uses = &uses;
    Constraint constraint = parse_local(parser, &uses);
    parser->variables = outer.variables;
    parser->aggregate_uses = outer.aggregate_uses;
    parser->basic_pattern = outer.basic_pattern;
    parser_weigh_test(parser, constraint.test,
                      parser->n_parts - outer.n_parts + parser->n_patterns - outer.n_patterns);
    return constraint;
}

static char *parse_name(Parser *parser)
{
    size_t start = parser->token.start;
    size_t end = parser->token.kind == TOKEN_WORD ? parser->token.end : start;
    if (end == start)
        parser_expected(parser, "the name of a constraint");
    while (end < parser->text.length &&
           (g_ascii_isalnum(parser->text.data[end]) || parser->text.data[end] == '-' ||
            parser->text.data[end] == '_'))
        end++;
    parser_move_to(parser, end);
    return arena_strndup(parser->arena, parser->text.data + start, end - start);
}

void parse_constraint_declaration(Parser *parser)
{
    char *name = parse_name(parser);
    Constraint constraint = parse_constraint_body(parser);
    g_hash_table_insert(parser->constraints, name,
                        arena_copy(parser->arena, &constraint, sizeof constraint));
    parser_count_pattern(parser, NULL);
}

Constraint parse_constraint_use(Parser *parser)
{
    AggregateKind kind;
    if (parser->token.kind != TOKEN_WORD || find_kind(parser, &kind))
        return parse_constraint_body(parser);
    size_t offset = parser->token.start;
    const char *name = parse_name(parser);
    const Constraint *constraint = g_hash_table_lookup(parser->constraints, name);
    if (constraint)
        return *constraint;
    g_autofree char *shown = text_shorten(name, 100);
    parser_fail(parser, RHO_ERROR_INPUT, offset,
                "unknown constraint '%s'; declare it with CONSTRAINT before the path", shown);
    return (Constraint){.test = test_any()};
}
