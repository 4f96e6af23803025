/* A compiled expression, bound to the input columns of an operator. */
#pragma once

#include "engine/exec/pipeline.h"
#include "engine/expr/type_error.h"

typedef struct BoundExpr BoundExpr;

/* For the next operator to be added. A column that is not in `visible` is unbound. */
BoundExpr *bound_expr_new(const Pipeline *pipeline, const LogicalExpr *logical, VarSet visible);

/* Lists the plans of its EXISTS under the operator. */
void bound_expr_explain_under(const BoundExpr *self, Operator *oper);

/* Writes the rows for which it is true, and returns how many. */
size_t bound_expr_filter(BoundExpr *self, size_t n_rows, uint32_t *kept);

/* What bound_expr_filter() has found so far. */
typedef struct {
    const Expr *condition;
    bool is_decided; /* Some row was true or false. */
    TypeError error; /* Of a row before that. */
} FilterOutcome;

FilterOutcome bound_expr_outcome(const BoundExpr *self);

/* Each row's value, NO_ID for an error; valid until the next call or the next batch. */
const Id *bound_expr_values(BoundExpr *self, size_t n_rows);

/* The same values as program_evaluate_typed() gives them. */
TypedColumn bound_expr_typed_values(BoundExpr *self, size_t n_rows, bool values_only);
