#include "reasoner/remote/pushed_fragment.h"

#include "engine/algebra/path_parts.h"
#include "reasoner/remote/key_terms.h"

/* The place for the keys: below the modifiers and the filters, beside the patterns. */
static Op **find_patterns(Query *query)
{
    Op **op = &query->root;
    while ((*op)->kind == OP_DISTINCT || (*op)->kind == OP_PROJECT || (*op)->kind == OP_FILTER)
        op = (*op)->inputs;
    return op;
}

static Expr *has_kind(Arena *arena, Var var, TermKind kind)
{
    Expr *tests[] = {expr_call(arena, FN_IS_IRI, (Expr *[]){expr_variable(arena, var)}, 1),
                     expr_call(arena, FN_IS_BLANK, (Expr *[]){expr_variable(arena, var)}, 1)};
    if (kind != TERM_LITERAL)
        return tests[kind == TERM_BLANK];
    Expr *neither[] = {expr_call(arena, FN_NOT, tests, 1), expr_call(arena, FN_NOT, tests + 1, 1)};
    return expr_call(arena, FN_AND, neither, 2);
}

/* One column gets VALUES and the others IN, since Virtuoso joins a wider table wrongly. */
static void add_keys(Query *query, const BindKeys *keys, const Dict *terms)
{
    Arena *arena = query->arena;
    g_auto(IdVec) values = {0};
    for (size_t column = 0; column < query->n_columns; column++) {
        Var var = query->columns[column];
        Op **patterns = find_patterns(query);
        bind_keys_values(keys, query->n_columns, column, &values);
        Op *table = op_value(arena, var, NULL);
        table->n_rows = values.count;
        table->cells = ARENA_NEW(arena, const char *, values.count);
        Expr **operands = ARENA_NEW(arena, Expr *, values.count + 1);
        operands[0] = expr_variable(arena, var);
        for (size_t i = 0; i < values.count; i++) {
            table->cells[i] = arena_strdup(arena, dict_text(terms, values.ids[i]).data);
            operands[i + 1] = expr_term(arena, table->cells[i]);
        }
        if (column == keys->column && keys->kind)
            *patterns = op_filter(arena, *patterns, has_kind(arena, var, keys->kind));
        else if (column == keys->column)
            *patterns = op_new(arena, OP_JOIN, (Op *[]){table, *patterns}, 2);
        else if (values.count)
            *patterns =
                op_filter(arena, *patterns, expr_call(arena, FN_IN, operands, values.count + 1));
    }
}

static bool fetch(BindSource *source, BindKeys *keys, Dict *terms, IdRows *rows, GError **error)
{
    const Fragment *fragment = (Fragment *)source;
    Traffic *traffic = fragment->traffic;
    if (!traffic_ok(traffic))
        return true;
    g_autoptr(Query) query = query_copy(fragment->pushed);
    if (bind_keys_restrict(keys))
        add_keys(query, keys, terms);
    ReplyTable table = table_for(query, terms, query->arena, rows->cells.budget);
    bool fetched = traffic_fetch(traffic, query, &table) &&
                   (!table.n_scoped_blanks || traffic_use_blank_nodes(traffic));
    *rows = (IdRows){fetched ? table.n_rows : 0, table.cells};
    return true;
}

static bool can_name(BindSource *source, const char *term)
{
    const Traffic *traffic = ((Fragment *)source)->traffic;
    return key_can_be_named(traffic->client, term, traffic->task);
}

static bool has_at_most(BindSource *source, size_t count)
{
    const Fragment *fragment = (Fragment *)source;
    return traffic_has_at_most(fragment->traffic, fragment->pushed, count);
}

static bool is_aggregate(const Op *op, Var var)
{
    while (op->kind != OP_GROUP && op->n_inputs == 1)
        op = op->inputs[0];
    for (size_t i = 0; i < op->n_aggregates; i++)
        if (op->aggregates[i].result == var)
            return true;
    return false;
}

/* The projection of a subquery, or NULL. */
static const Op *projection_of(const Op *op)
{
    while (op->kind == OP_SLICE || op->kind == OP_DISTINCT || op->kind == OP_REDUCED)
        op = op->inputs[0];
    return op->kind == OP_PROJECT ? op : NULL;
}

/* The column for a variable of the part. A reply names its columns, so none can be hidden. */
static Var column_for(Query *query, Var var, bool is_aggregated)
{
    if (!query_variable(query, var)->hidden)
        return var;
    g_autofree char *name = g_strdup_printf("rhopath_%u", var);
    if (!is_aggregated) {
        g_array_index(query->variables, Variable, var) =
            (Variable){arena_strdup(query->arena, name), false};
        return var;
    }
    Var column = query_add_variable(query, name, false);
    query->root = op_extend(query->arena, query->root, column, expr_variable(query->arena, var));
    return column;
}

/* Makes `query` the SELECT of the part, and fills in the variable of each column. */
static void select_part(Query *query, const PushedPart *part, const VarSet *scope, Var *vars)
{
    Arena *arena = query->arena;
    query->form = FORM_SELECT;
    query->description = NULL;
    query->n_template = query->n_described = query->n_columns = 0;
    query->root = op_copy(arena, part->op);
    query->columns = ARENA_NEW(arena, Var, scope->count);
    for (size_t i = 0; i < scope->count; i++) {
        Var var = scope->vars[i];
        bool is_aggregated = is_aggregate(part->op, var);
        if (is_aggregated && !varset_has(part->read_above, var))
            continue;
        vars[query->n_columns] = var;
        query->columns[query->n_columns++] = column_for(query, var, is_aggregated);
    }
    if (!projection_of(part->op))
        query->root = op_project(arena, query->root, query->columns, query->n_columns);
    if (part->is_conjunctive)
        query->root = op_new(arena, OP_DISTINCT, &query->root, 1);
    if (part->limit != NO_LIMIT && query->root->kind != OP_SLICE)
        query->root = op_new(arena, OP_SLICE, &query->root, 1);
    if (part->limit != NO_LIMIT)
        query->root->limit = MIN(query->root->limit, part->limit);
}

/* Narrows the kinds of the variables by the places that they have in the part's triple patterns. */
static void narrow_kinds(const Op *op, const VarSet *scope, unsigned *kinds)
{
    if (op->kind == OP_TRIPLE && !op->s.term)
        kinds[varset_find(scope, op->s.var)] &= SUBJECT_KINDS;
    if (op->kind == OP_TRIPLE && !op->p.term)
        kinds[varset_find(scope, op->p.var)] &= PREDICATE_KINDS;
    for (size_t i = 0; i < op->n_inputs; i++)
        narrow_kinds(op->inputs[i], scope, kinds);
}

static void note_path(Op *op, void *found)
{
    *(bool *)found |= op->kind == OP_PATH && path_is_nullable(op->path);
}

/* Stores differ on whether a path of length zero matches a key that the graph lacks. */
static bool takes_keys(const PushedPart *part)
{
    bool has_nullable_path = false;
    op_walk((Op *)part->op, note_path, &has_nullable_path);
    return part->is_conjunctive && part->limit == NO_LIMIT && !has_nullable_path;
}

Fragment *pushed_fragment_new(Arena *arena, Traffic *traffic, const PushedPart *part,
                              GError **error)
{
    g_auto(VarSet) scope = {0};
    varset_add_scope(&scope, part->op);
    Var *vars = ARENA_NEW(arena, Var, scope.count);
    g_autoptr(Query) query = query_copy(part->query);
    select_part(query, part, &scope, vars);
    g_autoptr(Query) original = query_copy(query);
    if (!remote_lower_to_run(traffic->schemas, original, query, error))
        return NULL;
    unsigned *kinds = ARENA_NEW(arena, unsigned, scope.count);
    if (takes_keys(part)) {
        for (size_t i = 0; i < scope.count; i++)
            kinds[i] = OBJECT_KINDS;
        narrow_kinds(part->op, &scope, kinds);
    }
    Fragment *fragment = ARENA_NEW(arena, Fragment, 1);
    *fragment = (Fragment){.source = {.width = query->n_columns,
                                      .kinds = kinds,
                                      .max_values = traffic->client->endpoint->max_values,
                                      .fetch = fetch,
                                      .can_name = can_name,
                                      .has_at_most = has_at_most},
                           .traffic = traffic,
                           .vars = vars};
    fragment->pushed = ARENA_OWN(arena, g_steal_pointer(&query), query_free);
    return fragment;
}
