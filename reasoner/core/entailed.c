#include "reasoner/core/entailed.h"

#include "engine/base/arena.h"
#include "engine/base/once.h"
#include "rules/datalog/generated_terms.h"

enum {
    SMALL_GRAPH = 1000 /* In triples. */
};

struct EntailedGraph {
    Entailment *entailment;
    Id name;
    Graph *asserted;
    bool is_covered;
    Once virtual;       /* A VirtualClosure. */
    Once base;          /* A Closure for named graphs to extend. Only the shared graph has one. */
    Once on_base;       /* A Graph: `asserted`, the shared base's layer, and `beyond_base`. */
    Once closure;       /* A Graph: `asserted` and `inferred`. */
    Layer *beyond_base; /* What this graph infers beyond the shared base. */
    Equality *base_equality;       /* That of `on_base`, unless it is the shared base's. */
    Equality *equality;            /* That of `closure`. */
    const Layer *inferred;         /* Set before `closure` is published. */
    atomic_bool has_contradiction; /* Set before a closure that was computed here is published. */
    Layer *own_inferred; /* The same as `inferred`, or NULL if that came from a snapshot. */
};

static void entailment_clear(Entailment *entailment)
{
    once_clear(&entailment->rewriting, (GDestroyNotify)arena_free);
    once_clear(&entailment->generated, (GDestroyNotify)g_ptr_array_unref);
    g_ptr_array_unref(entailment->covered);
}

Entailment *entailment_new(Arena *arena, const RhoRules *rules, Dict *terms,
                           const Prefixes *prefixes, GError **error)
{
    g_autoptr(Budget) budget = budget_new(0, 0);
    ClosurePlan *plan =
        ARENA_OWN(arena, closure_plan_new(rules->set, terms, budget, error), closure_plan_free);
    if (!plan || !budget_check(budget, error))
        return NULL;
    Entailment *entailment = ARENA_NEW(arena, Entailment, 1);
    *entailment = (Entailment){.rules = rules,
                               .terms = plan->generates_terms ? generated_terms_stack(plan) : terms,
                               .prefixes = prefixes,
                               .plan = plan,
                               .covered = g_ptr_array_new()};
    once_init(&entailment->generated, NULL);
    once_init(&entailment->rewriting, NULL);
    return ARENA_OWN(arena, entailment, entailment_clear);
}

static void *make_split(void *data, GError **error)
{
    Entailment *entailment = data;
    Arena *arena = arena_new();
    Id type = dict_find(entailment->terms, span_of(entailment->rules->vocabulary[VOCAB_TYPE]));
    entailment->split = split_program_new(arena, rule_program_new(arena, entailment->plan), type);
    return arena;
}

const SplitProgram *entailment_split(Entailment *entailment, RhoTask *task, GError **error)
{
    return once_get(&entailment->rewriting, make_split, entailment, task_budget(task), error)
               ? entailment->split
               : NULL;
}

static void entailed_clear(EntailedGraph *graph)
{
    once_clear(&graph->virtual, (GDestroyNotify)virtual_closure_free);
    once_clear(&graph->closure, (GDestroyNotify)graph_free);
    once_clear(&graph->on_base, (GDestroyNotify)graph_free);
    once_clear(&graph->base, (GDestroyNotify)closure_free);
    layer_free(graph->beyond_base);
    equality_free(graph->base_equality);
    equality_free(graph->equality);
    graph_free(graph->asserted);
    layer_free(graph->own_inferred);
}

EntailedGraph *entailed_new(Arena *arena, Entailment *entailment, Id name, Graph *asserted)
{
    EntailedGraph *graph = ARENA_NEW(arena, EntailedGraph, 1);
    *graph = (EntailedGraph){entailment, name, asserted};
    once_init(&graph->virtual, NULL);
    once_init(&graph->base, NULL);
    once_init(&graph->on_base, NULL);
    once_init(&graph->closure, NULL);
    return ARENA_OWN(arena, graph, entailed_clear);
}

void entailed_set_inferred(EntailedGraph *graph, const Layer *inferred)
{
    graph->inferred = inferred;
    once_clear(&graph->closure, (GDestroyNotify)graph_free);
    once_init(&graph->closure, graph_new(graph->asserted, inferred));
}

const Graph *entailed_asserted(const EntailedGraph *graph)
{
    return graph->asserted;
}

typedef void *(*MakeFunc)(EntailedGraph *graph, RhoTask *task, GError **error);

typedef struct {
    MakeFunc make;
    EntailedGraph *graph;
    RhoTask *task;
} MakeCall;

static void *call_make(void *data, GError **error)
{
    const MakeCall *call = data;
    g_autoptr(Arena) scratch = arena_new();
    return call->make(call->graph, task_or_unlimited(call->task, scratch), error);
}

static void *cached(EntailedGraph *graph, Once *once, MakeFunc make, RhoTask *task, GError **error)
{
    return once_get(once, call_make, &(MakeCall){make, graph, task}, task_budget(task), error);
}

static void *make_virtual(EntailedGraph *graph, RhoTask *task, GError **error)
{
    Entailment *entailment = graph->entailment;
    const SplitProgram *split = entailment_split(entailment, task, error);
    bool shares = graph->name && entailment->shared && !entailment->plan->generates_terms;
    VirtualClosure *shared =
        split && shares ? entailed_virtual(entailment->shared, task, error) : NULL;
    if (!split || (shares && !shared))
        return NULL;
    return virtual_closure_new(split, graph->asserted, entailment->terms, shared, task_budget(task),
                               error);
}

VirtualClosure *entailed_virtual(EntailedGraph *graph, RhoTask *task, GError **error)
{
    return entailed_generate_terms(graph, false, task, error)
               ? cached(graph, &graph->virtual, make_virtual, task, error)
               : NULL;
}

static void pass_progress(void *data, size_t round, size_t n_inferred)
{
    RhoTask *task = data;
    task_say(task, RHO_MESSAGE_PROGRESS, "closure: %zu triples inferred after round %zu",
             n_inferred, round);
    if (task->max_inferred && task->n_inferred + n_inferred > task->max_inferred)
        budget_fail(task->budget,
                    g_error_new(RHO_ERROR, RHO_ERROR_LIMIT,
                                "more than %" G_GUINT64_FORMAT " triples were inferred",
                                task->max_inferred));
}

static void warn_of_contradictions(const EntailedGraph *graph, const Closure *closure,
                                   RhoTask *task)
{
    const char *name = graph->name ? dict_text(graph->entailment->terms, graph->name).data : "";
    for (size_t i = 0; i < closure->n_contradictions; i++) {
        g_autofree char *facts = g_strjoinv("\n  ", closure->contradictions[i].facts);
        task_say(task, RHO_MESSAGE_WARNING, "contradiction%s%s, by the rule %s:\n  %s",
                 *name ? " in " : "", name, closure->contradictions[i].rule, facts);
    }
    if (closure->more_contradictions)
        task_say(task, RHO_MESSAGE_WARNING, "there are more contradictions");
}

static Closure *close_graph(EntailedGraph *graph, ClosureOptions options, RhoTask *task,
                            GError **error)
{
    options.progress = pass_progress;
    options.data = task;
    options.merges_terms = true;
    options.prefixes = graph->entailment->prefixes;
    Closure *closure =
        closure_new(graph->entailment->plan, graph->asserted, &options, task_budget(task), error);
    if (closure && !options.makes_base) {
        warn_of_contradictions(graph, closure, task);
        if (closure->n_contradictions)
            atomic_store(&graph->has_contradiction, true);
    }
    return closure;
}

static void *make_closure(EntailedGraph *graph, RhoTask *task, GError **error)
{
    g_autoptr(Closure) closure = close_graph(graph, (ClosureOptions){0}, task, error);
    if (!closure)
        return NULL;
    graph->inferred = graph->own_inferred = g_steal_pointer(&closure->inferred);
    Graph *closed = graph_new(graph->asserted, graph->inferred);
    closed->equality = graph->equality = g_steal_pointer(&closure->equality);
    return closed;
}

const Graph *entailed_standalone_closure(EntailedGraph *graph, RhoTask *task, GError **error)
{
    if (ruleset_is_empty(graph->entailment->rules->set))
        return graph->asserted;
    return entailed_generate_terms(graph, true, task, error)
               ? cached(graph, &graph->closure, make_closure, task, error)
               : NULL;
}

static void *make_base(EntailedGraph *graph, RhoTask *task, GError **error)
{
    return close_graph(graph, (ClosureOptions){.makes_base = true}, task, error);
}

static void *make_on_base(EntailedGraph *graph, RhoTask *task, GError **error)
{
    const Closure *base = once_peek(&graph->entailment->shared->base);
    g_autoptr(Closure) closure = close_graph(graph, (ClosureOptions){.base = base}, task, error);
    if (!closure)
        return NULL;
    graph->beyond_base = g_steal_pointer(&closure->inferred);
    g_autoptr(Graph) with_base = graph_new(graph->asserted, base->inferred);
    Graph *closed = graph_new(with_base, graph->beyond_base);
    graph->base_equality = g_steal_pointer(&closure->equality);
    closed->equality = graph->base_equality ? graph->base_equality : base->equality;
    return closed;
}

/* Whether the graph is small enough for the shared part to matter. Under rules that are not
 * monotone, what follows from the schema alone may not follow from the graph. */
static bool wants_base(const EntailedGraph *graph)
{
    const Entailment *entailment = graph->entailment;
    return graph->name && entailment->shared && !ruleset_is_empty(entailment->rules->set) &&
           !entailment->plan->needs_strata && !entailment->plan->generates_terms &&
           graph_size_bound(graph->asserted) <=
               SMALL_GRAPH + 8 * graph_size_bound(entailment->shared->asserted);
}

const Graph *entailed_closure(EntailedGraph *graph, RhoTask *task, GError **error)
{
    if (once_peek(&graph->closure) || !wants_base(graph))
        return entailed_standalone_closure(graph, task, error);
    EntailedGraph *shared = graph->entailment->shared;
    const Closure *base = cached(shared, &shared->base, make_base, task, error);
    if (!base)
        return NULL;
    return base->n_contradictions ? entailed_standalone_closure(graph, task, error)
                                  : cached(graph, &graph->on_base, make_on_base, task, error);
}

bool entailed_is_closed(const EntailedGraph *graph)
{
    return once_peek(&graph->closure) || once_peek(&graph->on_base);
}

bool entailed_has_contradiction(const EntailedGraph *graph)
{
    return graph->has_contradiction;
}

EntailedGraph *entailed_draft(Arena *arena, const EntailedGraph *graph)
{
    return entailed_new(arena, graph->entailment, graph->name, graph_new(graph->asserted, NULL));
}

static void *take_closure(void *data, GError **error)
{
    EntailedGraph *graph = ((EntailedGraph **)data)[0], *draft = ((EntailedGraph **)data)[1];
    atomic_store(&graph->has_contradiction, draft->has_contradiction);
    if (once_peek(&draft->on_base)) {
        graph->beyond_base = g_steal_pointer(&draft->beyond_base);
        graph->base_equality = g_steal_pointer(&draft->base_equality);
        return atomic_exchange(&draft->on_base.value, NULL);
    }
    graph->inferred = graph->own_inferred = g_steal_pointer(&draft->own_inferred);
    graph->equality = g_steal_pointer(&draft->equality);
    return atomic_exchange(&draft->closure.value, NULL);
}

bool entailed_adopt(EntailedGraph *graph, EntailedGraph *draft, RhoTask *task, GError **error)
{
    return once_get(once_peek(&draft->on_base) ? &graph->on_base : &graph->closure, take_closure,
                    (EntailedGraph *[]){graph, draft}, task_budget(task), error) != NULL;
}

void entailed_cover(EntailedGraph *graph)
{
    graph->is_covered = graph->entailment->plan->generates_terms;
    if (graph->is_covered)
        g_ptr_array_add(graph->entailment->covered, graph);
}

bool entailed_is_uncovered(const EntailedGraph *graph)
{
    return graph->entailment->plan->generates_terms && !graph->is_covered;
}

/* Closes all the covered graphs or none, since their closures are of no use without the terms. */
static bool close_covered(const Entailment *entailment, RhoTask *task, GError **error)
{
    const GPtrArray *graphs = entailment->covered;
    g_autoptr(Arena) arena = arena_new();
    EntailedGraph **drafts = ARENA_NEW(arena, EntailedGraph *, graphs->len);
    for (size_t i = 0; i < graphs->len; i++) {
        if (entailed_is_closed(graphs->pdata[i]))
            continue;
        drafts[i] = entailed_draft(arena, graphs->pdata[i]);
        if (!entailed_standalone_closure(drafts[i], task, error))
            return false;
    }
    for (size_t i = 0; i < graphs->len; i++)
        if (drafts[i])
            entailed_adopt(graphs->pdata[i], drafts[i], NULL, NULL);
    return true;
}

static bool run_generating_rules(Entailment *entailment, RhoTask *task, GError **error)
{
    const SplitProgram *split = entailment_split(entailment, task, error);
    for (size_t i = 0; split && i < entailment->covered->len; i++) {
        const EntailedGraph *graph = entailment->covered->pdata[i];
        if (!entailed_is_closed(graph) &&
            !generated_terms_add(split->program, graph->asserted, task_budget(task), error))
            return false;
    }
    return split != NULL;
}

static void *finish_generating(Entailment *entailment, bool succeeded)
{
    generated_terms_end(entailment->plan);
    if (succeeded)
        return g_ptr_array_ref(entailment->covered);
    generated_terms_discard(entailment->plan);
    return NULL;
}

static void *generate_by_closing(EntailedGraph *graph, RhoTask *task, GError **error)
{
    generated_terms_begin(graph->entailment->plan);
    return finish_generating(graph->entailment, close_covered(graph->entailment, task, error));
}

static void *generate_on_demand(EntailedGraph *graph, RhoTask *task, GError **error)
{
    generated_terms_begin(graph->entailment->plan);
    return finish_generating(graph->entailment,
                             run_generating_rules(graph->entailment, task, error));
}

bool entailed_generate_terms(EntailedGraph *graph, bool materialises, RhoTask *task, GError **error)
{
    return !graph->is_covered ||
           cached(graph, &graph->entailment->generated,
                  materialises ? generate_by_closing : generate_on_demand, task, error);
}

const Layer *entailed_inferred(const EntailedGraph *graph)
{
    return graph->inferred;
}

static uint64_t size_of(const Layer *layer)
{
    return layer ? layer->n_triples : 0;
}

ExpandedScan entailed_scan(const EntailedGraph *graph, bool inferred_only)
{
    if (graph->equality)
        return expanded_scan_start(once_peek(&graph->closure),
                                   inferred_only ? graph->asserted : NULL);
    Graph layers = inferred_only ? (Graph){0} : *graph->asserted;
    layers.layers[layers.n_layers++] = graph->inferred;
    return expanded_scan_start(&layers, NULL);
}

uint64_t entailed_count_inferred(const EntailedGraph *graph)
{
    if (!graph->equality)
        return size_of(graph->inferred);
    return expanded_count(once_peek(&graph->closure)) - expanded_count(graph->asserted);
}

uint64_t entailed_n_added(const EntailedGraph *graph)
{
    const VirtualClosure *virtual = once_peek(&graph->virtual);
    const Closure *base = once_peek(&graph->base);
    return (virtual ? virtual_closure_n_added(virtual) : 0) + (base ? size_of(base->inferred) : 0) +
           (once_peek(&graph->on_base) ? size_of(graph->beyond_base) : 0) +
           (once_peek(&graph->closure) ? size_of(graph->inferred) : 0);
}
