#include "rewrite/virtual_closure.h"

#include "rewrite/compile/read_set.h"
#include "rules/datalog/merged_graph.h"

struct VirtualClosure {
    const SplitProgram *split;
    const Graph *given;
    MergedGraph *merged;
    ReadSet equality_reads; /* What the classes of equal terms depend on. */
    const Graph *graph;     /* That of `merged`. */
    const Dict *terms;
    Once own;       /* Definitions. */
    Once witnessed; /* A WitnessedGraph. */

    VirtualClosure *shared;
    atomic_bool diverged; /* The shared definitions have proved not to hold. */
    uint32_t n_checked;   /* Of their read set. Only who has acquired them may touch it. */
};

/* Whether the graph, which starts with the shared one's layers, has the same equal terms. */
static bool has_same_classes(const Graph *graph, const VirtualClosure *shared)
{
    for (size_t i = shared->given->n_layers; i < graph->n_layers; i++)
        if (read_set_conflicts(&shared->equality_reads, 0, graph->layers[i]))
            return false;
    return true;
}

/* A cycle through a negation is refused as materialisation refuses it: whatever the query. */
static bool check_stratified(const RuleProgram *program, const Graph *graph, Budget *budget,
                             GError **error)
{
    if (!program->plan->needs_strata)
        return true;
    g_autoptr(Demand) demand = demand_new(program, graph, budget);
    demand_stratify(demand);
    return demand_check(demand, error);
}

VirtualClosure *virtual_closure_new(const SplitProgram *split, const Graph *graph,
                                    const Dict *terms, VirtualClosure *shared, Budget *budget,
                                    GError **error)
{
    if (shared && !has_same_classes(graph, shared))
        shared = NULL;
    MergedGraph *merged = shared ? merged_graph_extend(shared->merged, shared->given->n_layers,
                                                       split->program, graph, budget, error)
                                 : merged_graph_new(split->program, graph, budget, error);
    if (!merged || !check_stratified(split->program, merged->graph, budget, error)) {
        merged_graph_free(merged);
        return NULL;
    }
    VirtualClosure *closure = g_new(VirtualClosure, 1);
    *closure = (VirtualClosure){.split = split,
                                .given = graph,
                                .merged = merged,
                                .graph = merged->graph,
                                .terms = terms,
                                .shared = shared};
    read_set_init(&closure->equality_reads);
    read_set_add(&closure->equality_reads, &merged->reads);
    idvec_clear(&merged->reads);
    once_init(&closure->own, NULL);
    once_init(&closure->witnessed, NULL);
    return closure;
}

static void witnessed_graph_free(WitnessedGraph *witnessed)
{
    graph_free(witnessed->graph);
    layer_free(witnessed->witnesses);
    g_free(witnessed);
}

void virtual_closure_free(VirtualClosure *closure)
{
    if (!closure)
        return;
    once_clear(&closure->witnessed, (GDestroyNotify)witnessed_graph_free);
    once_clear(&closure->own, (GDestroyNotify)definitions_free);
    read_set_clear(&closure->equality_reads);
    merged_graph_free(closure->merged);
    g_free(closure);
}

const Graph *virtual_closure_given(const VirtualClosure *closure)
{
    return closure->given;
}

const Graph *virtual_closure_graph(const VirtualClosure *closure)
{
    return closure->graph;
}

const SplitProgram *virtual_closure_rules(const VirtualClosure *closure)
{
    return closure->split;
}

const Dict *virtual_closure_terms(const VirtualClosure *closure)
{
    return closure->terms;
}

static void *make_definitions(void *data, GError **error)
{
    const VirtualClosure *closure = data;
    return definitions_new(closure->split, closure->graph, closure->terms);
}

static Definitions *acquire_own(VirtualClosure *closure, Budget *budget)
{
    Definitions *definitions = once_get(&closure->own, make_definitions, closure, budget, NULL);
    return definitions && definitions_acquire(definitions, budget) ? definitions : NULL;
}

static bool holds_here(VirtualClosure *closure, Definitions *shared)
{
    size_t n_shared = closure->shared->graph->n_layers;
    return definitions_hold_with(shared, closure->graph->layers + n_shared,
                                 closure->graph->n_layers - n_shared, &closure->n_checked);
}

Definitions *virtual_closure_use(VirtualClosure *closure, DefinitionsFunc use, void *data,
                                 Budget *budget)
{
    bool shares = closure->shared && !atomic_load(&closure->diverged);
    Definitions *definitions = acquire_own(shares ? closure->shared : closure, budget);
    if (!definitions)
        return NULL;
    bool succeeded = use(definitions, data);
    bool diverges = succeeded && shares && !holds_here(closure, definitions);
    definitions_release(definitions);
    if (!diverges)
        return succeeded ? definitions : NULL;
    atomic_store(&closure->diverged, true);
    return virtual_closure_use(closure, use, data, budget);
}

Once *virtual_closure_witnessed(VirtualClosure *closure)
{
    return &closure->witnessed;
}

size_t virtual_closure_n_added(const VirtualClosure *closure)
{
    const WitnessedGraph *witnessed = once_peek(&closure->witnessed);
    const Layer *overlay = closure->merged->overlay;
    return (overlay ? overlay->n_triples : 0) +
           (witnessed && witnessed->witnesses ? witnessed->witnesses->n_triples : 0);
}
