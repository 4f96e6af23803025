#include "rules/language/branch.h"

Var slot_for(SlotAllocator *allocator, const void *origin, Var model)
{
    Query *query = allocator->query;
    for (Var slot = 0; slot < query->variables->len; slot++)
        if (allocator->origins[slot] == origin && allocator->models[slot] == model)
            return slot;
    allocator->exhausted |= query->variables->len == CLAUSE_MAX_VARIABLES;
    if (allocator->exhausted)
        return 0;
    const char *name = model == NO_MODEL ? "value" : query_variable(query, model)->name;
    Var slot = query_add_variable(query, name, true);
    allocator->origins[slot] = origin;
    allocator->models[slot] = model;
    return slot;
}

Var slot_unbound(SlotAllocator *allocator)
{
    return slot_for(allocator, allocator, NO_MODEL);
}

static void branch_free(void *data)
{
    RuleBranch *branch = data;
    g_array_unref(branch->atoms);
    g_ptr_array_unref(branch->filters);
    g_array_unref(branch->steps);
    g_free(branch);
}

GPtrArray *branch_list_new(void)
{
    return g_ptr_array_new_with_free_func(branch_free);
}

RuleBranch *branch_list_add(GPtrArray *branches, const RuleBranch *outer)
{
    RuleBranch *branch = g_new(RuleBranch, 1);
    *branch = outer ? *outer : (RuleBranch){0};
    branch->atoms = g_array_new(FALSE, FALSE, sizeof(Atom));
    branch->filters = g_ptr_array_new();
    branch->steps = g_array_new(FALSE, FALSE, sizeof(RuleStep));
    g_ptr_array_add(branches, branch);
    return branch;
}

uint64_t branch_variables(const RuleBranch *branch)
{
    uint64_t variables = 0;
    for (size_t i = 0; i < branch->atoms->len; i++)
        variables |= atom_variables(&g_array_index(branch->atoms, Atom, i));
    return variables;
}

uint64_t branch_slots(const RuleBranch *branch)
{
    uint64_t slots = 0;
    for (uint64_t rest = branch->scope; rest; rest &= rest - 1)
        slots |= variable_bit(branch->slots[__builtin_ctzll(rest)]);
    return slots;
}

void branch_add_filter(RuleBranch *branch, Expr *condition)
{
    RuleStep step = {.kind = STEP_FILTER, .inputs = filter_variables(condition), .expr = condition};
    if (step.inputs & ~branch_variables(branch))
        g_array_append_val(branch->steps, step);
    else
        g_ptr_array_add(branch->filters, condition);
}

void branch_add_assignment(RuleBranch *branch, Var target, Expr *expr)
{
    RuleStep step = {
        .kind = STEP_BIND, .inputs = filter_variables(expr), .target = target, .expr = expr};
    g_array_append_val(branch->steps, step);
}

static void add_unification(RuleBranch *branch, Var target, Var source)
{
    RuleStep step = {.kind = STEP_UNIFY, .inputs = variable_bit(source), .target = target};
    g_array_append_val(branch->steps, step);
}

/* For two slots that may both be unbound: `merged` gets the value that either has. */
static void add_merge(Arena *arena, RuleBranch *branch, Var merged, Var first, Var second)
{
    Expr *both[] = {expr_variable(arena, first), expr_variable(arena, second)};
    Expr *bound = expr_call(arena, FN_BOUND, both, 1);
    Expr *unbound = expr_call(arena, FN_NOT, &bound, 1);
    Expr *same = expr_call(arena, FN_SAME_TERM, both, 2);
    Expr *second_bound = expr_call(arena, FN_BOUND, both + 1, 1);
    Expr *compatible[] = {unbound, expr_call(arena, FN_NOT, &second_bound, 1), same};
    branch_add_filter(branch, expr_call(arena, FN_OR, compatible, G_N_ELEMENTS(compatible)));
    branch_add_assignment(branch, merged, expr_call(arena, FN_COALESCE, both, 2));
}

void branch_bind(SlotAllocator *allocator, RuleBranch *branch, const void *origin, Var var,
                 Var slot, bool certain)
{
    uint64_t bit = variable_bit(var);
    Var earlier = branch->slots[var];
    if (branch->scope & bit && allocator->origins[slot] == allocator)
        return;
    if (branch->scope & bit && earlier != slot && allocator->origins[earlier] != allocator) {
        if (branch->certain & bit) {
            add_unification(branch, earlier, slot);
            return;
        }
        if (certain) {
            add_unification(branch, slot, earlier);
        } else {
            Var merged = slot_for(allocator, origin, var);
            add_merge(allocator->query->arena, branch, merged, earlier, slot);
            slot = merged;
        }
    }
    branch->slots[var] = (uint8_t)slot;
    branch->scope |= bit;
    branch->certain |= certain ? bit : 0;
}

void branch_join(SlotAllocator *allocator, RuleBranch *branch, const void *origin,
                 const RuleBranch *other)
{
    g_array_append_vals(branch->atoms, other->atoms->data, other->atoms->len);
    g_ptr_array_extend(branch->filters, other->filters, NULL, NULL);
    g_array_append_vals(branch->steps, other->steps->data, other->steps->len);
    for (uint64_t rest = other->scope; rest; rest &= rest - 1) {
        Var var = __builtin_ctzll(rest);
        branch_bind(allocator, branch, origin, var, other->slots[var], other->certain >> var & 1U);
    }
}

Var branches_common_slot(SlotAllocator *allocator, const GPtrArray *branches, const void *origin,
                         Var var)
{
    RuleBranch *const *all = (RuleBranch *const *)branches->pdata;
    bool is_shared = branches->len > 0;
    for (size_t i = 0; i < branches->len; i++)
        is_shared &= all[i]->scope >> var & 1U && all[i]->slots[var] == all[0]->slots[var];
    if (is_shared)
        return all[0]->slots[var];
    Var copy = slot_for(allocator, origin, var);
    for (size_t i = 0; i < branches->len; i++)
        if (all[i]->scope >> var & 1U)
            add_unification(all[i], copy, all[i]->slots[var]);
    return copy;
}

Clause branch_to_clause(const RuleBranch *branch, const Clause *origin)
{
    Arena *arena = origin->query->arena;
    Clause clause = *origin;
    clause.n_atoms = branch->atoms->len;
    clause.atoms = arena_copy(arena, branch->atoms->data, clause.n_atoms * sizeof(Atom));
    clause.n_filters = branch->filters->len;
    clause.filters = arena_copy(arena, branch->filters->pdata, clause.n_filters * sizeof(Expr *));
    clause.n_steps = branch->steps->len;
    clause.steps = arena_copy(arena, branch->steps->data, clause.n_steps * sizeof(RuleStep));
    return clause;
}
