#include "engine/algebra/scope.h"

enum {
    SEARCHED_MAX = 16
};

bool varset_has(const VarSet *set, Var var)
{
    if (set->index)
        return g_hash_table_contains(set->index, GUINT_TO_POINTER(var));
    for (size_t i = 0; i < set->count; i++)
        if (set->vars[i] == var)
            return true;
    return false;
}

bool varset_add(VarSet *set, Var var)
{
    if (varset_has(set, var))
        return false;
    if (set->count == set->capacity) {
        set->capacity = MAX(2 * set->capacity, SEARCHED_MAX);
        set->vars = g_renew(Var, set->vars, set->capacity);
    }
    set->vars[set->count++] = var;
    if (set->count > SEARCHED_MAX) {
        if (!set->index)
            set->index = g_hash_table_new(NULL, NULL);
        for (size_t i = g_hash_table_size(set->index); i < set->count; i++)
            g_hash_table_add(set->index, GUINT_TO_POINTER(set->vars[i]));
    }
    return true;
}

void varset_add_all(VarSet *set, const Var *vars, size_t count)
{
    for (size_t i = 0; i < count; i++)
        varset_add(set, vars[i]);
}

void varset_clear(VarSet *set)
{
    g_free(set->vars);
    g_clear_pointer(&set->index, g_hash_table_unref);
    *set = (VarSet){0};
}

static void add_slot(VarSet *set, VarOrTerm slot)
{
    if (!slot.term)
        varset_add(set, slot.var);
}

static void add_test(VarSet *set, const Test *test)
{
    if (test->kind == TEST_VARIABLE)
        varset_add(set, test->var);
    else if (test->kind == TEST_PATH)
        varset_add_path(set, test->path);
    else if (test->kind == TEST_ALL)
        for (size_t i = 0; i < test->count; i++)
            add_test(set, test->tests[i]);
}

void varset_add_path(VarSet *set, const Path *path)
{
    if (path->kind == PATH_STEP)
        add_test(set, path->test);
    for (size_t i = 0; i < path->n_parts; i++)
        varset_add_path(set, path->parts[i]);
}

static void add_inputs(VarSet *set, const Op *op)
{
    for (size_t i = 0; i < op->n_inputs; i++)
        varset_add_scope(set, op->inputs[i]);
}

void varset_add_scope(VarSet *set, const Op *op)
{
    switch (op->kind) {
    case OP_TRIPLE:
        add_slot(set, op->s);
        add_slot(set, op->p);
        add_slot(set, op->o);
        break;
    case OP_PATH:
        add_slot(set, op->s);
        if (op->stateful_path)
            varset_add_path(set, op->stateful_path);
        if (op->binds_path)
            varset_add(set, op->var);
        add_slot(set, op->o);
        break;
    case OP_MINUS:
        varset_add_scope(set, op->inputs[0]);
        break;
    case OP_EXTEND:
        add_inputs(set, op);
        varset_add(set, op->var);
        break;
    case OP_GRAPH:
        add_slot(set, op->name);
        add_inputs(set, op);
        break;
    case OP_VALUES:
    case OP_SERVICE:
    case OP_PROJECT:
    case OP_GROUP:
        varset_add_all(set, op->vars, op->n_vars);
        for (size_t i = 0; i < op->n_aggregates; i++)
            varset_add(set, op->aggregates[i].result);
        break;
    default:
        add_inputs(set, op);
    }
}
