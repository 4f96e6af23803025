/* FILTER and BIND. */
#include "engine/exec/bound_expr.h"
#include "engine/exec/exists.h"
#include "engine/exec/filter_errors.h"
#include "engine/exec/operators.h"

typedef struct {
    Operator base;
    BoundExpr *bound_expr;
} FilterOperator;

static size_t filter_next(Operator *oper)
{
    uint32_t *kept = operator_reserve(oper, oper->n_input);
    size_t n_kept = bound_expr_filter(((FilterOperator *)oper)->bound_expr, oper->n_input, kept);
    operator_select(oper, kept, n_kept);
    return n_kept;
}

static const OperatorType FILTER = {
    .name = "filter", .next = filter_next, .one_batch = true, .keeps_order = true};

Operator *filter_operator(Pipeline *pipeline, const LogicalExpr *conjunct, VarSet visible,
                          VarSet needed)
{
    BoundExpr *bound_expr = bound_expr_new(pipeline, conjunct, visible);
    FilterOperator *filter = pipeline_add(pipeline, &FILTER, sizeof(FilterOperator),
                                          pipeline_outputs(pipeline, NO_VARS, needed));
    filter->bound_expr = bound_expr;
    filter->base.logical_expr = conjunct;
    filter_errors_watch(pipeline->context->exec, bound_expr);
    bound_expr_explain_under(bound_expr, &filter->base);
    return &filter->base;
}

/* A filter that is just an EXISTS, or just its negation. */
typedef struct {
    Operator base;
    ExistsEvaluator *evaluator;
    size_t n_vars;
    Operand *operands;
    const Id **columns;
} ExistsOperator;

static size_t exists_next(Operator *oper);

static const OperatorType EXISTS = {
    .name = "exists", .next = exists_next, .one_batch = true, .keeps_order = true};
static const OperatorType NOT_EXISTS = {
    .name = "not exists", .next = exists_next, .one_batch = true, .keeps_order = true};

static size_t exists_next(Operator *oper)
{
    ExistsOperator *exists = (ExistsOperator *)oper;
    operands_read(exists->operands, exists->n_vars, oper->n_input, exists->columns);
    uint32_t *kept = operator_reserve(oper, oper->n_input);
    size_t n_kept = exists_filter(exists->evaluator, oper->context->graph, exists->columns,
                                  oper->n_input, oper->type == &EXISTS, kept);
    operator_select(oper, kept, n_kept);
    return n_kept;
}

Operator *exists_operator(Pipeline *pipeline, LogicalOp *pattern, VarSet visible, bool negated,
                          VarSet needed)
{
    Execution *exec = pipeline->context->exec;
    VarSet vars = pipeline_readable(pipeline, pattern->mentioned, visible);
    Operand *operands = pipeline_operands(pipeline, vars.vars, vars.count);
    ExistsOperator *exists =
        pipeline_add(pipeline, negated ? &NOT_EXISTS : &EXISTS, sizeof(ExistsOperator),
                     pipeline_outputs(pipeline, NO_VARS, needed));
    exists->evaluator = exists_new(exec, pattern, vars, pipeline->context->graph);
    exists->n_vars = vars.count;
    exists->operands = operands;
    exists->columns = ARENA_NEW(exec->arena, const Id *, vars.count);
    exists_explain_under(exists->evaluator, &exists->base);
    return &exists->base;
}

typedef struct {
    Operator base;
    BoundExpr *bound_expr;
    Operand earlier; /* The variable's values in the rows that are joined to the BIND. */
    size_t position;
} BindOperator;

/* Keeps the rows in which the variable's two values are compatible. */
static size_t merge_values(BindOperator *self, const Id *values)
{
    Operator *oper = &self->base;
    const Id *earlier = operand_read(&self->earlier, oper->n_input);
    uint32_t *kept = operator_reserve(oper, oper->n_input);
    size_t n_kept = 0;
    for (uint32_t row = 0; row < oper->n_input; row++)
        if (earlier[row] == NO_ID || values[row] == NO_ID || earlier[row] == values[row])
            kept[n_kept++] = row;
    operator_select(oper, kept, n_kept);
    if (self->position < oper->vars.count) {
        Id *merged = operator_write(oper, self->position);
        for (size_t i = 0; i < n_kept; i++)
            merged[i] = MAX(earlier[kept[i]], values[kept[i]]);
    }
    return n_kept;
}

static size_t bind_next(Operator *oper)
{
    BindOperator *self = (BindOperator *)oper;
    bool is_read = self->position < oper->vars.count || !operand_is_unbound(&self->earlier);
    const Id *values = is_read || oper->node->is_volatile
                           ? bound_expr_values(self->bound_expr, oper->n_input)
                           : NULL;
    if (!operand_is_unbound(&self->earlier))
        return merge_values(self, values);
    operator_forward(oper);
    if (self->position < oper->vars.count)
        oper->columns[self->position] = values;
    return oper->n_input;
}

static const OperatorType BIND = {
    .name = "bind", .next = bind_next, .one_batch = true, .keeps_order = true};

Operator *bind_operator(Pipeline *pipeline, const LogicalOp *node, VarSet visible, VarSet needed)
{
    Var var = node->op->var;
    BoundExpr *bound_expr = bound_expr_new(pipeline, node->exprs, visible);
    Operand earlier = pipeline_operand(pipeline, var);
    VarSet outputs =
        pipeline_outputs(pipeline, varset_of(pipeline->context->exec->arena, &var, 1), needed);
    BindOperator *self = pipeline_add(pipeline, &BIND, sizeof(BindOperator), outputs);
    self->base.node = node;
    self->bound_expr = bound_expr;
    self->earlier = earlier;
    self->position = varset_find(&outputs, var);
    bound_expr_explain_under(bound_expr, &self->base);
    return &self->base;
}
