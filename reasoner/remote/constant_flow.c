#include "reasoner/remote/constant_flow.h"

#include "engine/algebra/scope.h"

typedef struct {
    bool (*is_special)(const char *term, const void *data);
    const void *data;
    VarSet ends;     /* The variables that a pattern may bind to a literal. */
    VarSet assigned; /* Those that VALUES or BIND may bind to a special constant. */
    VarSet copied;   /* Those that BIND reads. */
} ConstantFlow;

static void note_results(ConstantFlow *flow, const Expr *expr, Var var)
{
    if (expr->kind == EXPR_VARIABLE)
        varset_add(&flow->copied, expr->var);
    if (expr->kind == EXPR_TERM && flow->is_special(expr->term, flow->data))
        varset_add(&flow->assigned, var);
    if (expr->kind == EXPR_CALL && (expr->function == FN_IF || expr->function == FN_COALESCE))
        for (size_t i = expr->function == FN_IF; i < expr->n_args; i++)
            note_results(flow, expr->args[i], var);
}

static void note_op(Op *op, void *data)
{
    ConstantFlow *flow = data;
    if ((op->kind == OP_TRIPLE || op->kind == OP_PATH) && !op->o.term)
        varset_add(&flow->ends, op->o.var);
    if (op->kind == OP_PATH && !op->s.term)
        varset_add(&flow->ends, op->s.var);
    if (op->kind == OP_EXTEND)
        note_results(flow, op->expr, op->var);
    for (size_t i = 0; op->kind == OP_VALUES && i < op->n_rows * op->n_vars; i++)
        if (op->cells[i] && flow->is_special(op->cells[i], flow->data))
            varset_add(&flow->assigned, op->vars[i % op->n_vars]);
}

bool constant_reaches_pattern(Query *query, bool (*is_special)(const char *term, const void *data),
                              const void *data)
{
    ConstantFlow flow = {is_special, data};
    query_walk(query, note_op, &flow);
    bool reaches = varset_intersects(flow.assigned, flow.ends) ||
                   varset_intersects(flow.assigned, flow.copied);
    varset_clear(&flow.ends);
    varset_clear(&flow.assigned);
    varset_clear(&flow.copied);
    return reaches;
}
