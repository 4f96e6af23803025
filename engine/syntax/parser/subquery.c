/* Variable renaming across subqueries (section 18.2.1).
 *
 * The parser gives each name one number. In `?x :p ?y { SELECT ?x { ?x :q ?y } }` the inner ?y is
 * another variable, and this pass gives it another number (alpha-renaming), in one walk over the
 * tree. */
#include "engine/algebra/path_parts.h"
#include "engine/syntax/parser/parser.h"

typedef struct {
    Parser *parser;
    GHashTable *numbers; /* From old variable numbers to new; NULL outside any subquery. */
} Renaming;

static void rename_op(const Renaming *renaming, Op *op);

static Var renamed(const Renaming *renaming, Var var)
{
    const Variable *variable = query_variable(renaming->parser->query, var);
    gpointer number = NULL;
    if (!renaming->numbers || variable->hidden)
        return var;
    if (!g_hash_table_lookup_extended(renaming->numbers, GUINT_TO_POINTER(var), NULL, &number)) {
        number = GUINT_TO_POINTER(parser_new_variable(renaming->parser, variable->name, false));
        g_hash_table_insert(renaming->numbers, GUINT_TO_POINTER(var), number);
    }
    return GPOINTER_TO_UINT(number);
}

static void rename_all(const Renaming *renaming, Var *vars, size_t count)
{
    for (size_t i = 0; i < count; i++)
        vars[i] = renamed(renaming, vars[i]);
}

static void rename_var_or_term(const Renaming *renaming, VarOrTerm *node)
{
    if (!node->term)
        node->var = renamed(renaming, node->var);
}

static void rename_expr(const Renaming *renaming, Expr *expr)
{
    if (!expr)
        return;
    if (expr->kind == EXPR_VARIABLE)
        expr->var = renamed(renaming, expr->var);
    if (expr->kind == EXPR_EXISTS)
        rename_op(renaming, expr->pattern);
    for (size_t i = 0; i < expr->n_args; i++)
        rename_expr(renaming, expr->args[i]);
}

/* A constraint's variables are its own already. */
static const Test *rename_test(const Renaming *renaming, const Test *test)
{
    Arena *arena = renaming->parser->arena;
    if (test->kind != TEST_VARIABLE && test->kind != TEST_ALL)
        return test;
    Test *copy = arena_copy(arena, test, sizeof *test);
    const Test **parts = ARENA_NEW(arena, const Test *, test->count);
    for (size_t i = 0; i < test->count; i++)
        parts[i] = rename_test(renaming, test->tests[i]);
    copy->tests = parts;
    if (test->kind == TEST_VARIABLE)
        copy->var = renamed(renaming, test->var);
    return copy;
}

static const Path *rename_step(const Path *step, void *data)
{
    const Renaming *renaming = data;
    return path_step(renaming->parser->arena, step->axis, step->inverse,
                     rename_test(renaming, step->test));
}

static void rename_subquery(const Renaming *outer, Op *project)
{
    g_autoptr(GHashTable) numbers = g_hash_table_new(NULL, NULL);
    for (size_t i = 0; i < project->n_vars; i++) {
        Var var = project->vars[i];
        project->vars[i] = renamed(outer, var);
        g_hash_table_insert(numbers, GUINT_TO_POINTER(var), GUINT_TO_POINTER(project->vars[i]));
    }
    rename_op(&(Renaming){outer->parser, numbers}, project->inputs[0]);
}

static void rename_op(const Renaming *renaming, Op *op)
{
    if (op->kind == OP_PROJECT) {
        rename_subquery(renaming, op);
        return;
    }
    if (op->kind == OP_TRIPLE || op->kind == OP_PATH) {
        rename_var_or_term(renaming, &op->s);
        rename_var_or_term(renaming, &op->o);
    }
    if (op->kind == OP_TRIPLE)
        rename_var_or_term(renaming, &op->p);
    if (op->kind == OP_GRAPH || op->kind == OP_SERVICE)
        rename_var_or_term(renaming, &op->name);
    if (op->stateful_path)
        op->path = op->stateful_path = path_map_steps(renaming->parser->arena, op->stateful_path,
                                                      rename_step, (void *)renaming);
    if (op->kind == OP_EXTEND || op->binds_path)
        op->var = renamed(renaming, op->var);
    rename_all(renaming, op->vars, op->n_vars);
    rename_all(renaming, op->star, op->n_star);
    rename_expr(renaming, op->expr);
    for (size_t i = 0; i < op->n_aggregates; i++)
        rename_expr(renaming, op->aggregates[i].expr);
    for (size_t i = 0; i < op->n_keys; i++)
        rename_expr(renaming, op->keys[i].expr);
    for (size_t i = 0; i < op->n_inputs; i++)
        rename_op(renaming, op->inputs[i]);
}

void separate_subqueries(Parser *parser, Op *op)
{
    if (parser->has_subquery && !parser->error)
        rename_op(&(Renaming){parser}, op);
}
