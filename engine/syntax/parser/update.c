/* Update requests: rules [29] to [52] of the grammar, and the notes on them in section 19.8. */
#include "engine/syntax/update.h"

#include "engine/syntax/parser/parser.h"

enum {
    OPERATION_PARTS = 20, /* What an operation counts as, apart from its prefixes. */
};

typedef enum {
    ALLOW_VARIABLES = 1 << 0,
    ALLOW_BLANKS = 1 << 1,
} QuadRules;

typedef struct {
    Parser parser;
    Update *update;
    GArray *operations;
    GHashTable *data_labels; /* The blank node labels of each INSERT DATA so far. */
} UpdateParser;

const char *update_keywords(UpdateKind kind)
{
#define UPDATE_KEYWORDS(id, keywords) keywords,
    static const char *const KEYWORDS[] = {UPDATE_KINDS(UPDATE_KEYWORDS)};
#undef UPDATE_KEYWORDS
    return KEYWORDS[kind];
}

/* Gives a blank node a label that no other operation has. */
static VarOrTerm quad_node(UpdateParser *state, VarOrTerm node, QuadRules rules, size_t offset)
{
    Parser *parser = &state->parser;
    if (node.term || parser->error)
        return node;
    bool is_blank = query_variable(parser->query, node.var)->hidden;
    if (!(rules & (is_blank ? ALLOW_BLANKS : ALLOW_VARIABLES)))
        parser_fail(parser, RHO_ERROR_INPUT, offset, "%s",
                    is_blank ? "DELETE cannot have a blank node; match it with a variable"
                             : "INSERT DATA and DELETE DATA cannot have variables");
    if (!is_blank)
        return node;
    g_string_printf(parser->term, "_:o%ub%u", state->operations->len, node.var);
    return (VarOrTerm){.term = parser_keep(parser, parser->term)};
}

/* [52] TriplesTemplate, which may be empty. Appends a copy of `place` for each triple. */
static void parse_quad_triples(UpdateParser *state, TemplateQuad place, QuadRules rules,
                               GArray *quads)
{
    Parser *parser = &state->parser;
    g_autoptr(GPtrArray) triples = g_ptr_array_new();
    while (parser_at_triples(parser)) {
        size_t offset = parser->token.start;
        g_ptr_array_set_size(triples, 0);
        parse_triples(parser, triples);
        if (!(rules & ALLOW_VARIABLES))
            parser->n_patterns -= MIN(parser->n_patterns, triples->len);
        for (guint i = 0; i < triples->len; i++) {
            const Op *triple = triples->pdata[i];
            place.triple.s = quad_node(state, triple->s, rules, offset);
            place.triple.p = quad_node(state, triple->p, rules, offset);
            place.triple.o = quad_node(state, triple->o, rules, offset);
            g_array_append_val(quads, place);
        }
        if (!parser_accept(parser, "."))
            break;
    }
}

static void expect_end_of_quads(Parser *parser)
{
    if (!parser_accept(parser, "}"))
        parser_expected(parser, "'.' or '}' (a template holds only plain triples)");
}

/* [48] QuadPattern and [49] QuadData */
static QuadTemplate parse_quads(UpdateParser *state, QuadRules rules)
{
    Parser *parser = &state->parser;
    g_autoptr(GArray) quads = g_array_new(FALSE, FALSE, sizeof(TemplateQuad));
    parser_expect(parser, "{");
    parser->in_template = true;
    parse_quad_triples(state, (TemplateQuad){0}, rules, quads);
    while (parser_accept(parser, "GRAPH")) {
        size_t offset = parser->token.start;
        VarOrTerm graph = quad_node(state, parse_variable_or_iri(parser), rules, offset);
        parser_expect(parser, "{");
        parse_quad_triples(state, (TemplateQuad){.has_graph = true, .graph = graph}, rules, quads);
        expect_end_of_quads(parser);
        parser_accept(parser, ".");
        parse_quad_triples(state, (TemplateQuad){0}, rules, quads);
    }
    parser->in_template = false;
    expect_end_of_quads(parser);
    return (QuadTemplate){quads->len, KEEP_ARRAY(parser, quads, TemplateQuad)};
}

/* [38] InsertData, after its keywords. */
static void parse_insert_data(UpdateParser *state, UpdateOperation *operation)
{
    operation->kind = UPDATE_INSERT_DATA;
    operation->inserted = parse_quads(state, ALLOW_BLANKS);
    GHashTableIter labels;
    g_hash_table_iter_init(&labels, state->parser.labels);
    for (void *label; g_hash_table_iter_next(&labels, &label, NULL);)
        if (!g_hash_table_add(state->data_labels, label))
            parser_fail(&state->parser, RHO_ERROR_INPUT, operation->offset,
                        "_:%s is used in an earlier INSERT DATA of this request", (char *)label);
}

static void parse_update_where(Parser *parser)
{
    g_hash_table_remove_all(parser->labels);
    parser->query->root = parse_group(parser);
    separate_subqueries(parser, parser->query->root);
}

/* [40] DeleteWhere, after its keywords. The same text is the template and the pattern. */
static void parse_delete_where(UpdateParser *state, UpdateOperation *operation)
{
    Parser *parser = &state->parser;
    size_t start = parser->previous_end;
    size_t n_patterns = parser->n_patterns;
    operation->deleted = parse_quads(state, ALLOW_VARIABLES);
    parser->n_patterns = n_patterns;
    parser_move_to(parser, start);
    parse_update_where(parser);
}

/* [44] UsingClause, any number of times. */
static void parse_using(Parser *parser)
{
    g_autoptr(GArray) graphs = g_array_new(FALSE, FALSE, sizeof(char *));
    g_autoptr(GArray) named = g_array_new(FALSE, FALSE, sizeof(char *));
    while (parser_accept(parser, "USING")) {
        bool is_named = parser_accept(parser, "NAMED");
        g_array_append_vals(is_named ? named : graphs, (const char *[]){parse_iri(parser)}, 1);
        parser_count_parts(parser, 1);
    }
    parser->query->n_from = graphs->len;
    parser->query->n_from_named = named->len;
    parser->query->from = KEEP_ARRAY(parser, graphs, const char *);
    parser->query->from_named = KEEP_ARRAY(parser, named, const char *);
}

/* [38] to [41]: the operations on triples. */
static void parse_change(UpdateParser *state, UpdateOperation *operation)
{
    Parser *parser = &state->parser;
    operation->kind = UPDATE_MODIFY;
    if (parser_accept(parser, "WITH"))
        operation->with = parse_iri(parser);
    bool deletes = parser_accept(parser, "DELETE");
    if (!deletes && !parser_accept(parser, "INSERT"))
        parser_expected(parser, operation->with ? "DELETE or INSERT"
                                                : "INSERT, DELETE or another update operation");
    bool is_data = !operation->with && parser_accept(parser, "DATA");
    if (is_data && deletes) {
        operation->kind = UPDATE_DELETE_DATA;
        operation->deleted = parse_quads(state, 0);
    } else if (is_data) {
        parse_insert_data(state, operation);
    } else if (deletes && !operation->with && parser_accept(parser, "WHERE")) {
        parse_delete_where(state, operation);
    } else {
        if (deletes)
            operation->deleted = parse_quads(state, ALLOW_VARIABLES);
        if (!deletes || parser_accept(parser, "INSERT"))
            operation->inserted = parse_quads(state, ALLOW_VARIABLES | ALLOW_BLANKS);
        parse_using(parser);
        parser_expect(parser, "WHERE");
        parse_update_where(parser);
    }
}

/* [46] GraphRef */
static const char *parse_graph_ref(Parser *parser)
{
    parser_expect(parser, "GRAPH");
    return parse_iri(parser);
}

/* [45] GraphOrDefault */
static const char *parse_graph_or_default(Parser *parser)
{
    if (parser_accept(parser, "DEFAULT"))
        return NULL;
    parser_accept(parser, "GRAPH");
    return parse_iri(parser);
}

/* [31] to [37]: the operations on graphs, after their keyword. */
static void parse_management(Parser *parser, UpdateOperation *operation)
{
    operation->silent = parser_accept(parser, "SILENT");
    if (operation->kind == UPDATE_LOAD) {
        operation->source = parse_iri(parser);
        operation->target = parser_accept(parser, "INTO") ? parse_graph_ref(parser) : NULL;
    } else if (operation->kind >= UPDATE_ADD) {
        operation->source = parse_graph_or_default(parser);
        parser_expect(parser, "TO");
        operation->target = parse_graph_or_default(parser);
    } else if (operation->kind == UPDATE_CREATE || parser_at(parser, "GRAPH")) {
        operation->target = parse_graph_ref(parser);
    } else if (parser_accept(parser, "NAMED")) {
        operation->scope = GRAPHS_NAMED;
    } else if (parser_accept(parser, "ALL")) {
        operation->scope = GRAPHS_ALL;
    } else if (!parser_accept(parser, "DEFAULT")) {
        parser_expected(parser, "GRAPH, DEFAULT, NAMED or ALL");
    }
}

/* [30] Update1. Each operation has variables of its own. */
static void parse_operation(UpdateParser *state)
{
    Parser *parser = &state->parser;
    Query *prologue = parser->query;
    Query *query = ARENA_OWN(state->update->arena, query_new(), query_free);
    query->form = FORM_CONSTRUCT;
    query->source = prologue->source;
    query->base = prologue->base;
    prefixes_merge(query->prefixes, prologue->prefixes);
    parser_count_parts(parser, OPERATION_PARTS + prefixes_count(query->prefixes));
    parser->query = query;
    parser->arena = query->arena;
    g_hash_table_remove_all(parser->variables);
    g_hash_table_remove_all(parser->labels);

    UpdateOperation operation = {.offset = parser->token.start, .query = query};
    while (operation.kind <= UPDATE_COPY && !parser_accept(parser, update_keywords(operation.kind)))
        operation.kind++;
    if (operation.kind <= UPDATE_COPY)
        parse_management(parser, &operation);
    else
        parse_change(state, &operation);
    g_array_append_val(state->operations, operation);
    parser->query = prologue;
    parser->arena = prologue->arena;
}

/* [29] Update. A prologue holds for the rest of the request. */
static void parse_request(UpdateParser *state)
{
    Parser *parser = &state->parser;
    do {
        parse_prologue(parser);
        if (parser->token.kind == TOKEN_END)
            return;
        parse_operation(state);
    } while (parser_accept(parser, ";"));
    if (parser->token.kind != TOKEN_END)
        parser_expected(parser, "';' or the end of the update");
}

Update *parse_update(const Source *source, const char *base, GError **error)
{
    g_autoptr(Update) update = g_new0(Update, 1);
    Arena *arena = update->arena = arena_new();
    Query *prologue = ARENA_OWN(arena, query_new(), query_free);
    prologue->source = (Source){arena_strdup(arena, source->name),
                                arena_strndup(arena, source->text, source->length), source->length};
    prologue->base = base ? arena_strdup(arena, base) : NULL;
    g_autoptr(GArray) operations = g_array_new(FALSE, FALSE, sizeof(UpdateOperation));
    g_autoptr(GHashTable) labels = g_hash_table_new(g_str_hash, g_str_equal);
    UpdateParser state = {.update = update, .operations = operations, .data_labels = labels};
    parser_init(&state.parser, prologue, &(ParseOptions){.dialect = DIALECT_SPARQL});
    parse_request(&state);
    update->n_operations = operations->len;
    update->operations = KEEP_ARRAY(&state.parser, operations, UpdateOperation);
    GError *failure = g_steal_pointer(&state.parser.error);
    parser_clear(&state.parser);
    if (!failure)
        return g_steal_pointer(&update);
    g_propagate_error(error, failure);
    return NULL;
}

void update_free(Update *update)
{
    if (update)
        arena_free(update->arena);
    g_free(update);
}
