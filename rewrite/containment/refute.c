#include "rewrite/containment/refute.h"

#include "rewrite/containment/assume.h"
#include "rewrite/containment/conditions.h"
#include "rewrite/containment/counterexample.h"
#include "rewrite/containment/homomorphism.h"
#include "rewrite/containment/obligations.h"

enum {
    MAX_CASES = 20000,
    MAX_DEPTH = 400,
    MAX_SPLITS = 12,
    MAX_MATCHES = 1024 /* Of one disjunct that has conditions or negations. */
};

/* A trigger, as in the chase: a match of a constraint's disjunct apart from its negated subqueries,
 * one of which must then have a solution. */
typedef struct {
    const Disjunct *disjunct;
    const Symbol *values;
    Symbol key;
    size_t newest; /* The number of its newest null. The lowest fires first, for fairness. */
} Trigger;

typedef struct {
    const TableauBranch *tableau;
    const Disjunct *disjunct;
    size_t n_matches;
    bool violated;
    Trigger trigger;
} ConstraintCheck;

static Trigger trigger_of(const ConstraintCheck *check, const Symbol *values)
{
    Trigger trigger = {check->disjunct, values};
    g_autoptr(GString) key = g_string_new(NULL);
    for (size_t i = 0; i < check->disjunct->n_literals; i++) {
        const DnfLiteral *literal = check->disjunct->literals[i];
        if (literal->kind != DNF_NEGATION)
            continue;
        g_string_append_printf(key, "#%p", (const void *)literal);
        for (Var var = 0; var < check->disjunct->query->variables->len; var++) {
            if (!literal->negation.shared[var] || !values[var])
                continue;
            g_string_append_printf(key, " %s", values[var]);
            size_t newest =
                is_labelled_null(values[var]) ? g_ascii_strtoull(values[var] + 1, NULL, 10) : 0;
            trigger.newest = MAX(trigger.newest, newest);
        }
    }
    trigger.key = key->len ? problem_symbol(check->tableau->problem, key->str) : NULL;
    return trigger;
}

static bool is_split_on(const TableauBranch *tableau, Symbol key)
{
    for (guint i = 0; i < tableau->splits->len; i++)
        if (g_array_index(tableau->splits, Symbol, i) == key)
            return true;
    return false;
}

static bool check_match(void *data, const Symbol *values)
{
    ConstraintCheck *check = data;
    const TableauBranch *tableau = check->tableau;
    const Disjunct *disjunct = check->disjunct;
    bool more = ++check->n_matches < MAX_MATCHES;
    for (size_t i = 0; i < disjunct->n_literals; i++)
        if (disjunct->literals[i]->kind == DNF_CONDITION &&
            !condition_follows(tableau,
                               condition_of(tableau->problem, disjunct->literals[i], values)))
            return more;
    Trigger trigger = trigger_of(check, values);
    check->violated = !trigger.key;
    if (trigger.key && !is_split_on(tableau, trigger.key) &&
        (!check->trigger.key || trigger.newest < check->trigger.newest)) {
        trigger.values = arena_copy(tableau->problem->arena, values,
                                    disjunct->query->variables->len * sizeof(Symbol));
        check->trigger = trigger;
    }
    return more && !check->violated;
}

/* Matches the branch's negative constraints in its canonical database. */
static ConstraintCheck check_constraints(const TableauBranch *tableau)
{
    ConstraintCheck check = {tableau};
    g_autoptr(FrozenBranch) frozen = frozen_branch_new(tableau);
    for (guint i = 0; frozen && i < tableau->constraints->len && !check.violated; i++) {
        NegativeConstraint constraint = g_array_index(tableau->constraints, NegativeConstraint, i);
        for (size_t j = 0; j < constraint.dnf.count && !check.violated; j++) {
            check.disjunct = constraint.dnf.items[j];
            check.n_matches = 0;
            find_homomorphisms(frozen, check.disjunct, constraint.values, check_match, &check);
        }
    }
    return check;
}

static GPtrArray *trigger_cases(TableauBranch *tableau, Trigger trigger)
{
    GPtrArray *cases = g_ptr_array_new_with_free_func((GDestroyNotify)tableau_free);
    g_array_append_val(tableau->splits, trigger.key);
    for (size_t i = 0; i < trigger.disjunct->n_literals; i++) {
        const DnfLiteral *literal = trigger.disjunct->literals[i];
        if (literal->kind != DNF_NEGATION)
            continue;
        NegativeConstraint constraint =
            bind_negation(tableau, &literal->negation, trigger.disjunct->query, trigger.values);
        for (size_t j = 0; j < constraint.dnf.count; j++) {
            g_ptr_array_add(cases, tableau_copy(tableau));
            assume_disjunct(cases->pdata[cases->len - 1], constraint.dnf.items[j],
                            constraint.values);
        }
    }
    return cases;
}

static bool refute_at(TableauBranch *tableau, size_t depth);

/* It continues after an open case, since a later one may give a counterexample. */
static bool refute_all(const GPtrArray *cases, size_t depth)
{
    bool refuted = true;
    for (guint i = 0; i < cases->len; i++)
        refuted &= refute_at(cases->pdata[i], depth + 1);
    return refuted;
}

static bool within_limits(ContainmentProblem *problem, size_t depth)
{
    if (problem->result->answer == NOT_CONTAINED || !budget_ok(problem->theory->budget))
        return false;
    if (++problem->n_cases <= MAX_CASES && depth <= MAX_DEPTH)
        return true;
    problem->unsupported =
        problem->unsupported ? problem->unsupported : "the limit of 20,000 cases";
    return false;
}

/* Expands the obligations that have one case. Returns the cases of the next, or NULL if none is
 * left. */
static GPtrArray *expand_deterministic(TableauBranch *tableau)
{
    while (tableau->obligations->len && !tableau->clash) {
        g_autoptr(GPtrArray) cases = obligation_expand(tableau);
        if (cases->len != 1)
            return g_steal_pointer(&cases);
        TableauBranch before = *tableau;
        *tableau = *(TableauBranch *)cases->pdata[0];
        *(TableauBranch *)cases->pdata[0] = before;
    }
    return NULL;
}

static bool refute_at(TableauBranch *tableau, size_t depth)
{
    if (!within_limits(tableau->problem, depth))
        return false;
    g_autoptr(GPtrArray) cases = expand_deterministic(tableau);
    if (tableau->clash || conditions_conflict(tableau))
        return true;
    ConstraintCheck check = check_constraints(tableau);
    if (check.violated)
        return true;
    if (!cases && check.trigger.key && tableau->splits->len < MAX_SPLITS)
        cases = trigger_cases(tableau, check.trigger);
    if (cases)
        return refute_all(cases, depth);
    counterexample_try(tableau);
    return false;
}

bool refute(TableauBranch *tableau)
{
    return refute_at(tableau, 0);
}
