/* Whole queries: the prologue, the four forms and the dataset. */
#include "engine/base/remedy.h"
#include "engine/syntax/parser/dialects.h"

enum {
    INNER_QUERY_PARTS = 1000 /* What a CONSTRUCT in FROM counts as. */
};

/* A [139] IRIREF, resolved and without its brackets. */
static const char *parse_iri_reference(Parser *parser)
{
    if (parser->token.kind != TOKEN_IRI)
        parser_expected(parser, "an IRI in angle brackets");
    Span iri = term_split(span_of(parse_iri(parser))).value;
    return arena_strndup(parser->arena, iri.data, iri.length);
}

/* [6] PrefixDecl */
static void parse_prefix(Parser *parser)
{
    Span name = parser->token.value;
    if (parser->token.kind != TOKEN_PREFIXED_NAME ||
        memchr(name.data, ':', name.length) != name.data + name.length - 1) {
        parser_expected(parser, "a prefix and its colon");
        return;
    }
    parser_take(parser);
    g_autoptr(GString) prefix = g_string_new(NULL);
    append_token_value(prefix, (Span){name.data, name.length - 1});
    prefixes_set(parser->query->prefixes, prefix->str, parse_iri_reference(parser));
    parser_count_parts(parser, 1);
}

/* [4] Prologue */
void parse_prologue(Parser *parser)
{
    for (;;) {
        if (parser_accept(parser, "BASE"))
            parser->query->base = parse_iri_reference(parser);
        else if (parser_accept(parser, "PREFIX"))
            parse_prefix(parser);
        else if (!parse_declaration(parser))
            return;
    }
}

static void set_form(Parser *parser, QueryForm form, Op *root);
static Op *parse_construct(Parser *parser);

/* Hands the place in the text, and all that counts against the limits, to another parser. */
static void transfer_state(Parser *from, Parser *to)
{
    to->error = g_steal_pointer(&from->error);
    to->depth = from->depth;
    to->n_patterns = from->n_patterns;
    to->n_parts = from->n_parts;
    to->n_term_bytes = from->n_term_bytes;
    parser_move_to(to, from->previous_end);
}

/* PSPARQL's CONSTRUCT in FROM is a query of its own, which shares only the prologue. */
static Query *parse_inner_query(Parser *outer)
{
    Query *query = arena_defer(outer->arena, query_new(), (GDestroyNotify)query_free);
    query->source = outer->query->source;
    query->base = outer->query->base;
    prefixes_merge(query->prefixes, outer->query->prefixes);
    parser_count_parts(outer, INNER_QUERY_PARTS + prefixes_count(query->prefixes));
    if (outer->n_outer_queries == QUERY_MAX_FROM_DEPTH)
        parser_fail(outer, RHO_ERROR_LIMIT, outer->token.start,
                    "the query passes the limit of %d levels of CONSTRUCT in FROM",
                    QUERY_MAX_FROM_DEPTH);
    g_auto(Parser) inner;
    parser_init(&inner, query,
                &(ParseOptions){.dialect = outer->dialect,
                                .prefixes = outer->undeclared,
                                .deferred = outer->deferred});
    inner.n_outer_queries = outer->n_outer_queries + 1;
    transfer_state(outer, &inner);
    set_form(&inner, FORM_CONSTRUCT, parse_construct(&inner));
    transfer_state(&inner, outer);
    prefixes_merge(outer->query->prefixes, query->prefixes);
    return query;
}

/* [13] DatasetClause */
static void parse_dataset(Parser *parser)
{
    g_autoptr(GArray) from = g_array_new(FALSE, FALSE, sizeof(char *));
    g_autoptr(GArray) from_named = g_array_new(FALSE, FALSE, sizeof(char *));
    g_autoptr(GArray) queries = g_array_new(FALSE, FALSE, sizeof(Query *));
    while (parser_accept(parser, "FROM")) {
        if (parser->dialect == DIALECT_PSPARQL && parser_accept(parser, "CONSTRUCT")) {
            Query *inner = parse_inner_query(parser);
            g_array_append_val(queries, inner);
            continue;
        }
        GArray *list = parser_accept(parser, "NAMED") ? from_named : from;
        const char *graph = parse_iri(parser);
        g_array_append_val(list, graph);
        parser_count_parts(parser, 1);
    }
    Query *query = parser->query;
    query->n_from = from->len;
    query->from = KEEP_ARRAY(parser, from, const char *);
    query->n_from_named = from_named->len;
    query->from_named = KEEP_ARRAY(parser, from_named, const char *);
    query->n_from_queries = queries->len;
    query->from_queries = KEEP_ARRAY(parser, queries, Query *);
}

/* [17] WhereClause and what follows it. */
static Op *parse_where(Parser *parser)
{
    if (!parser_accept(parser, "WHERE") && !parser_at(parser, "{"))
        parser_expected(parser, "WHERE or '{'");
    return parse_modifiers(parser, parse_group(parser));
}

static void set_select(Parser *parser, Op *root)
{
    Query *query = parser->query;
    Op *project = query->root = root;
    while (project->kind != OP_PROJECT)
        project = project->inputs[0];
    query->n_columns = project->n_vars;
    query->columns = arena_copy(parser->arena, project->vars, project->n_vars * sizeof(Var));
    separate_subqueries(parser, project->inputs[0]);
}

static void set_form(Parser *parser, QueryForm form, Op *root)
{
    parser->query->form = form;
    parser->query->root = root;
    separate_subqueries(parser, root);
}

static VarOrTerm template_node(Parser *parser, VarOrTerm node)
{
    if (node.term || !query_variable(parser->query, node.var)->hidden)
        return node;
    g_string_printf(parser->term, "_:b%u", node.var);
    return (VarOrTerm){.term = parser_keep(parser, parser->term)};
}

Var template_blank_variable(const char *blank)
{
    return (Var)g_ascii_strtoull(blank + strlen("_:b"), NULL, 10);
}

/* [74] ConstructTriples. Sets the template, and returns the same triples as a pattern. */
static Op *parse_template_triples(Parser *parser, bool names_blanks)
{
    g_autoptr(GPtrArray) triples = g_ptr_array_new();
    parser->in_template = true;
    while (parser_at_triples(parser)) {
        parse_triples(parser, triples);
        if (!parser_accept(parser, "."))
            break;
    }
    parser->in_template = false;
    if (names_blanks)
        parser_name_blanks(parser);
    g_hash_table_remove_all(parser->labels);
    Query *query = parser->query;
    query->n_template = triples->len;
    query->template = ARENA_NEW(parser->arena, TemplateTriple, triples->len);
    for (guint i = 0; i < triples->len; i++) {
        const Op *triple = triples->pdata[i];
        query->template[i] = (TemplateTriple){template_node(parser, triple->s), triple->p,
                                              template_node(parser, triple->o)};
    }
    return parser_combine(parser, OP_JOIN, (Op **)triples->pdata, triples->len);
}

/* [73] ConstructTemplate */
static Op *parse_braced_template(Parser *parser)
{
    parser_expect(parser, "{");
    Op *pattern = parse_template_triples(parser, false);
    if (!parser_accept(parser, "}"))
        parser_expected(parser, "'.' or '}' (a template holds only plain triples)");
    return pattern;
}

/* [10] ConstructQuery */
static Op *parse_construct(Parser *parser)
{
    if (parser_at(parser, "{")) {
        parse_braced_template(parser);
        parse_dataset(parser);
        return parse_where(parser);
    }
    parse_dataset(parser);
    if (!parser_accept(parser, "WHERE"))
        parser_expected(parser, "a template in braces, or WHERE");
    return parse_modifiers(parser, parse_braced_template(parser));
}

static void add_description(Parser *parser)
{
    static const char *const NAMES[] = {"subject", "predicate", "object"};
    Query *query = parser->query;
    VarOrTerm positions[G_N_ELEMENTS(NAMES)] = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(NAMES); i++)
        positions[i].var = query->about[i] = parser_new_variable(parser, NAMES[i], true);
    query->description = op_triple(parser->arena, positions[0], positions[1], positions[2]);
}

/* [11] DescribeQuery */
static Op *parse_describe(Parser *parser)
{
    g_autoptr(GArray) described = g_array_new(FALSE, FALSE, sizeof(VarOrTerm));
    bool star = parser_accept(parser, "*");
    if (!star)
        do {
            VarOrTerm node = parse_variable_or_iri(parser);
            g_array_append_val(described, node);
            parser_count_parts(parser, 1);
        } while (parser->token.kind == TOKEN_VARIABLE || parser_at_iri(parser));
    parse_dataset(parser);
    Op *root = parser_at(parser, "WHERE") || parser_at(parser, "{")
                   ? parse_where(parser)
                   : parse_modifiers(parser, op_new(parser->arena, OP_JOIN, NULL, 0));
    size_t n_vars = 0;
    const Var *vars = star ? parser_star(parser, root, &n_vars) : NULL;
    for (size_t i = 0; i < n_vars; i++)
        g_array_append_vals(described, &(VarOrTerm){.var = vars[i]}, 1);
    parser->query->n_described = described->len;
    parser->query->described = KEEP_ARRAY(parser, described, VarOrTerm);
    add_description(parser);
    return root;
}

static void refuse_update(Parser *parser)
{
    static const char *const KEYWORDS[] = {"INSERT", "DELETE", "WITH", "LOAD", "CLEAR",
                                           "CREATE", "DROP",   "COPY", "MOVE", "ADD"};
    for (size_t i = 0; i < G_N_ELEMENTS(KEYWORDS); i++)
        if (parser_at(parser, KEYWORDS[i]))
            parser_fail(parser, RHO_ERROR_UNSUPPORTED, parser->token.start,
                        "%s starts a SPARQL Update, where a query is expected", KEYWORDS[i]);
}

/* [2] Query */
static void parse_whole_query(Parser *parser)
{
    parse_prologue(parser);
    if (parser_at(parser, "SELECT")) {
        set_select(parser, parse_select(parser, parse_dataset));
    } else if (parser_accept(parser, "CONSTRUCT")) {
        set_form(parser, FORM_CONSTRUCT, parse_construct(parser));
    } else if (parser_accept(parser, "DESCRIBE")) {
        set_form(parser, FORM_DESCRIBE, parse_describe(parser));
    } else if (parser_accept(parser, "ASK")) {
        parse_dataset(parser);
        set_form(parser, FORM_ASK, parse_where(parser));
    } else {
        refuse_update(parser);
        parser_expected(parser, "SELECT, ASK, CONSTRUCT or DESCRIBE");
    }
}

static void parse_whole_pattern(Parser *parser)
{
    set_select(parser, parser_project_all(parser, parse_group_body(parser)));
}

static void parse_whole_template(Parser *parser)
{
    parse_template_triples(parser, true);
    set_form(parser, FORM_CONSTRUCT, op_new(parser->arena, OP_JOIN, NULL, 0));
}

typedef struct {
    void (*parse)(Parser *parser);
    const char *end; /* What may follow, for a message. */
} Goal;

static Query *parse_text(const Source *source, const ParseOptions *options, Goal goal,
                         GError **error)
{
    if (source->length > QUERY_MAX_BYTES) {
        error_set(error, RHO_ERROR_LIMIT, "%s: the query passes the limit of %d MiB", source->name,
                  QUERY_MAX_BYTES >> 20);
        return NULL;
    }
    g_autoptr(Query) query = query_new();
    query->source = *source;
    query->source.name = arena_strdup(query->arena, source->name);
    query->source.text = arena_strndup(query->arena, source->text, source->length);
    query->base = options->base ? arena_strdup(query->arena, options->base) : NULL;
    g_auto(Parser) parser;
    parser_init(&parser, query, options);
    goal.parse(&parser);
    if (parser.token.kind != TOKEN_END)
        parser_expected(&parser, goal.end);
    if (options->deferred)
        options->deferred->n_term_bytes = parser.n_term_bytes;
    if (!parser.error)
        return g_steal_pointer(&query);
    g_propagate_error(error, g_steal_pointer(&parser.error));
    return NULL;
}

/* Adds to a syntax error the first other dialect in which the text is a query, if there is one. */
static void suggest_dialect(const Source *source, ParseOptions options, Goal goal, GError *error)
{
    static const RhoRemedy REMEDIES[] = {
        [DIALECT_SPARQL] = RHO_REMEDY_PARSE_SPARQL,
        [DIALECT_PSPARQL] = RHO_REMEDY_PARSE_PSPARQL,
        [DIALECT_NSPARQL] = RHO_REMEDY_PARSE_NSPARQL,
        [DIALECT_RPL] = RHO_REMEDY_PARSE_RPL,
    };
    Dialect tried = options.dialect;
    for (options.dialect = DIALECT_SPARQL; options.dialect <= DIALECT_RPL; options.dialect++) {
        g_autoptr(Query) query =
            options.dialect == tried ? NULL : parse_text(source, &options, goal, NULL);
        if (!query)
            continue;
        g_autofree char *message = error->message;
        error->message = g_strdup_printf("%s\nThis reads as %s: try that dialect", message,
                                         dialect_name(options.dialect));
        error_add_remedies(error, REMEDIES[options.dialect]);
        return;
    }
}

Query *parse_query(const Source *source, const ParseOptions *options, GError **error)
{
    const Goal goal = {parse_whole_query, "the end of the query"};
    Query *query = parse_text(source, options, goal, error);
    if (!query && error && (*error)->code == RHO_ERROR_INPUT)
        suggest_dialect(source, *options, goal, *error);
    return query;
}

Query *parse_pattern(const Source *source, const ParseOptions *options, GError **error)
{
    return parse_text(source, options, (Goal){parse_whole_pattern, "a pattern"}, error);
}

Query *parse_template(const Source *source, const ParseOptions *options, GError **error)
{
    return parse_text(source, options, (Goal){parse_whole_template, "'.' or a triple"}, error);
}
