/* The operators that make the join keys of an equi-join (equijoin.h). */
#include "engine/exec/bound_expr.h"
#include "engine/exec/equal_terms.h"
#include "engine/exec/operators.h"
#include "engine/expr/compare.h"

typedef struct {
    Operator base;
    Operand source;
    size_t position;
} CopyKeyOperator;

static size_t copy_key_next(Operator *oper)
{
    const CopyKeyOperator *self = (CopyKeyOperator *)oper;
    const Id *values = operand_read(&self->source, oper->n_input);
    bool same_term = oper->logical_expr->expr->function == FN_SAME_TERM;
    operator_reserve(oper, oper->n_input);
    operator_forward(oper);
    Id *copies = operator_write(oper, self->position);
    for (size_t row = 0; row < oper->n_input; row++) {
        Id id = values[row];
        bool decides = id == NO_ID || same_term || equals_only_itself(oper->exec, id);
        copies[row] = decides ? id : NO_ID;
    }
    return oper->n_input;
}

static const OperatorType COPY_KEY = {.name = "equate", .next = copy_key_next, .one_batch = true};

Operator *copy_key_operator(Pipeline *pipeline, const LogicalExpr *conjunct, Var from, Var to)
{
    Operand source = pipeline_operand(pipeline, from);
    VarSet outputs = varset_with(pipeline->context->exec->arena, pipeline->last->vars, to);
    CopyKeyOperator *self = pipeline_add(pipeline, &COPY_KEY, sizeof(CopyKeyOperator), outputs);
    self->base.logical_expr = conjunct;
    self->source = source;
    self->position = varset_find(&outputs, to);
    return &self->base;
}

typedef struct {
    Operator base;
    BoundExpr *bound_expr;
    bool is_left, by_term;
    TupleTable *numbers;
    size_t position;
    IdVec keys[2];    /* Each row's first key and its second, or NO_ID. */
    size_t n_emitted; /* How many of the two key columns have been emitted. */
} ValueKeyOperator;

static void value_key_feed(Operator *oper)
{
    ValueKeyOperator *self = (ValueKeyOperator *)oper;
    const Id *values = bound_expr_values(self->bound_expr, oper->n_input);
    g_auto(Scratch) scratch = {.budget = oper->exec->budget};
    self->n_emitted = self->keys[0].count = self->keys[1].count = 0;
    for (size_t row = 0; row < oper->n_input; row++) {
        ValueKey keys[2] = {{values[row]}};
        size_t n_keys = values[row] != NO_ID;
        if (!self->by_term) {
            Value value;
            value_read_id(&value, oper->exec->terms, values[row], &scratch);
            if (value.kind == VALUE_STRING && value.derived) {
                value = value_of_simple_string(value.text);
                value.id = value_intern(&value, oper->exec->terms, &scratch);
            }
            n_keys = value_keys(&value, self->is_left, keys);
        }
        for (size_t k = 0; k < 2; k++)
            idvec_push(&self->keys[k],
                       k < n_keys ? tuple_table_add(self->numbers, keys[k]) + 1 : NO_ID);
    }
}

static size_t value_key_next(Operator *oper)
{
    ValueKeyOperator *self = (ValueKeyOperator *)oper;
    uint32_t *rows = operator_reserve(oper, oper->n_input);
    Id *column = operator_write(oper, self->position);
    size_t n_rows = 0;
    while (!n_rows && self->n_emitted < 2) {
        const Id *keys = self->keys[self->n_emitted++].ids;
        for (uint32_t row = 0; row < oper->n_input; row++) {
            rows[n_rows] = row;
            column[n_rows] = keys[row];
            n_rows += keys[row] != NO_ID;
        }
    }
    operator_select(oper, rows, n_rows);
    return n_rows;
}

static const OperatorType VALUE_KEY = {
    .name = "key", .feed = value_key_feed, .next = value_key_next};

Operator *value_key_operator(Pipeline *pipeline, const Equation *equality, size_t side,
                             VarSet visible, TupleTable *numbers, Var key)
{
    Execution *exec = pipeline->context->exec;
    BoundExpr *bound_expr = bound_expr_new(pipeline, &equality->sides[side], visible);
    VarSet outputs = varset_with(exec->arena, pipeline->last->vars, key);
    ValueKeyOperator *self = pipeline_add(pipeline, &VALUE_KEY, sizeof(ValueKeyOperator), outputs);
    self->base.logical_expr = &equality->sides[side];
    self->bound_expr = bound_expr;
    self->is_left = side == 0;
    self->by_term = equality->conjunct->expr->function == FN_SAME_TERM;
    self->numbers = numbers;
    self->position = varset_find(&outputs, key);
    execution_own(exec, &self->keys[0]);
    execution_own(exec, &self->keys[1]);
    return &self->base;
}
