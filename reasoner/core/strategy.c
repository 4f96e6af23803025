#include "reasoner/core/strategy.h"

/* A closure is given up when it has passed both. */
enum {
    MAX_GROWTH = 20,         /* Times the data. */
    MAX_INFERRED = 10000000, /* Triples. */
};

struct Fallback {
    /* Itself, once it is taken. Until then each caller of once_get() runs in turn, so threads do
     * not attempt the same closure at once. */
    Once taken;
};

static bool finds_contradictions(const RuleSet *set)
{
    for (size_t i = 0; i < set->clauses->len; i++)
        if (!ruleset_clause(set, i)->head)
            return true;
    return false;
}

static bool has_own_closure(const RhoData *data, const RhoRules *rules)
{
    if (!data->store.rules || data->default_closure_stale)
        return false;
    g_autofree char *fingerprint = ruleset_fingerprint(rules->set);
    return g_str_equal(fingerprint, data->store.rules);
}

RhoStrategy strategy_choose(const RhoData *data, const RhoRules *rules)
{
    bool materialises = finds_contradictions(rules->set) ||
                        (has_own_closure(data, rules) && strategy_stores_closure(rules));
    return materialises ? RHO_STRATEGY_CLOSURE : RHO_STRATEGY_REWRITE;
}

bool strategy_stores_closure(const RhoRules *rules)
{
    g_autoptr(RuleSet) rdfs = ruleset_load("rdfs", NULL);
    recognise_set_vocabulary(rdfs, rules->vocabulary);
    g_autoptr(GHashTable) shapes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (size_t i = 0; i < rdfs->clauses->len; i++)
        g_hash_table_add(shapes, clause_shape(ruleset_clause(rdfs, i)));
    for (size_t i = 0; i < rules->set->clauses->len; i++) {
        g_autofree char *shape = clause_shape(ruleset_clause(rules->set, i));
        if (!g_hash_table_contains(shapes, shape))
            return true;
    }
    return false;
}

static void keep(void *value)
{
}

static void fallback_clear(Fallback *fallback)
{
    once_clear(&fallback->taken, keep);
}

Fallback *fallback_new(Arena *arena)
{
    Fallback *fallback = ARENA_NEW(arena, Fallback, 1);
    once_init(&fallback->taken, NULL);
    return ARENA_OWN(arena, fallback, fallback_clear);
}

bool fallback_is_taken(const Fallback *fallback)
{
    return once_peek(&fallback->taken) != NULL;
}

/* Closes all the graphs, or leaves them as they were: each is closed as a copy first. */
static bool close_all(const Graphs *graphs, RhoTask *attempt, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GHashTable) drafts = g_hash_table_new(NULL, NULL);
    for (size_t i = 0; i <= graphs->n_named; i++) {
        EntailedGraph *graph = graphs_get(graphs, i);
        if (entailed_is_closed(graph) || g_hash_table_contains(drafts, graph))
            continue;
        EntailedGraph *draft = entailed_draft(arena, graph);
        g_hash_table_insert(drafts, graph, draft);
        if (!entailed_closure(draft, attempt, error))
            return false;
        attempt->n_inferred += entailed_n_added(draft);
    }
    GHashTableIter iter;
    g_hash_table_iter_init(&iter, drafts);
    for (void *graph, *draft; g_hash_table_iter_next(&iter, &graph, &draft);)
        if (!entailed_adopt(graph, draft, attempt, error))
            return false;
    return true;
}

static void announce(RhoTask *task, const GError *reason)
{
    g_autofree char *text = g_strdup_printf(
        "%s; rewriting instead, which gives the same answers but reports no contradictions",
        reason->message);
    if (task->listener)
        task_say(task, RHO_MESSAGE_WARNING, "%s", text);
    else
        task_note(task, 0, "%s", text);
}

typedef struct {
    Fallback *fallback;
    const Graphs *graphs;
    RhoTask *task;
    bool closed;
} Attempt;

/* Returns the fallback if the closure is too large. */
static void *attempt_closure(void *data, GError **error)
{
    Attempt *attempt = data;
    RhoTask *task = attempt->task;
    uint64_t n_triples = 0;
    for (size_t i = 0; i <= attempt->graphs->n_named; i++)
        n_triples += graph_size_bound(entailed_asserted(graphs_get(attempt->graphs, i)));
    g_autoptr(Budget) budget = budget_new_child(task->budget);
    RhoTask limited = {.budget = budget,
                       .listener = task->listener,
                       .listener_data = task->listener_data,
                       .max_inferred = MAX(MAX_GROWTH * n_triples, MAX_INFERRED)};
    g_autoptr(GError) failure = NULL;
    if (entailed_generate_terms(attempt->graphs->default_graph, true, &limited, &failure) &&
        close_all(attempt->graphs, &limited, &failure)) {
        budget_keep_charges(budget);
        attempt->closed = true;
    } else if (failure->code == RHO_ERROR_LIMIT && budget_ok(task->budget)) {
        announce(task, failure);
        return attempt->fallback;
    } else {
        budget_fail(task->budget, g_error_copy(failure));
        g_propagate_error(error, g_steal_pointer(&failure));
    }
    return NULL;
}

RhoStrategy fallback_try_closure(Fallback *fallback, const Graphs *graphs, bool for_good,
                                 RhoTask *task, GError **error)
{
    g_autoptr(Arena) scratch = arena_new();
    Attempt attempt = {fallback, graphs, task_or_unlimited(task, scratch)};
    if (for_good ? once_get(&fallback->taken, attempt_closure, &attempt, task_budget(task), error)
                 : attempt_closure(&attempt, error))
        return RHO_STRATEGY_REWRITE;
    return attempt.closed ? RHO_STRATEGY_CLOSURE : RHO_STRATEGY_AUTO;
}
