/* Makes an evaluator, and turns expressions into its programs. */
#include "engine/expr/evaluate.h"
#include "engine/expr/extensions.h"

enum {
    BYTES_PER_NODE = 64 /* Reading so much of a constant costs about as much as a node. */
};

/* What the compiler has met in one expression. */
typedef struct {
    Program *program;
    bool has_variable;
    bool has_many_inputs; /* A second variable, or an EXISTS. */
    bool labels_blanks;
    GError **error;
} Compiler;

Evaluator *evaluator_new(const Query *query, Dict *terms, Budget *budget)
{
    Evaluator *evaluator = g_new(Evaluator, 1);
    *evaluator = (Evaluator){
        .query = query,
        .terms = terms,
        .budget = budget,
        .arena = arena_new(),
        .constants.budget = budget,
        .scratch.budget = budget,
        .now = date_time_now(),
    };
    return evaluator;
}

void evaluator_free(Evaluator *evaluator)
{
    if (!evaluator)
        return;
    arena_free(evaluator->arena);
    budget_release(evaluator->budget, evaluator->bytes);
    scratch_clear(&evaluator->constants);
    scratch_clear(&evaluator->scratch);
    g_free(evaluator);
}

void *evaluator_alloc(Evaluator *evaluator, size_t count, size_t size)
{
    budget_charge(evaluator->budget, count * size);
    evaluator->bytes += count * size;
    return arena_alloc(evaluator->arena, count * size);
}

bool expr_is_volatile(const Expr *expr)
{
    if (expr->kind == EXPR_CALL && (expr->function == FN_RAND || expr->function == FN_UUID ||
                                    expr->function == FN_STRUUID || expr->function == FN_BNODE))
        return true;
    for (size_t i = 0; i < expr->n_args; i++)
        if (expr_is_volatile(expr->args[i]))
            return true;
    return false;
}

static bool refuse(const Compiler *compiler, const Expr *call, RhoErrorCode code,
                   const char *problem)
{
    const Source *source = &compiler->program->evaluator->query->source;
    if (!source->text)
        return error_set(compiler->error, code, "the function %s %s", call->term, problem);
    return error_at(compiler->error, code, source, call->offset, "the function %s %s", call->term,
                    problem);
}

static void compile_call(Evaluator *evaluator, ExprNode *node, Function function)
{
    node->function = function;
    node->builtin = builtin_find(function);
    node_choose_test(evaluator, node);
}

static bool compile_extension(const Compiler *compiler, ExprNode *node)
{
    const Expr *expr = node->expr;
    Span iri = term_split(span_of(expr->term)).value;
    node->cast = datatype_find(iri);
    if (node->cast) {
        node->builtin = builtin_for_casts();
        return expr->n_args == 1 || refuse(compiler, expr, RHO_ERROR_INPUT, "takes one argument");
    }
    const Extension *extension = extension_find(iri);
    if (!extension)
        return refuse(compiler, expr, RHO_ERROR_UNSUPPORTED, "is not supported");
    if (expr->n_args < (size_t)extension->fewest ||
        (extension->most >= 0 && expr->n_args > (size_t)extension->most)) {
        g_autofree char *problem = g_strdup_printf("is not supported with %zu argument%s",
                                                   expr->n_args, expr->n_args == 1 ? "" : "s");
        return refuse(compiler, expr, RHO_ERROR_UNSUPPORTED, problem);
    }
    if (extension->function == N_FUNCTIONS)
        node->extension = extension;
    else
        compile_call(compiler->program->evaluator, node, extension->function);
    if (extension->builtin.apply)
        node->builtin = &extension->builtin;
    return true;
}

static void note_variable(Compiler *compiler, Var var)
{
    compiler->has_many_inputs |= compiler->has_variable && compiler->program->variable != var;
    compiler->has_variable = true;
    compiler->program->variable = var;
}

static void note_read(Program *program, Var var)
{
    for (size_t i = 0; i < program->n_prefetched; i++)
        if (program->prefetched[i] == var)
            return;
    if (program->n_prefetched < MAX_PREFETCHED)
        program->prefetched[program->n_prefetched++] = var;
}

/* The parser bounds the depth of an expression. */
static bool compile_node(Compiler *compiler, const Expr *expr, ExprNode *node)
{
    Evaluator *evaluator = compiler->program->evaluator;
    node->expr = expr;
    node->function = N_FUNCTIONS;
    node->n_args = expr->n_args;
    node->args = evaluator_alloc(evaluator, expr->n_args, sizeof(ExprNode));
    compiler->program->n_nodes++;
    for (size_t i = 0; i < expr->n_args; i++)
        if (!compile_node(compiler, expr->args[i], &node->args[i]))
            return false;
    switch (expr->kind) {
    case EXPR_TERM:
        value_read_id(&node->value, evaluator->terms,
                      dict_intern(evaluator->terms, span_of(expr->term), evaluator->budget),
                      &evaluator->constants);
        compiler->program->n_nodes += node->value.text.length / BYTES_PER_NODE;
        return true;
    case EXPR_VARIABLE:
        note_variable(compiler, expr->var);
        return true;
    case EXPR_EXTENSION:
        if (!compile_extension(compiler, node))
            return false;
        break;
    case EXPR_EXISTS:
        compiler->has_many_inputs = true;
        node_choose_test(evaluator, node);
        break;
    case EXPR_CALL:
        compiler->labels_blanks |= expr->function == FN_BNODE && expr->n_args == 1;
        compile_call(evaluator, node, expr->function);
        break;
    }
    for (size_t i = 0; i < expr->n_args && !node->by_id; i++)
        if (expr->args[i]->kind == EXPR_VARIABLE)
            note_read(compiler->program, expr->args[i]->var);
    return true;
}

static bool reads_only_languages(const Expr *expr)
{
    if (expr->kind == EXPR_CALL && (expr->function == FN_LANG || expr->function == FN_DATATYPE) &&
        expr->args[0]->kind == EXPR_VARIABLE)
        return true;
    for (size_t i = 0; i < expr->n_args; i++)
        if (!reads_only_languages(expr->args[i]))
            return false;
    return expr->kind != EXPR_VARIABLE;
}

Program *evaluator_compile(Evaluator *evaluator, const Expr *expr, ExistsFunc exists, void *data,
                           GError **error)
{
    Program *program = ARENA_NEW(evaluator->arena, Program, 1);
    program->evaluator = evaluator;
    program->exists = exists;
    program->exists_data = data;
    program->scratch.budget = evaluator->budget;
    arena_defer(evaluator->arena, &program->scratch, (GDestroyNotify)scratch_clear);

    Compiler compiler = {program, .error = error};
    if (!compile_node(&compiler, expr, &program->root))
        return NULL;
    program->memoised =
        compiler.has_variable && !compiler.has_many_inputs && !expr_is_volatile(expr);
    program->by_language = program->memoised && reads_only_languages(expr);
    if (compiler.labels_blanks) {
        if (!evaluator->blanks)
            evaluator->blanks = blank_scopes_new(evaluator->arena, evaluator->query);
        program->blanks = blank_scopes_enter(evaluator->blanks, expr);
    }
    return program;
}
