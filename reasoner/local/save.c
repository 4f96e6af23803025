#include "reasoner/local/save.h"

/* The inferred triples under all their names, since a snapshot has no classes of terms. The result
 * is the arena's or the graph's. A failure goes to the budget. */
static const Layer *expand_inferred(const EntailedGraph *graph, Arena *arena, Budget *budget)
{
    ExpandedScan scan = entailed_scan(graph, true);
    if (!scan.equality)
        return entailed_inferred(graph);
    uint64_t count = entailed_count_inferred(graph);
    GError *error = NULL;
    if (count > LAYER_MAX_TRIPLES) {
        error_set(&error, RHO_ERROR_LIMIT,
                  "with every name of equal terms, the closure has more triples than the %u that a "
                  "snapshot can hold for one graph",
                  LAYER_MAX_TRIPLES);
        budget_fail(budget, error);
        return NULL;
    }
    Layer *layer = NULL;
    if (budget_charge(budget, count * sizeof(Triple)) && count) {
        Triple *triples = g_new(Triple, count);
        for (size_t i = 0; i < count; i++)
            expanded_scan_next(&scan, &triples[i]);
        layer = ARENA_OWN(arena, layer_new(triples, count, budget, &error), layer_free);
    }
    budget_release(budget, count * sizeof(Triple));
    if (error)
        budget_fail(budget, error);
    return layer;
}

bool local_save(const RhoReasoner *reasoner, const char *path, RhoTask *task, GError **error)
{
    const Graphs *graphs = &reasoner->graphs;
    Store contents = reasoner->data->store;
    contents.rules = NULL;
    if (reasoner->is_auto ? !strategy_stores_closure(reasoner->rules)
                          : reasoner->strategy != RHO_STRATEGY_CLOSURE)
        return snapshot_write(path, &contents, task_budget(task), error);

    if (!graphs_close_standalone(graphs, task, error))
        return false;
    g_autofree char *fingerprint = ruleset_fingerprint(reasoner->rules->set);
    g_autofree const Layer **inferred = g_new(const Layer *, graphs->n_named + 1);
    g_autoptr(Arena) arena = arena_new();
    Budget *budget = task_budget(task_or_unlimited(task, arena));
    for (size_t i = 0; i <= graphs->n_named; i++)
        inferred[i] = expand_inferred(graphs_get(graphs, i), arena, budget);
    if (!budget_check(budget, error))
        return false;
    contents.rules = fingerprint;
    contents.closure_terms = graphs->terms;
    contents.default_inferred = inferred[0];
    contents.named_inferred = inferred + 1;
    return snapshot_write(path, &contents, task_budget(task), error);
}
