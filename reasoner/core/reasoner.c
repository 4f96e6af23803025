#include "reasoner/core/reasoner.h"

#include "engine/store/graph_index.h"
#include "reasoner/core/loader.h"
#include "reasoner/core/merge.h"
#include "rewrite/direct_hierarchy.h"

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
    for (size_t i = 0; i <= store->n_named; i++)
        entailed_cover(graphs_get(&reasoner->graphs, i));
}

static void union_graph_free(void *graph)
{
    arena_free(((UnionGraph *)graph)->arena);
}

static void clear_union_graph(Once *once)
{
    once_clear(once, union_graph_free);
}

static bool set_up(RhoReasoner *reasoner, GError **error)
{
    Arena *arena = reasoner->arena;
    const Store *store = &reasoner->data->store;
    reasoner->prefixes = ARENA_OWN(
        arena, prefixes_union(store->prefixes, reasoner->rules->set->prefixes), prefixes_free);
    Prefixes *sesame = ARENA_OWN(arena, prefixes_new(), prefixes_free);
    prefixes_set(sesame, "sesame", SESAME_NS);
    reasoner->predeclared =
        ARENA_OWN(arena, prefixes_union(reasoner->prefixes, sesame), prefixes_free);

    if (reasoner->is_auto)
        reasoner->strategy = strategy_choose(reasoner->data, reasoner->rules);
    if (reasoner->is_auto && reasoner->strategy == RHO_STRATEGY_CLOSURE)
        reasoner->fallback = fallback_new(arena);
    reasoner->stored =
        stored_closure_new(arena, reasoner->data, reasoner->rules, reasoner->strategy);
    Dict *terms = ARENA_OWN(arena, dict_new(stored_closure_terms(reasoner->stored)), dict_free);
    reasoner->entailment = entailment_new(arena, reasoner->rules, terms, reasoner->prefixes, error);
    if (!reasoner->entailment)
        return false;
    add_graphs(reasoner);
    reasoner->axiom_notes =
        axiom_notes_new(arena, reasoner->entailment, reasoner->graphs.default_graph);
    reasoner->ignored_rules = ignored_rules_find(store, reasoner->rules);
    reasoner->union_graph = ARENA_OWN(arena, ARENA_NEW(arena, Once, 1), clear_union_graph);
    once_init(reasoner->union_graph, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(reasoner->graph_indexes); i++)
        reasoner->graph_indexes[i] =
            ARENA_OWN(arena, graph_index_cache_new(), graph_index_cache_free);
    return stored_closure_install(reasoner->stored, &reasoner->graphs, reasoner->entailment, terms,
                                  error);
}

RhoReasoner *reasoner_new(const RhoData *data, const RhoRules *rules, RhoStrategy strategy,
                          GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    RhoReasoner *reasoner = ARENA_NEW(arena, RhoReasoner, 1);
    *reasoner = (RhoReasoner){
        .arena = arena,
        .data = data ? data : empty_data(arena, error),
        .rules = rules,
        .strategy = strategy,
        .is_auto = strategy == RHO_STRATEGY_AUTO,
    };
    if (!reasoner->data || !set_up(reasoner, error))
        return NULL;
    reasoner->arena = g_steal_pointer(&arena);
    return reasoner;
}

void reasoner_free(RhoReasoner *reasoner)
{
    if (reasoner)
        arena_free(reasoner->arena);
}

RhoStrategy reasoner_strategy(const RhoReasoner *reasoner)
{
    return reasoner->fallback && fallback_is_taken(reasoner->fallback) ? RHO_STRATEGY_REWRITE
                                                                       : reasoner->strategy;
}

/* Whether only graphs that last for one query can still lack their closures. */
static bool is_all_closed(const RhoReasoner *reasoner, const Graphs *graphs)
{
    const UnionGraph *merged = once_peek(reasoner->union_graph);
    for (size_t i = 0; merged && !entailed_is_closed(merged->graph) && i <= graphs->n_named; i++)
        if (graphs_get(graphs, i) == merged->graph)
            return false;
    return graphs_are_closed(&reasoner->graphs);
}

RhoStrategy reasoner_settle_strategy(const RhoReasoner *reasoner, const Graphs *graphs,
                                     RhoTask *task, GError **error)
{
    if (!reasoner->fallback || fallback_is_taken(reasoner->fallback) || graphs_are_closed(graphs))
        return reasoner_strategy(reasoner);
    /* One query's own dataset does not end the use of closures that are complete. */
    return fallback_try_closure(reasoner->fallback, graphs, !is_all_closed(reasoner, graphs), task,
                                error);
}

bool reasoner_generate_terms(const RhoReasoner *reasoner, RhoStrategy strategy, RhoTask *task,
                             GError **error)
{
    if (!reasoner->entailment->plan->generates_terms)
        return true;
    if (strategy == RHO_STRATEGY_AUTO)
        strategy = reasoner_settle_strategy(reasoner, &reasoner->graphs, task, error);
    return strategy != RHO_STRATEGY_AUTO &&
           entailed_generate_terms(reasoner->graphs.default_graph, strategy == RHO_STRATEGY_CLOSURE,
                                   task, error);
}

typedef struct {
    const RhoReasoner *reasoner;
    Budget *budget;
} MergeCall;

static void *make_union_graph(void *data, GError **error)
{
    const MergeCall *call = data;
    const Store *store = &call->reasoner->data->store;
    g_autoptr(Arena) arena = arena_new();
    UnionGraph *merged = ARENA_NEW(arena, UnionGraph, 1);
    merged->layer = merge_layers(store->named, store->n_named, arena, call->budget, error);
    if (!merged->layer)
        return NULL;
    g_autoptr(Graph) schema = graph_new(NULL, store->schema);
    merged->graph =
        entailed_new(arena, call->reasoner->entailment, NO_ID, graph_new(schema, merged->layer));
    merged->arena = g_steal_pointer(&arena);
    return merged;
}

const UnionGraph *reasoner_union_graph(const RhoReasoner *reasoner, RhoTask *task, GError **error)
{
    MergeCall call = {reasoner, task_budget(task)};
    return once_get(reasoner->union_graph, make_union_graph, &call, call.budget, error);
}

bool reasoner_expand_query(const RhoReasoner *reasoner, Query *query, bool reasoning, RhoTask *task,
                           GError **error)
{
    reasoning &= !ruleset_is_empty(reasoner->rules->set);
    if (task_wants_notes(task) && direct_hierarchy_is_mentioned(query, !reasoning))
        task_note(task, 0,
                  "sesame:directType, directSubClassOf and directSubPropertyOf are computed only "
                  "%s; here they match stored triples alone",
                  reasoning ? "as the predicate of a triple pattern" : "with reasoning");
    return !reasoning ||
           direct_hierarchy_expand(query, reasoner->rules->set, reasoner->rules->vocabulary, error);
}

Query *reasoner_bind_query(const RhoReasoner *reasoner, const RhoQuery *query, bool reasoning,
                           RhoTask *task, GError **error)
{
    g_autoptr(Query) bound = query_bind(query, reasoner->predeclared, error);
    if (!bound || !reasoner_expand_query(reasoner, bound, reasoning, task, error))
        return NULL;
    const Prefixes *declared = prepared_query_unbound(query->prepared)->prefixes;
    const Prefixes *loaded = reasoner->data->store.prefixes;
    for (size_t i = 0; task_wants_notes(task) && i < prefixes_count(bound->prefixes); i++) {
        const char *name = prefixes_name(bound->prefixes, i);
        const PrefixConflict *conflict = prefixes_conflict(loaded, name);
        if (conflict && !prefixes_get(declared, name))
            task_note(task, 0,
                      "the undeclared prefix %s: is taken as <%s>, but %s binds it to <%s>; "
                      "declare it in the query to choose",
                      name, prefixes_iri(bound->prefixes, i), conflict->source, conflict->iri);
    }
    return g_steal_pointer(&bound);
}
