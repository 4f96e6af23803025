/* Variable scope across subqueries (section 18.2.1).
 *
 * The parser gives each name one number. In `?x :p ?y { SELECT ?x { ?x :q ?y } }` the inner ?y is
 * another variable, and this pass gives it another number. */
#include "engine/algebra/path_parts.h"
#include "engine/syntax/parser/parser.h"

typedef struct {
    Parser *parser;
    GHashTable *numbers; /* From the name's to the subquery's; NULL outside any subquery. */
} Scope;

static void rename_op(const Scope *scope, Op *op);

static Var renamed(const Scope *scope, Var var)
{
    const Variable *variable = query_variable(scope->parser->query, var);
    gpointer number = NULL;
    if (!scope->numbers || variable->hidden)
        return var;
    if (!g_hash_table_lookup_extended(scope->numbers, GUINT_TO_POINTER(var), NULL, &number)) {
        number = GUINT_TO_POINTER(parser_new_variable(scope->parser, variable->name, false));
        g_hash_table_insert(scope->numbers, GUINT_TO_POINTER(var), number);
    }
    return GPOINTER_TO_UINT(number);
}

static void rename_all(const Scope *scope, Var *vars, size_t count)
{
    for (size_t i = 0; i < count; i++)
        vars[i] = renamed(scope, vars[i]);
}

static void rename_slot(const Scope *scope, VarOrTerm *slot)
{
    if (!slot->term)
        slot->var = renamed(scope, slot->var);
}

static void rename_expr(const Scope *scope, Expr *expr)
{
    if (!expr)
        return;
    if (expr->kind == EXPR_VARIABLE)
        expr->var = renamed(scope, expr->var);
    if (expr->kind == EXPR_EXISTS)
        rename_op(scope, expr->pattern);
    for (size_t i = 0; i < expr->n_args; i++)
        rename_expr(scope, expr->args[i]);
}

/* A constraint's variables are its own already. */
static const Test *rename_test(const Scope *scope, const Test *test)
{
    Arena *arena = scope->parser->arena;
    if (test->kind != TEST_VARIABLE && test->kind != TEST_ALL)
        return test;
    Test *copy = arena_copy(arena, test, sizeof *test);
    const Test **parts = ARENA_NEW(arena, const Test *, test->count);
    for (size_t i = 0; i < test->count; i++)
        parts[i] = rename_test(scope, test->tests[i]);
    copy->tests = parts;
    if (test->kind == TEST_VARIABLE)
        copy->var = renamed(scope, test->var);
    return copy;
}

static const Path *rename_step(const Path *step, void *data)
{
    const Scope *scope = data;
    return path_step(scope->parser->arena, step->axis, step->inverse,
                     rename_test(scope, step->test));
}

static void rename_subquery(const Scope *outer, Op *project)
{
    g_autoptr(GHashTable) numbers = g_hash_table_new(NULL, NULL);
    for (size_t i = 0; i < project->n_vars; i++) {
        Var var = project->vars[i];
        project->vars[i] = renamed(outer, var);
        g_hash_table_insert(numbers, GUINT_TO_POINTER(var), GUINT_TO_POINTER(project->vars[i]));
    }
    rename_op(&(Scope){outer->parser, numbers}, project->inputs[0]);
}

static void rename_op(const Scope *scope, Op *op)
{
    if (op->kind == OP_PROJECT) {
        rename_subquery(scope, op);
        return;
    }
    if (op->kind == OP_TRIPLE || op->kind == OP_PATH) {
        rename_slot(scope, &op->s);
        rename_slot(scope, &op->o);
    }
    if (op->kind == OP_TRIPLE)
        rename_slot(scope, &op->p);
    if (op->kind == OP_GRAPH || op->kind == OP_SERVICE)
        rename_slot(scope, &op->name);
    if (op->stateful_path)
        op->path = op->stateful_path =
            path_map_steps(scope->parser->arena, op->stateful_path, rename_step, (void *)scope);
    if (op->kind == OP_EXTEND || op->binds_path)
        op->var = renamed(scope, op->var);
    rename_all(scope, op->vars, op->n_vars);
    rename_all(scope, op->star, op->n_star);
    rename_expr(scope, op->expr);
    for (size_t i = 0; i < op->n_aggregates; i++)
        rename_expr(scope, op->aggregates[i].expr);
    for (size_t i = 0; i < op->n_keys; i++)
        rename_expr(scope, op->keys[i].expr);
    for (size_t i = 0; i < op->n_inputs; i++)
        rename_op(scope, op->inputs[i]);
}

void separate_subqueries(Parser *parser, Op *op)
{
    if (parser->has_subquery && !parser->error)
        rename_op(&(Scope){parser}, op);
}
