#include "engine/algebra/scope.h"

#include "engine/base/tuple_table.h"

enum {
    FIRST_CAPACITY = 8
};

/* Growing a set. Its `capacity` variables are followed by twice as many hash slots, each a
 * position plus one, or 0. */

static uint32_t *find_slot(const VarSet *set, Var var)
{
    uint32_t *slots = set->vars + set->capacity;
    size_t n_slots = 2 * (size_t)set->capacity;
    size_t at = (size_t)((uint64_t)hash_id(0, var) * n_slots >> 32);
    while (slots[at] && set->vars[slots[at] - 1] != var)
        at = at + 1 < n_slots ? at + 1 : 0;
    return &slots[at];
}

size_t varset_find_hashed(const VarSet *set, Var var)
{
    uint32_t slot = *find_slot(set, var);
    return slot ? slot - 1 : set->count;
}

static void grow(VarSet *set)
{
    g_auto(VarSet) old = *set;
    set->capacity = MAX(2 * old.count, FIRST_CAPACITY);
    set->vars = g_new0(Var, 3 * (size_t)set->capacity);
    for (uint32_t i = 0; i < old.count; i++) {
        set->vars[i] = old.vars[i];
        *find_slot(set, old.vars[i]) = i + 1;
    }
}

bool varset_add(VarSet *set, Var var)
{
    if (set->count >= set->capacity)
        grow(set);
    uint32_t *slot = find_slot(set, var);
    if (*slot)
        return false;
    set->vars[set->count++] = var;
    *slot = set->count;
    return true;
}

void varset_add_all(VarSet *set, const Var *vars, size_t count)
{
    for (size_t i = 0; i < count; i++)
        varset_add(set, vars[i]);
}

void varset_clear(VarSet *set)
{
    if (set->capacity)
        g_free(set->vars);
    *set = NO_VARS;
}

/* Set operations. */

VarSet varset_of(Arena *arena, const Var *vars, size_t count)
{
    Var *copy = arena_copy(arena, vars, count * sizeof(Var));
    return varset_view(copy, ids_sort_unique(copy, count));
}

static VarSet ascending(Arena *arena, VarSet set)
{
    return set.capacity ? varset_of(arena, set.vars, set.count) : set;
}

VarSet varset_with(Arena *arena, VarSet set, Var var)
{
    return varset_has(&set, var) ? ascending(arena, set)
                                 : varset_union(arena, set, varset_of(arena, &var, 1));
}

VarSet varset_union(Arena *arena, VarSet a, VarSet b)
{
    a = ascending(arena, a);
    b = ascending(arena, b);
    if (varset_is_subset(b, a))
        return a;
    if (varset_is_subset(a, b))
        return b;
    Var *vars = ARENA_NEW(arena, Var, a.count + b.count);
    size_t count = 0;
    size_t j = 0;
    for (size_t i = 0; i < a.count; i++) {
        for (; j < b.count && b.vars[j] <= a.vars[i]; j++)
            if (b.vars[j] < a.vars[i])
                vars[count++] = b.vars[j];
        vars[count++] = a.vars[i];
    }
    while (j < b.count)
        vars[count++] = b.vars[j++];
    return varset_view(vars, count);
}

/* The members of `set` for which being in `other` is `wanted`. */
static VarSet select_members(Arena *arena, VarSet set, VarSet other, bool wanted)
{
    set = ascending(arena, set);
    size_t count = 0;
    for (size_t i = 0; i < set.count; i++)
        count += varset_has(&other, set.vars[i]) == wanted;
    if (!count || count == set.count)
        return varset_view(set.vars, count);
    Var *vars = ARENA_NEW(arena, Var, count);
    for (size_t i = 0, n = 0; n < count; i++)
        if (varset_has(&other, set.vars[i]) == wanted)
            vars[n++] = set.vars[i];
    return varset_view(vars, count);
}

VarSet varset_intersection(Arena *arena, VarSet a, VarSet b)
{
    return a.count <= b.count ? select_members(arena, a, b, true)
                              : select_members(arena, b, a, true);
}

VarSet varset_difference(Arena *arena, VarSet a, VarSet b)
{
    return b.count ? select_members(arena, a, b, false) : ascending(arena, a);
}

bool varset_intersects(VarSet a, VarSet b)
{
    VarSet small = a.count <= b.count ? a : b;
    VarSet large = a.count <= b.count ? b : a;
    for (size_t i = 0; i < small.count; i++)
        if (varset_has(&large, small.vars[i]))
            return true;
    return false;
}

bool varset_is_subset(VarSet part, VarSet whole)
{
    if (part.count > whole.count)
        return false;
    for (size_t i = 0; i < part.count; i++)
        if (!varset_has(&whole, part.vars[i]))
            return false;
    return true;
}

/* In-scope variables. */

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

static bool is_always_bound(const Op *values, size_t column)
{
    for (size_t row = 0; row < values->n_rows; row++)
        if (!values->cells[row * values->n_vars + column])
            return false;
    return true;
}

/* Adds the certain variables of `op` that are in `among`. */
static void add_certain_among(VarSet *set, const Op *op, const Var *among, size_t count)
{
    g_auto(VarSet) certain = {0};
    varset_add_certain(&certain, op);
    for (size_t i = 0; i < count; i++)
        if (varset_has(&certain, among[i]))
            varset_add(set, among[i]);
}

static void add_certain_in_union(VarSet *set, const Op *op)
{
    g_auto(VarSet) common = {0};
    varset_add_certain(&common, op->inputs[0]);
    for (size_t i = 1; i < op->n_inputs; i++) {
        g_auto(VarSet) before = common;
        common = NO_VARS;
        add_certain_among(&common, op->inputs[i], before.vars, before.count);
    }
    varset_add_all(set, common.vars, common.count);
}

void varset_add_certain(VarSet *set, const Op *op)
{
    if (op->kind == OP_TRIPLE || op->kind == OP_PATH) {
        add_slot(set, op->s);
        if (op->kind == OP_TRIPLE)
            add_slot(set, op->p);
        add_slot(set, op->o);
    } else if (op->kind == OP_VALUES) {
        for (size_t i = 0; i < op->n_vars; i++)
            if (is_always_bound(op, i))
                varset_add(set, op->vars[i]);
    } else if (op->kind == OP_PROJECT || op->kind == OP_GROUP) {
        add_certain_among(set, op->inputs[0], op->vars, op->n_vars);
    } else if (op->kind == OP_UNION && op->n_inputs) {
        add_certain_in_union(set, op);
    } else {
        if (op->kind == OP_GRAPH)
            add_slot(set, op->name);
        for (size_t i = 0; i < op->n_inputs && (!i || op->kind == OP_JOIN); i++)
            varset_add_certain(set, op->inputs[i]);
    }
}
