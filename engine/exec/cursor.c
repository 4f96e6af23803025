#include "engine/exec/cursor.h"

#include "engine/exec/constraint.h"
#include "engine/exec/explain.h"
#include "engine/exec/filter_errors.h"
#include "engine/exec/optimise.h"
#include "engine/exec/plan.h"

struct Cursor {
    Execution exec;
    EvalContext context;
    Pipeline *pipeline;
    size_t n_columns;
    ColumnRef *refs;
    const Id **columns;
    bool ended;
};

/* Returns the node that it has planned. */
static const LogicalOp *plan_op(Pipeline *pipeline, const Op *op, VarSet needed)
{
    Execution *exec = pipeline->context->exec;
    LogicalOp *node = optimise(exec, logical_from_algebra(exec, op));
    plan_join_onto(pipeline, node, needed);
    return node;
}

static void set_columns(Cursor *cursor, const Var *vars, size_t count)
{
    cursor->n_columns = count;
    cursor->refs = ARENA_NEW(cursor->exec.arena, ColumnRef, count);
    cursor->columns = ARENA_NEW(cursor->exec.arena, const Id *, count);
    for (size_t i = 0; i < count; i++) {
        cursor->refs[i] = pipeline_operand(cursor->pipeline, vars[i]).ref;
        cursor->columns[i] = UNBOUND_COLUMN;
    }
}

static VarSet new_triple_vars(Execution *exec)
{
    Var first = exec->next_var;
    exec->next_var += 3;
    return varset_of(exec->arena, (Var[]){first, first + 1, first + 2}, 3);
}

static void add_slot(IdVec *vars, VarOrTerm slot)
{
    if (!slot.term)
        idvec_push(vars, slot.var);
}

static void plan_select(Cursor *cursor, const Query *query)
{
    plan_op(cursor->pipeline, query->root,
            varset_of(cursor->exec.arena, query->columns, query->n_columns));
    set_columns(cursor, query->columns, query->n_columns);
}

static void plan_ask(Cursor *cursor, const Query *query)
{
    cursor->context.first_batch = 1;
    cursor->pipeline->ignores_duplicates = !cursor->exec.options.unoptimised;
    plan_op(cursor->pipeline, query->root, NO_VARS);
    set_columns(cursor, NULL, 0);
}

static bool is_blank(VarOrTerm slot)
{
    return slot.term && term_kind(slot.term) == TERM_BLANK;
}

static void plan_construct(Cursor *cursor, const Query *query)
{
    g_auto(IdVec) vars = {.budget = cursor->exec.budget};
    bool makes_blanks = false;
    for (size_t i = 0; i < query->n_template; i++) {
        makes_blanks |= is_blank(query->template[i].s) || is_blank(query->template[i].o);
        add_slot(&vars, query->template[i].s);
        add_slot(&vars, query->template[i].p);
        add_slot(&vars, query->template[i].o);
    }
    cursor->pipeline->ignores_duplicates = !makes_blanks && !cursor->exec.options.unoptimised;
    VarSet read = varset_of(cursor->exec.arena, vars.ids, vars.count);
    const LogicalOp *root = plan_op(cursor->pipeline, query->root, read);
    VarSet triple = new_triple_vars(&cursor->exec);
    construct_operator(cursor->pipeline, triple);
    /* One pattern gives each match once, so a copy of a whole graph needs no memory. */
    if (query->n_template != 1 || !logical_is_pattern(root) ||
        !varset_is_subset(root->possible, read))
        distinct_operator(cursor->pipeline, triple, triple);
    set_columns(cursor, triple.vars, triple.count);
}

static void plan_describe(Cursor *cursor, const Query *query)
{
    Arena *arena = cursor->exec.arena;
    g_auto(IdVec) vars = {.budget = cursor->exec.budget};
    for (size_t i = 0; i < query->n_described; i++)
        add_slot(&vars, query->described[i]);
    cursor->pipeline->ignores_duplicates = !cursor->exec.options.unoptimised;
    plan_op(cursor->pipeline, query->root, varset_of(arena, vars.ids, vars.count));
    VarSet triple = new_triple_vars(&cursor->exec);
    Operator *oper = describe_operator(cursor->pipeline, triple);
    plan_op(oper->children, query->description, varset_of(arena, query->about, 3));
    oper->estimate = oper->children->last->estimate;
    set_columns(cursor, triple.vars, triple.count);
}

static const struct {
    const char *name;
    void (*plan)(Cursor *cursor, const Query *query);
} FORMS[] = {
    [FORM_SELECT] = {"select", plan_select},
    [FORM_ASK] = {"ask", plan_ask},
    [FORM_CONSTRUCT] = {"construct", plan_construct},
    [FORM_DESCRIBE] = {"describe", plan_describe},
};

Cursor *cursor_new(const Query *query, const Dataset *dataset, const ExecOptions *options,
                   Budget *budget, GError **error)
{
    g_autoptr(Cursor) cursor = g_new0(Cursor, 1);
    execution_init(&cursor->exec, query, dataset, options, budget);
    constraints_install(&cursor->exec);
    cursor->context = (EvalContext){
        .exec = &cursor->exec, .graph = dataset->default_graph, .first_batch = FIRST_BATCH};
    cursor->pipeline = pipeline_new(&cursor->context, FORMS[query->form].name);
    FORMS[query->form].plan(cursor, query);
    if (!budget_check(budget, error))
        return NULL;
    pipeline_start(cursor->pipeline, 1);
    return g_steal_pointer(&cursor);
}

void cursor_free(Cursor *cursor)
{
    if (!cursor)
        return;
    execution_clear(&cursor->exec);
    g_free(cursor);
}

bool cursor_next(Cursor *cursor, Rows *rows, GError **error)
{
    size_t n_rows = cursor->ended ? 0 : pipeline_next(cursor->pipeline);
    *rows = (Rows){0, cursor->n_columns, cursor->columns};
    if (!budget_check(cursor->exec.budget, error))
        return false;
    cursor->ended = cursor->exec.query->form == FORM_ASK;
    rows->n_rows = cursor->ended ? MIN(n_rows, 1) : n_rows;
    for (size_t i = 0; n_rows && i < cursor->n_columns; i++)
        cursor->columns[i] = *cursor->refs[i];
    return true;
}

const Dict *cursor_terms(const Cursor *cursor)
{
    return cursor->exec.terms;
}

char *cursor_type_error_note(const Cursor *cursor)
{
    return filter_errors_note(&cursor->exec);
}

char *cursor_explain(const Cursor *cursor, bool json)
{
    GString *out = g_string_new(NULL);
    if (json) {
        g_autoptr(JsonWriter) writer = json_writer_new(out, JSON_COMPACT);
        cursor_write_plan(cursor, writer, NULL);
    } else {
        explain_as_text(cursor->pipeline, out);
    }
    return g_string_free(out, FALSE);
}

void cursor_write_plan(const Cursor *cursor, JsonWriter *json, const char *key)
{
    explain_as_json(cursor->pipeline, json, key);
}
