#include "reasoner/remote/split.h"

#include "engine/algebra/scope.h"

Op **split_find_order(Query *query)
{
    static const OpKind ABOVE[] = {OP_SLICE, OP_DISTINCT, OP_REDUCED, OP_PROJECT};
    Op **op = &query->root;
    for (size_t i = 0; i < G_N_ELEMENTS(ABOVE); i++)
        if ((*op)->kind == ABOVE[i])
            op = (*op)->inputs;
    return (*op)->kind == OP_ORDER ? op : NULL;
}

static void select_from(Query *query, Op *op, const VarSet *vars)
{
    query->root = op_project(query->arena, op, vars->vars, vars->count);
    query->form = FORM_SELECT;
    query->n_columns = query->root->n_vars;
    query->columns = query->root->vars;
}

/* The rows as VALUES for `residual`, which then reads no graph. Their terms stay the table's. */
static Op *values_for(Query *residual, const Query *select, const ReplyTable *rows)
{
    Op *values = op_new(residual->arena, OP_VALUES, NULL, 0);
    values->n_vars = rows->width;
    values->vars = arena_copy(residual->arena, select->columns, rows->width * sizeof(Var));
    values->n_rows = rows->n_rows;
    values->cells = ARENA_NEW(residual->arena, const char *, rows->cells.count);
    for (size_t i = 0; i < rows->cells.count; i++)
        if (rows->cells.ids[i])
            values->cells[i] = dict_text(rows->terms, rows->cells.ids[i]).data;
    residual->n_from = residual->n_from_named = 0;
    return values;
}

void split_at_template(Query *query)
{
    g_auto(VarSet) vars = {0};
    bool has_blank = false;
    for (size_t i = 0; i < query->n_template; i++) {
        const VarOrTerm slots[] = {query->template[i].s, query->template[i].p,
                                   query->template[i].o};
        for (size_t j = 0; j < G_N_ELEMENTS(slots); j++) {
            if (slots[j].term)
                has_blank |= term_kind(slots[j].term) == TERM_BLANK;
            else
                varset_add(&vars, slots[j].var);
        }
    }
    select_from(query, query->root, &vars);
    if (!has_blank)
        query->root = op_new(query->arena, OP_DISTINCT, &query->root, 1);
}

Query *split_fill_template(const Query *select, const ReplyTable *rows)
{
    Query *residual = query_copy(select);
    residual->root = values_for(residual, select, rows);
    residual->form = FORM_CONSTRUCT;
    residual->n_columns = 0;
    return residual;
}
