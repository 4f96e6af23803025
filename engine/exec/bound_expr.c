#include "engine/exec/bound_expr.h"

#include "engine/exec/exists.h"

typedef struct BoundExists {
    VarSet vars; /* The variables that a row may substitute. */
    Id *values;
    ExistsEvaluator *evaluator;
    struct BoundExists *next;
} BoundExists;

struct BoundExpr {
    EvalContext *context;
    const Expr *expr;
    Program *program;
    VarSet vars;
    Operand *operands;
    const Id **saved; /* What Execution.view held: evaluation nests, through EXISTS. */
    BoundExists *exists;
    GHashTable *by_expr; /* From an Expr to its BoundExists. */
    IdVec values;
    TypeError type_error;
};

static bool decide_exists(void *data, const Expr *expr, const Id *const *columns, size_t row)
{
    const BoundExpr *self = data;
    const BoundExists *exists = g_hash_table_lookup(self->by_expr, expr);
    for (size_t v = 0; v < exists->vars.count; v++)
        exists->values[v] = columns[exists->vars.vars[v]][row];
    return exists_holds(exists->evaluator, self->context->graph, exists->values);
}

static void free_table(void *table)
{
    g_hash_table_unref(table);
}

static void add_exists(BoundExpr *self, const Subpattern *sub, VarSet available)
{
    Execution *exec = self->context->exec;
    BoundExists *exists = ARENA_NEW(exec->arena, BoundExists, 1);
    if (!self->by_expr)
        self->by_expr = arena_defer(exec->arena, g_hash_table_new(NULL, NULL), free_table);
    g_hash_table_insert(self->by_expr, (void *)sub->expr, exists);
    exists->vars = varset_intersection(exec->arena, sub->node->mentioned, available);
    exists->values = ARENA_NEW(exec->arena, Id, exists->vars.count);
    exists->evaluator = exists_new(exec, sub->node, exists->vars, self->context->graph);
    exists->next = self->exists;
    self->exists = exists;
}

BoundExpr *bound_expr_new(const Pipeline *pipeline, const LogicalExpr *logical, VarSet visible)
{
    Execution *exec = pipeline->context->exec;
    Arena *arena = exec->arena;
    BoundExpr *self = ARENA_NEW(arena, BoundExpr, 1);
    self->context = pipeline->context;
    self->expr = logical->expr;
    self->vars = logical->vars;
    self->operands = ARENA_NEW(arena, Operand, logical->vars.count);
    self->saved = ARENA_NEW(arena, const Id *, logical->vars.count);
    execution_own(exec, &self->values);

    VarSet available = pipeline_readable(pipeline, logical->vars, visible);
    for (size_t v = 0; v < logical->vars.count; v++)
        self->operands[v] = varset_has(&available, logical->vars.vars[v])
                                ? pipeline_operand(pipeline, logical->vars.vars[v])
                                : (Operand){.ref = &UNBOUND_COLUMN};
    for (const Subpattern *sub = logical->subpatterns; sub; sub = sub->next)
        add_exists(self, sub, available);

    GError *error = NULL;
    self->program =
        evaluator_compile(execution_evaluator(exec), logical->expr, decide_exists, self, &error);
    if (!self->program)
        execution_fail(exec, error);
    return self;
}

void bound_expr_explain_under(const BoundExpr *self, Operator *oper)
{
    for (const BoundExists *exists = self->exists; exists; exists = exists->next)
        exists_explain_under(exists->evaluator, oper);
}

static const Id *const *push_columns(BoundExpr *self, size_t n_rows)
{
    const Id **view = self->context->exec->view;
    for (size_t v = 0; v < self->vars.count; v++) {
        const Operand *operand = &self->operands[v];
        self->saved[v] = view[self->vars.vars[v]];
        view[self->vars.vars[v]] =
            operand_is_unbound(operand) ? NULL : operand_read(operand, n_rows);
    }
    return view;
}

static void pop_columns(const BoundExpr *self)
{
    for (size_t v = 0; v < self->vars.count; v++)
        self->context->exec->view[self->vars.vars[v]] = self->saved[v];
}

/* The row that is least likely to be an error only for an unbound variable. */
static size_t most_bound_row(const BoundExpr *self, const Id *const *columns, size_t n_rows)
{
    size_t best = 0;
    size_t most = 0;
    for (size_t row = 0; row < n_rows && most < self->vars.count; row++) {
        size_t count = 0;
        for (size_t v = 0; v < self->vars.count; v++)
            count += columns[self->vars.vars[v]] && columns[self->vars.vars[v]][row] != NO_ID;
        best = count > most ? row : best;
        most = MAX(most, count);
    }
    return best;
}

size_t bound_expr_filter(BoundExpr *self, size_t n_rows, uint32_t *kept)
{
    const Id *const *columns = push_columns(self, n_rows);
    size_t n_kept = program_filter(self->program, columns, n_rows, kept);
    if (!n_kept && n_rows && !self->type_error.expr && !program_has_decided(self->program))
        self->type_error =
            program_find_type_error(self->program, columns, most_bound_row(self, columns, n_rows));
    pop_columns(self);
    return n_kept;
}

FilterOutcome bound_expr_outcome(const BoundExpr *self)
{
    return (FilterOutcome){self->expr, program_has_decided(self->program), self->type_error};
}

const Id *bound_expr_values(BoundExpr *self, size_t n_rows)
{
    if (self->expr->kind == EXPR_VARIABLE)
        return operand_read(&self->operands[0], n_rows);
    idvec_reserve(&self->values, n_rows);
    program_evaluate(self->program, push_columns(self, n_rows), n_rows, self->values.ids);
    pop_columns(self);
    return self->values.ids;
}

TypedColumn bound_expr_typed_values(BoundExpr *self, size_t n_rows, bool values_only)
{
    TypedColumn column =
        program_evaluate_typed(self->program, push_columns(self, n_rows), n_rows, values_only);
    pop_columns(self);
    return column;
}
