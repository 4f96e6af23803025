#include "reasoner/core/reasoner.h"

#include "reasoner/core/loader.h"

const char *const STRATEGY_NAMES[] = {"auto", "rewrite", "closure", NULL};

static const RhoData *empty_data(Arena *arena, GError **error)
{
    RhoLoader *loader = loader_new(NULL);
    RhoData *data = loader_finish(loader, error);
    loader_free(loader);
    return ARENA_OWN(arena, data, data_free);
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
    reasoner->prefixes = ARENA_OWN(
        arena, prefixes_union(store->prefixes, reasoner->rules->set->prefixes), prefixes_free);

    bool closed = reuse_closure && holds_closure(store, reasoner->rules);
    Dict *terms =
        ARENA_OWN(arena, dict_new(closed ? store->closure_terms : store->terms), dict_free);
    reasoner->entailment = entailment_new(arena, reasoner->rules, terms, reasoner->prefixes, error);
    if (!reasoner->entailment)
        return false;
    add_graphs(reasoner);
    for (size_t i = 0; closed && i <= store->n_named; i++)
        entailed_set_inferred(graphs_get(&reasoner->graphs, i),
                              i ? store->named_inferred[i - 1] : store->default_inferred);
    return true;
}

RhoReasoner *reasoner_new(const RhoData *data, const RhoRules *rules, RhoStrategy strategy,
                          GError **error)
{
    if (strategy == RHO_STRATEGY_AUTO)
        strategy = rules->regime ? RHO_STRATEGY_REWRITE : RHO_STRATEGY_CLOSURE;
    if (strategy == RHO_STRATEGY_REWRITE && !rules_can_rewrite(rules, error))
        return NULL;
    g_autoptr(Arena) arena = arena_new();
    RhoReasoner *reasoner = ARENA_NEW(arena, RhoReasoner, 1);
    *reasoner = (RhoReasoner){
        .arena = arena,
        .data = data ? data : empty_data(arena, error),
        .rules = rules,
        .strategy = strategy,
    };
    if (!reasoner->data || !set_up(reasoner, strategy == RHO_STRATEGY_CLOSURE, error))
        return NULL;
    reasoner->arena = g_steal_pointer(&arena);
    return reasoner;
}

void reasoner_free(RhoReasoner *reasoner)
{
    if (reasoner)
        arena_free(reasoner->arena);
}
