/* The passes of the optimiser (optimise.h), and what they share. A pass is called on each node,
 * inputs first, and returns the node or one to stand in its place. Its preconditions and an example
 * are above its definition. */
#pragma once

#include "engine/exec/logical_op.h"

typedef struct {
    Execution *exec;
    VarSet substituted; /* The variables that an EXISTS may replace by terms. */
} Optimiser;

typedef LogicalOp *Pass(const Optimiser *optimiser, LogicalOp *node);

Pass flatten, limit_sorts;                      /* structure.c */
Pass fold_lists, bind_constants;                /* constants.c */
Pass split_conditions, push_filters;            /* filters.c */
Pass expose_join_conditions;                    /* join_conditions.c */
Pass inline_binds;                              /* inline_binds.c */
Pass mark_anti_joins, anti_joins_to_not_exists; /* anti_joins.c */

typedef struct {
    LogicalExpr *items;
    size_t count;
} Conjuncts;

static inline Conjuncts conjuncts_new(Execution *exec, size_t capacity)
{
    return (Conjuncts){ARENA_NEW(exec->arena, LogicalExpr, capacity), 0};
}

static inline void conjuncts_add(Conjuncts *conjuncts, const LogicalExpr *items, size_t count)
{
    for (size_t i = 0; i < count; i++)
        conjuncts->items[conjuncts->count++] = items[i];
}

/* Filters `node` by `conjuncts`, each as far down as it can go. */
LogicalOp *push_down(Execution *exec, LogicalOp *node, Conjuncts conjuncts);

/* Appends the operands of nested calls of `function`, or else the expression itself. */
void list_operands(const Expr *expr, Function function, GPtrArray *operands);
