#include "reasoner/core/stored_closure.h"

#include "rules/datalog/check_rules.h"

struct StoredClosure {
    Arena *arena;
    const RhoData *data;
    const RhoRules *rules;
    bool used, other_rules;
    const char *shipped_name; /* Of the other rules, or NULL. */
    /* From an EntailedGraph to another, whose asserted triples are the first one's closure and
     * whose rules are the check rules. NULL if there is nothing to check. */
    GHashTable *checks;
};

static bool has_fingerprint(const RuleSet *set, const char *expected)
{
    g_autofree char *fingerprint = ruleset_fingerprint(set);
    return g_str_equal(fingerprint, expected);
}

static const char *find_shipped(const char *fingerprint)
{
    for (size_t i = 0; ruleset_shipped_name(i); i++) {
        g_autoptr(RuleSet) set = ruleset_load(ruleset_shipped_name(i), NULL);
        if (set && has_fingerprint(set, fingerprint))
            return ruleset_shipped_name(i);
    }
    return NULL;
}

StoredClosure *stored_closure_new(Arena *arena, const RhoData *data, const RhoRules *rules,
                                  RhoStrategy strategy)
{
    const char *fingerprint = data->store.rules;
    bool other_rules = fingerprint && !has_fingerprint(rules->set, fingerprint);
    StoredClosure *stored = ARENA_NEW(arena, StoredClosure, 1);
    *stored = (StoredClosure){
        .arena = arena,
        .data = data,
        .rules = rules,
        .used = fingerprint && !other_rules && strategy == RHO_STRATEGY_CLOSURE,
        .other_rules = other_rules,
        .shipped_name = other_rules ? find_shipped(fingerprint) : NULL,
    };
    return stored;
}

const Dict *stored_closure_terms(const StoredClosure *stored)
{
    return stored->used ? stored->data->store.closure_terms : stored->data->store.terms;
}

static Entailment *checker_new(Arena *arena, const RuleSet *check_rules,
                               const Entailment *entailment, Dict *terms, GError **error)
{
    g_autoptr(Budget) budget = budget_new(0, 0);
    Entailment *checker = ARENA_NEW(arena, Entailment, 1);
    *checker = *entailment;
    checker->shared = NULL;
    checker->plan =
        ARENA_OWN(arena, closure_plan_new(check_rules, terms, budget, error), closure_plan_free);
    return checker->plan ? checker : NULL;
}

bool stored_closure_install(StoredClosure *stored, const Graphs *graphs,
                            const Entailment *entailment, Dict *terms, GError **error)
{
    if (!stored->used)
        return true;
    Arena *arena = stored->arena;
    const RuleSet *check_rules =
        ARENA_OWN(arena, check_rules_new(stored->rules->set), ruleset_free);
    Entailment *checker = NULL;
    if (check_rules) {
        checker = checker_new(arena, check_rules, entailment, terms, error);
        if (!checker)
            return false;
        stored->checks = ARENA_OWN(arena, g_hash_table_new(NULL, NULL), g_hash_table_unref);
    }
    const Store *store = &stored->data->store;
    for (size_t i = stored->data->default_closure_stale ? 1 : 0; i <= store->n_named; i++) {
        EntailedGraph *graph = graphs_get(graphs, i);
        const Layer *inferred = i ? store->named_inferred[i - 1] : store->default_inferred;
        entailed_set_inferred(graph, inferred);
        if (checker)
            g_hash_table_insert(stored->checks, graph,
                                entailed_new(arena, checker, i ? store->names[i - 1] : NO_ID,
                                             graph_new(entailed_asserted(graph), inferred)));
    }
    return true;
}

void stored_closure_note_unused(const StoredClosure *stored, RhoTask *task)
{
    if (stored->other_rules)
        task_note(task, RHO_REMEDY_OTHER_RULES,
                  "the snapshot holds a closure under %s, which is not used, since the rules are "
                  "now %s",
                  stored->shipped_name ? stored->shipped_name : "other rules",
                  stored->rules->set->name);
    else if (stored->used && stored->data->default_closure_stale)
        task_note(task, RHO_REMEDY_SAVE_AGAIN | RHO_REMEDY_UNION_GRAPH,
                  "the snapshot holds no closure of the merge of its graphs, so that is computed "
                  "anew; save the snapshot with the merge");
}

EntailedGraph *stored_closure_checker(const StoredClosure *stored, const EntailedGraph *graph)
{
    return stored->checks ? g_hash_table_lookup(stored->checks, graph) : NULL;
}

bool stored_closure_check(const StoredClosure *stored, const Graphs *graphs, RhoTask *task,
                          GError **error)
{
    for (size_t i = 0; stored->checks && i <= graphs->n_named; i++) {
        EntailedGraph *check = stored_closure_checker(stored, graphs_get(graphs, i));
        if (check && !entailed_standalone_closure(check, task, error))
            return false;
    }
    return true;
}
