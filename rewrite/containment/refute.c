#include "rewrite/containment/refute.h"

#include "rewrite/containment/conditions.h"
#include "rewrite/containment/counterexample.h"
#include "rewrite/containment/duties.h"
#include "rewrite/containment/model.h"

enum {
    MAX_CASES = 20000,
    MAX_DEPTH = 400,
    MAX_SPLITS = 12,
    MAX_MATCHES = 1024 /* Of one branch that has conditions or absences. */
};

/* A match of a banned branch but for its absences, one of which must then fail. */
typedef struct {
    const Branch *branch;
    const Symbol *values;
    Symbol key;
    size_t age; /* Of its youngest value. The oldest match goes first, so that none starves. */
} NearMatch;

typedef struct {
    const Premise *premise;
    const Branch *branch;
    size_t n_matches;
    bool violated;
    NearMatch near;
} Hunt;

static NearMatch near_match(const Hunt *hunt, const Symbol *values)
{
    NearMatch near = {hunt->branch, values};
    g_autoptr(GString) key = g_string_new(NULL);
    for (size_t i = 0; i < hunt->branch->n_claims; i++) {
        const Claim *claim = hunt->branch->claims[i];
        if (claim->kind != CLAIM_ABSENCE)
            continue;
        g_string_append_printf(key, "#%p", (const void *)claim);
        for (Var var = 0; var < hunt->branch->query->variables->len; var++) {
            if (!claim->absence.shared[var] || !values[var])
                continue;
            g_string_append_printf(key, " %s", values[var]);
            size_t age = is_unknown(values[var]) ? g_ascii_strtoull(values[var] + 1, NULL, 10) : 0;
            near.age = MAX(near.age, age);
        }
    }
    near.key = key->len ? problem_value(hunt->premise->problem, key->str) : NULL;
    return near;
}

static bool is_split_on(const Premise *premise, Symbol key)
{
    for (guint i = 0; i < premise->splits->len; i++)
        if (g_array_index(premise->splits, Symbol, i) == key)
            return true;
    return false;
}

static bool judge_match(void *data, const Symbol *values)
{
    Hunt *hunt = data;
    const Premise *premise = hunt->premise;
    const Branch *branch = hunt->branch;
    bool more = ++hunt->n_matches < MAX_MATCHES;
    for (size_t i = 0; i < branch->n_claims; i++)
        if (branch->claims[i]->kind == CLAIM_CONDITION &&
            !condition_follows(premise, condition_of(premise->problem, branch->claims[i], values)))
            return more;
    NearMatch near = near_match(hunt, values);
    hunt->violated = !near.key;
    if (near.key && !is_split_on(premise, near.key) &&
        (!hunt->near.key || near.age < hunt->near.age)) {
        near.values = arena_copy(premise->problem->arena, values,
                                 branch->query->variables->len * sizeof(Symbol));
        hunt->near = near;
    }
    return more && !hunt->violated;
}

/* Looks in the premise's canonical graph for what it bans. */
static Hunt hunt_bans(const Premise *premise)
{
    Hunt hunt = {premise};
    g_autoptr(Model) model = model_new(premise);
    for (guint i = 0; model && i < premise->bans->len && !hunt.violated; i++) {
        Ban ban = g_array_index(premise->bans, Ban, i);
        for (size_t j = 0; j < ban.branches.count && !hunt.violated; j++) {
            hunt.branch = ban.branches.items[j];
            hunt.n_matches = 0;
            model_match(model, hunt.branch, ban.values, judge_match, &hunt);
        }
    }
    return hunt;
}

static GPtrArray *absence_cases(Premise *premise, NearMatch near)
{
    GPtrArray *cases = g_ptr_array_new_with_free_func((GDestroyNotify)premise_free);
    g_array_append_val(premise->splits, near.key);
    for (size_t i = 0; i < near.branch->n_claims; i++) {
        const Claim *claim = near.branch->claims[i];
        if (claim->kind != CLAIM_ABSENCE)
            continue;
        Ban ban = premise_ban(premise, &claim->absence, near.branch->query, near.values);
        for (size_t j = 0; j < ban.branches.count; j++) {
            g_ptr_array_add(cases, premise_copy(premise));
            premise_suppose(cases->pdata[cases->len - 1], ban.branches.items[j], ban.values);
        }
    }
    return cases;
}

static bool refute_at(Premise *premise, size_t depth);

/* It goes on after a case that stands, since a later one may give a counterexample. */
static bool refute_all(const GPtrArray *cases, size_t depth)
{
    bool refuted = true;
    for (guint i = 0; i < cases->len; i++)
        refuted &= refute_at(cases->pdata[i], depth + 1);
    return refuted;
}

static bool may_go_on(Problem *problem, size_t depth)
{
    if (problem->result->answer == NOT_CONTAINED || !budget_ok(problem->theory->budget))
        return false;
    if (++problem->n_cases <= MAX_CASES && depth <= MAX_DEPTH)
        return true;
    problem->obstacle = problem->obstacle ? problem->obstacle : "the limit of 20,000 cases";
    return false;
}

/* Does the duties that need no split, and returns the cases of the next; NULL if there is none. */
static GPtrArray *do_plain_duties(Premise *premise)
{
    while (premise->duties->len && !premise->absurd) {
        g_autoptr(GPtrArray) cases = duty_cases(premise);
        if (cases->len != 1)
            return g_steal_pointer(&cases);
        Premise before = *premise;
        *premise = *(Premise *)cases->pdata[0];
        *(Premise *)cases->pdata[0] = before;
    }
    return NULL;
}

static bool refute_at(Premise *premise, size_t depth)
{
    if (!may_go_on(premise->problem, depth))
        return false;
    g_autoptr(GPtrArray) cases = do_plain_duties(premise);
    if (premise->absurd || conditions_conflict(premise))
        return true;
    Hunt hunt = hunt_bans(premise);
    if (hunt.violated)
        return true;
    if (!cases && hunt.near.key && premise->splits->len < MAX_SPLITS)
        cases = absence_cases(premise, hunt.near);
    if (cases)
        return refute_all(cases, depth);
    counterexample_try(premise);
    return false;
}

bool refute(Premise *premise)
{
    return refute_at(premise, 0);
}
