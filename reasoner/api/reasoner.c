#include "reasoner/core/reasoner.h"

#include "engine/base/arena.h"
#include "reasoner/remote/remote.h"

static const RhoData *empty_data(Arena *arena, GError **error)
{
    g_autoptr(RhoLoader) loader = rho_loader_new(NULL);
    return ARENA_OWN(arena, rho_loader_finish(loader, error), rho_data_free);
}

static void add_graphs(RhoReasoner *reasoner)
{
    Arena *arena = reasoner->arena;
    const Store *store = &reasoner->data->store;
    Graph *schema = graph_new(NULL, store->schema);
    reasoner->entailment->shared = entailed_new(arena, reasoner->entailment, NO_ID, schema);
    EntailedGraph **named = ARENA_NEW(arena, EntailedGraph *, store->n_named);
    for (size_t i = 0; i < store->n_named; i++)
        named[i] = entailed_new(arena, reasoner->entailment, store->names[i],
                                graph_new(schema, store->named[i]));
    reasoner->graphs = (Graphs){
        .terms = reasoner->entailment->terms,
        .default_graph =
            entailed_new(arena, reasoner->entailment, NO_ID, graph_new(NULL, store->default_layer)),
        .n_named = store->n_named,
        .names = store->names,
        .named = named,
    };
}

static bool holds_closure(const Store *store, const RhoRules *rules)
{
    g_autofree char *fingerprint = store->rules ? ruleset_fingerprint(rules->set) : NULL;
    return fingerprint && strcmp(fingerprint, store->rules) == 0;
}

static bool set_up(RhoReasoner *reasoner, bool reuse_closure, GError **error)
{
    Arena *arena = reasoner->arena;
    const Store *store = &reasoner->data->store;
    Prefixes *prefixes = ARENA_OWN(arena, prefixes_new(), prefixes_free);
    prefixes_merge(prefixes, store->prefixes);
    prefixes_merge(prefixes, reasoner->rules->set->prefixes);
    reasoner->prefixes = prefixes;

    bool closed = reuse_closure && holds_closure(store, reasoner->rules);
    Dict *terms =
        ARENA_OWN(arena, dict_new(closed ? store->closure_terms : store->terms), dict_free);
    reasoner->entailment = entailment_new(arena, reasoner->rules, terms, prefixes, error);
    if (!reasoner->entailment)
        return false;
    add_graphs(reasoner);
    for (size_t i = 0; closed && i <= store->n_named; i++)
        entailed_set_inferred(graphs_get(&reasoner->graphs, i),
                              i ? store->named_inferred[i - 1] : store->default_inferred);
    return true;
}

RhoReasoner *rho_reasoner_new(const RhoData *data, const RhoRules *rules, RhoStrategy strategy,
                              GError **error)
{
    if (strategy == RHO_STRATEGY_AUTO)
        strategy = rules->regime ? RHO_STRATEGY_REWRITE : RHO_STRATEGY_CLOSURE;
    if (strategy == RHO_STRATEGY_REWRITE && !rho_rules_can_rewrite(rules, error))
        return NULL;
    Arena *arena = arena_new();
    g_autoptr(RhoReasoner) reasoner = ARENA_NEW(arena, RhoReasoner, 1);
    *reasoner = (RhoReasoner){arena, data ? data : empty_data(arena, error), rules, strategy};
    if (!reasoner->data || !set_up(reasoner, strategy == RHO_STRATEGY_CLOSURE, error))
        return NULL;
    return g_steal_pointer(&reasoner);
}

void rho_reasoner_free(RhoReasoner *reasoner)
{
    if (reasoner)
        arena_free(reasoner->arena);
}

RhoStrategy rho_reasoner_strategy(const RhoReasoner *reasoner)
{
    return reasoner->strategy;
}

EntailedGraph *graphs_find(const Graphs *graphs, Id name)
{
    size_t at = ids_lower_bound(graphs->names, 0, graphs->n_named, name);
    return at < graphs->n_named && graphs->names[at] == name ? graphs->named[at] : NULL;
}

bool graphs_prepare(const Graphs *graphs, RhoStrategy strategy, RhoTask *task, GError **error)
{
    for (size_t i = 0; i <= graphs->n_named; i++) {
        EntailedGraph *graph = graphs_get(graphs, i);
        if (strategy == RHO_STRATEGY_REWRITE ? !entailed_schema(graph, task, error)
                                             : !entailed_closure(graph, task, error))
            return false;
    }
    return true;
}

bool graphs_close_whole(const Graphs *graphs, RhoTask *task, GError **error)
{
    for (size_t i = 0; i <= graphs->n_named; i++)
        if (!entailed_whole_closure(graphs_get(graphs, i), task, error))
            return false;
    return true;
}

bool rho_reasoner_prepare(const RhoReasoner *reasoner, RhoTask *task, GError **error)
{
    return reasoner->remote ? remote_prepare(reasoner->remote, task, error)
                            : graphs_prepare(&reasoner->graphs, reasoner->strategy, task, error);
}

bool reasoner_check_local(const RhoReasoner *reasoner, const char *what, GError **error)
{
    return !reasoner->remote || error_set(error, RHO_ERROR_UNSUPPORTED,
                                          "%s needs loaded data, not a remote store", what);
}

uint64_t rho_reasoner_n_inferred(const RhoReasoner *reasoner)
{
    uint64_t count = entailed_n_added(reasoner->entailment->shared);
    for (size_t i = 0; i <= reasoner->graphs.n_named; i++)
        count += entailed_n_added(graphs_get(&reasoner->graphs, i));
    return count;
}

bool rho_reasoner_save(const RhoReasoner *reasoner, const char *path, RhoTask *task, GError **error)
{
    if (!reasoner_check_local(reasoner, "a snapshot", error))
        return false;
    const Graphs *graphs = &reasoner->graphs;
    Store contents = reasoner->data->store;
    contents.rules = NULL;
    if (reasoner->strategy != RHO_STRATEGY_CLOSURE)
        return snapshot_write(path, &contents, task_budget(task), error);

    if (!graphs_close_whole(graphs, task, error))
        return false;
    g_autofree char *fingerprint = ruleset_fingerprint(reasoner->rules->set);
    g_autofree const Layer **inferred = g_new(const Layer *, graphs->n_named + 1);
    for (size_t i = 0; i <= graphs->n_named; i++)
        inferred[i] = entailed_inferred(graphs_get(graphs, i));
    contents.rules = fingerprint;
    contents.closure_terms = graphs->terms;
    contents.default_inferred = inferred[0];
    contents.named_inferred = inferred + 1;
    return snapshot_write(path, &contents, task_budget(task), error);
}
