/* Group graph patterns, and their translation (section 18.2.2.6). */
#include "engine/syntax/parser/dialects.h"
#include "engine/translate/property_path.h"

typedef struct {
    GPtrArray *joined; /* The pattern so far is the join of these. */
    GPtrArray *filters;
    VarSet scope; /* Of the first `n_scoped` of `joined`. Only BIND asks for it. */
    guint n_scoped;
} Group;

static Group group_new(void)
{
    return (Group){g_ptr_array_new(), g_ptr_array_new()};
}

static void group_clear(Group *group)
{
    g_ptr_array_unref(group->joined);
    g_ptr_array_unref(group->filters);
    varset_clear(&group->scope);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Group, group_clear)

static void parse_braces(Parser *parser, Group *group);

Op *parser_combine(Parser *parser, OpKind kind, Op *const *inputs, size_t count)
{
    if (count == 1)
        return inputs[0];
    Op *op = op_flattened(parser->arena, kind, inputs, count);
    parser_count_parts(parser, op->kind == kind ? op->n_inputs : 1);
    return op;
}

Op *parser_extend(Parser *parser, Op *input, Var var, Expr *expr)
{
    parser_link(parser);
    return op_extend(parser->arena, input, var, expr);
}

Expr *parser_conjunction(Parser *parser, const GPtrArray *conditions)
{
    Expr **args = (Expr **)conditions->pdata;
    if (conditions->len <= 1)
        return conditions->len ? args[0] : NULL;
    Expr *expr = expr_call(parser->arena, FN_AND, args, conditions->len);
    expr->offset = args[0]->offset;
    return expr;
}

Op *parser_filter(Parser *parser, Op *input, const GPtrArray *conditions)
{
    return conditions->len ? op_filter(parser->arena, input, parser_conjunction(parser, conditions))
                           : input;
}

static Op *group_pattern(Parser *parser, const Group *group)
{
    return parser_combine(parser, OP_JOIN, (Op **)group->joined->pdata, group->joined->len);
}

/* Puts `op`, which holds the pattern so far, in its place. */
static void group_replace(Group *group, Op *op)
{
    g_ptr_array_set_size(group->joined, 0);
    g_ptr_array_add(group->joined, op);
    group->n_scoped = 0;
}

static void group_chain(Parser *parser, Group *group, OpKind kind, Op *right, Expr *expr)
{
    parser_link(parser);
    Op *op = op_new(parser->arena, kind, (Op *[]){group_pattern(parser, group), right}, 2);
    op->expr = expr;
    group_replace(group, op);
}

/* [57] OptionalGraphPattern. Its own filters see both sides. */
static void parse_optional(Parser *parser, Group *group)
{
    g_auto(Group) inner = group_new();
    parse_braces(parser, &inner);
    group_chain(parser, group, OP_LEFT_JOIN, group_pattern(parser, &inner),
                parser_conjunction(parser, inner.filters));
}

/* [66] MinusGraphPattern */
static void parse_minus(Parser *parser, Group *group)
{
    group_chain(parser, group, OP_MINUS, parse_group(parser), NULL);
}

/* [60] Bind */
static void parse_bind(Parser *parser, Group *group)
{
    parser_expect(parser, "(");
    Expr *expr = parse_expression(parser);
    parser_expect(parser, "AS");
    size_t offset = parser->token.start;
    Var var = parse_variable(parser);
    parser_expect(parser, ")");
    for (guint i = group->n_scoped; i < group->joined->len; i++)
        varset_add_scope(&group->scope, group->joined->pdata[i]);
    if (!varset_add(&group->scope, var))
        parser_fail(parser, RHO_ERROR_INPUT, offset,
                    "BIND needs a new variable, but this group binds ?%s already",
                    query_variable(parser->query, var)->name);
    group_replace(group, parser_extend(parser, group_pattern(parser, group), var, expr));
    group->n_scoped = 1;
}

/* [58] GraphGraphPattern */
static void parse_graph(Parser *parser, Group *group)
{
    VarOrTerm name = parse_variable_or_iri(parser);
    Op *op = op_new(parser->arena, OP_GRAPH, (Op *[]){parse_group(parser)}, 1);
    op->name = name;
    g_ptr_array_add(group->joined, op);
}

/* The group from `start` to here as a query of its own. Its IRIs are spelled out, so that it needs
 * no prologue. */
static const char *service_text(Parser *parser, size_t start)
{
    g_autoptr(GString) text = g_string_new(SERVICE_TEXT_START);
    for (size_t at = start; at < parser->previous_end && !parser->error;) {
        Token token = scan_token(parser->text, at);
        bool is_iri = token.kind == TOKEN_IRI || token.kind == TOKEN_PREFIXED_NAME;
        g_string_append_len(text, parser->text.data + at,
                            (gssize)((is_iri ? token.start : token.end) - at));
        if (is_iri)
            parser_append_iri(parser, text, &token);
        at = token.end;
    }
    return parser_keep(parser, text);
}

/* [59] ServiceGraphPattern. The body is for another engine, so it is plain SPARQL. */
static void parse_service(Parser *parser, Group *group)
{
    Op *op = op_new(parser->arena, OP_SERVICE, NULL, 0);
    op->silent = parser_accept(parser, "SILENT");
    op->name = parse_variable_or_iri(parser);
    size_t start = parser->token.start;
    Dialect dialect = parser->dialect;
    bool nested = parser->in_service;
    parser->dialect = DIALECT_SPARQL;
    parser->in_service = true;
    op->vars = parser_star(parser, parse_group(parser), &op->n_vars);
    parser->in_service = nested;
    parser->dialect = dialect;
    if (!nested)
        op->text = service_text(parser, start);
    g_ptr_array_add(group->joined, op);
}

/* [65] DataBlockValue */
static void parse_cell(Parser *parser, GPtrArray *cells)
{
    if (!parser_at_constant(parser) && !parser_at(parser, "UNDEF"))
        parser_expected(parser, "an IRI, a literal or UNDEF");
    g_ptr_array_add(cells, parser_accept(parser, "UNDEF") ? NULL : (char *)parse_constant(parser));
}

static void parse_row(Parser *parser, size_t width, GPtrArray *cells)
{
    size_t offset = parser->token.start;
    size_t count = 0;
    if (!parser_accept(parser, "("))
        parser_expected(parser, "'(' or '}'");
    for (; !parser->error && !parser_accept(parser, ")"); count++)
        parse_cell(parser, cells);
    if (count != width)
        parser_fail(parser, RHO_ERROR_INPUT, offset,
                    "expected %zu value%s in this row, one for each variable, found %zu", width,
                    width == 1 ? "" : "s", count);
}

static void parse_column(Parser *parser, VarSet *columns)
{
    size_t offset = parser->token.start;
    Var var = parse_variable(parser);
    if (!varset_add(columns, var))
        parser_fail(parser, RHO_ERROR_INPUT, offset, "VALUES names ?%s twice",
                    query_variable(parser->query, var)->name);
}

/* [62] DataBlock */
Op *parse_data_block(Parser *parser)
{
    g_auto(VarSet) columns = {0};
    bool bracketed = parser_accept(parser, "(");
    if (bracketed)
        while (!parser->error && !parser_accept(parser, ")"))
            parse_column(parser, &columns);
    else
        parse_column(parser, &columns);
    Op *op = op_new(parser->arena, OP_VALUES, NULL, 0);
    g_autoptr(GPtrArray) cells = g_ptr_array_new();
    parser_expect(parser, "{");
    for (; !parser->error && !parser_accept(parser, "}"); op->n_rows++)
        if (bracketed)
            parse_row(parser, columns.count, cells);
        else
            parse_cell(parser, cells);
    parser_count_parts(parser, columns.count);
    op->n_vars = columns.count;
    op->vars = arena_copy(parser->arena, columns.vars, columns.count * sizeof(Var));
    op->cells = arena_copy(parser->arena, cells->pdata, cells->len * sizeof(char *));
    return op;
}

/* [61] InlineData */
static void parse_values(Parser *parser, Group *group)
{
    g_ptr_array_add(group->joined, parse_data_block(parser));
}

/* [67] GroupOrUnionGraphPattern */
static void parse_union(Parser *parser, Group *group)
{
    g_autoptr(GPtrArray) branches = g_ptr_array_new();
    do
        g_ptr_array_add(branches, parse_group(parser));
    while (parser_accept(parser, "UNION"));
    g_ptr_array_add(group->joined,
                    parser_combine(parser, OP_UNION, (Op **)branches->pdata, branches->len));
}

static void start_basic_pattern(Parser *parser)
{
    parser->basic_pattern = ++parser->n_basic_patterns;
}

/* [56] GraphPatternNotTriples. Returns false if none starts here. */
static bool parse_other_element(Parser *parser, Group *group)
{
    static const struct {
        const char *keyword;
        void (*parse)(Parser *parser, Group *group);
    } ELEMENTS[] = {
        {"OPTIONAL", parse_optional}, {"MINUS", parse_minus},     {"BIND", parse_bind},
        {"GRAPH", parse_graph},       {"SERVICE", parse_service}, {"VALUES", parse_values},
    };
    if (parse_declaration(parser))
        return true;
    if (parser_accept(parser, "FILTER")) {
        g_ptr_array_add(group->filters, parse_constraint(parser));
        return true;
    }
    void (*parse)(Parser *, Group *) = parser_at(parser, "{") ? parse_union : NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(ELEMENTS) && !parse; i++)
        if (parser_accept(parser, ELEMENTS[i].keyword))
            parse = ELEMENTS[i].parse;
    if (!parse)
        return false;
    parse(parser, group);
    parser_count_pattern(parser, NULL);
    start_basic_pattern(parser);
    return true;
}

/* [54] GroupGraphPatternSub or [8] SubSelect */
static void parse_elements(Parser *parser, Group *group)
{
    g_auto(Nest) nest = parser_bracket(parser);
    if (parser_at(parser, "SELECT")) {
        parser->has_subquery = true;
        g_ptr_array_add(group->joined, parse_select(parser, NULL));
        return;
    }
    start_basic_pattern(parser);
    for (;;) {
        if (parser_at_triples(parser)) {
            parse_triples(parser, group->joined);
            if (parser_at_triples(parser))
                parser_expected(parser, "'.', ';' or ',' after the object");
        } else if (!parse_other_element(parser, group)) {
            return;
        }
        parser_accept(parser, ".");
    }
}

/* [53] GroupGraphPattern */
static void parse_braces(Parser *parser, Group *group)
{
    parser_expect(parser, "{");
    parse_elements(parser, group);
    if (parser_at(parser, "SELECT"))
        parser_fail(parser, RHO_ERROR_INPUT, parser->token.start,
                    "a subquery needs braces of its own");
    if (!parser_accept(parser, "}"))
        parser_expected(parser, "a pattern or '}'");
}

Op *parse_group(Parser *parser)
{
    g_auto(Group) group = group_new();
    parse_braces(parser, &group);
    return parser_filter(parser, group_pattern(parser, &group), group.filters);
}

Op *parse_group_body(Parser *parser)
{
    g_auto(Group) group = group_new();
    parse_elements(parser, &group);
    return parser_filter(parser, group_pattern(parser, &group), group.filters);
}
