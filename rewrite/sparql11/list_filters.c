#include "rewrite/sparql11/list_filters.h"

/* Whether it lists IRIs for a helper variable that is the triple's predicate or object. */
static bool is_list_for(const Query *query, const Op *table, const Op *triple)
{
    if (table->kind != OP_VALUES || table->n_vars != 1 || triple->kind != OP_TRIPLE ||
        !query_variable(query, table->vars[0])->hidden)
        return false;
    for (size_t i = 0; i < table->n_rows; i++)
        if (!table->cells[i] || term_kind(table->cells[i]) != TERM_IRI)
            return false;
    VarOrTerm key = {.var = table->vars[0]};
    return var_or_term_equal(triple->p, key) || var_or_term_equal(triple->o, key);
}

static void replace_list(Op *op, void *data)
{
    Query *query = data;
    size_t count = op->n_inputs;
    if (op->kind != OP_JOIN || count < 2 ||
        !is_list_for(query, op->inputs[count - 2], op->inputs[count - 1]))
        return;
    Arena *arena = query->arena;
    const Op *table = op->inputs[count - 2];
    Expr **operands = ARENA_NEW(arena, Expr *, table->n_rows + 1);
    operands[0] = expr_variable(arena, table->vars[0]);
    for (size_t i = 0; i < table->n_rows; i++)
        operands[i + 1] = expr_term(arena, table->cells[i]);
    op->inputs[count - 2] = op->inputs[count - 1];
    Op *rest = count == 2 ? op->inputs[0] : op_new(arena, OP_JOIN, op->inputs, count - 1);
    *op = *op_filter(arena, rest, expr_call(arena, FN_IN, operands, table->n_rows + 1));
}

void lists_to_filters(Query *query, Op *op)
{
    op_walk(op, replace_list, query);
}
