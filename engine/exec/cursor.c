#include "engine/exec/cursor.h"

#include "engine/exec/constraint.h"
#include "engine/exec/explain.h"
#include "engine/exec/optimise.h"
#include "engine/exec/plan.h"

struct Cursor {
    Execution exec;
    Frame frame;
    Pipeline *pipeline;
    size_t n_columns;
    Port *ports;
    const Id **columns;
    bool ended;
};

/* Returns the node that it has planned. */
static const Node *plan_op(Pipeline *pipeline, const Op *op, Vars needed)
{
    Execution *exec = pipeline->frame->exec;
    Node *node = optimise(exec, node_from_op(exec, op));
    plan_join_onto(pipeline, node, needed);
    return node;
}

static void set_columns(Cursor *cursor, const Var *vars, size_t count)
{
    cursor->n_columns = count;
    cursor->ports = ARENA_NEW(cursor->exec.arena, Port, count);
    cursor->columns = ARENA_NEW(cursor->exec.arena, const Id *, count);
    for (size_t i = 0; i < count; i++) {
        cursor->ports[i] = pipeline_operand(cursor->pipeline, vars[i]).port;
        cursor->columns[i] = UNBOUND_COLUMN;
    }
}

static Vars new_triple_vars(Execution *exec)
{
    Var first = exec->next_var;
    exec->next_var += 3;
    return vars_of(exec->arena, (Var[]){first, first + 1, first + 2}, 3);
}

static void add_slot(IdVec *vars, VarOrTerm slot)
{
    if (!slot.term)
        idvec_push(vars, slot.var);
}

static void plan_select(Cursor *cursor, const Query *query)
{
    plan_op(cursor->pipeline, query->root,
            vars_of(cursor->exec.arena, query->columns, query->n_columns));
    set_columns(cursor, query->columns, query->n_columns);
}

static void plan_ask(Cursor *cursor, const Query *query)
{
    cursor->frame.first_batch = 1;
    cursor->pipeline->ignores_repeats = !cursor->exec.options.unoptimised;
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
    cursor->pipeline->ignores_repeats = !makes_blanks && !cursor->exec.options.unoptimised;
    Vars read = vars_of(cursor->exec.arena, vars.ids, vars.count);
    const Node *root = plan_op(cursor->pipeline, query->root, read);
    Vars triple = new_triple_vars(&cursor->exec);
    construct_stage(cursor->pipeline, triple);
    /* One pattern gives each match once, so a copy of a whole graph needs no memory. */
    if (query->n_template != 1 || !node_is_pattern(root) || !vars_within(root->possible, read))
        distinct_stage(cursor->pipeline, triple, triple);
    set_columns(cursor, triple.vars, triple.count);
}

static void plan_describe(Cursor *cursor, const Query *query)
{
    Arena *arena = cursor->exec.arena;
    g_auto(IdVec) vars = {.budget = cursor->exec.budget};
    for (size_t i = 0; i < query->n_described; i++)
        add_slot(&vars, query->described[i]);
    cursor->pipeline->ignores_repeats = !cursor->exec.options.unoptimised;
    plan_op(cursor->pipeline, query->root, vars_of(arena, vars.ids, vars.count));
    Vars triple = new_triple_vars(&cursor->exec);
    Stage *stage = describe_stage(cursor->pipeline, triple);
    plan_op(stage->children, query->description, vars_of(arena, query->about, 3));
    stage->estimate = stage->children->last->estimate;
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
    constraints_serve(&cursor->exec);
    cursor->frame =
        (Frame){.exec = &cursor->exec, .graph = dataset->default_graph, .first_batch = FIRST_BATCH};
    cursor->pipeline = pipeline_new(&cursor->frame, FORMS[query->form].name);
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
        cursor->columns[i] = *cursor->ports[i];
    return true;
}

const Dict *cursor_terms(const Cursor *cursor)
{
    return cursor->exec.terms;
}

char *cursor_explain(const Cursor *cursor, bool json)
{
    return explain_pipeline(cursor->pipeline, json);
}
