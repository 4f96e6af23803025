#include "reasoner/core/entailed.h"

#include "engine/base/arena.h"

enum {
    SMALL_GRAPH = 1000,               /* In triples. */
    WAIT_SLICE = G_USEC_PER_SEC / 50, /* How often a waiting thread looks at its own budget. */
};

typedef struct {
    _Atomic(void *) value; /* Set once. */
    bool busy;             /* Under the lock. */
} Kept;

struct EntailedGraph {
    Entailment *entailment;
    Id name;
    Graph *asserted;
    Kept schema;           /* A Schema. */
    Kept base;             /* The shared graph's: a Closure. */
    Kept on_base;          /* A Graph: the closure, with the base's layer and then */
    Layer *beyond_base;    /* this one. */
    Kept closure;          /* A Graph. */
    const Layer *inferred; /* Set before `closure`, */
    Layer *own_inferred;   /* and the same unless it came from a snapshot. */
};

static void entailment_clear(Entailment *entailment)
{
    g_mutex_clear(&entailment->lock);
    g_cond_clear(&entailment->changed);
}

Entailment *entailment_new(Arena *arena, const RhoRules *rules, Dict *terms,
                           const Prefixes *prefixes, GError **error)
{
    g_autoptr(Budget) budget = budget_new(0, 0);
    if (rules->regime)
        regime_intern(rules->regime, terms, budget);
    ClosurePlan *plan =
        ARENA_OWN(arena, closure_plan_new(rules->set, terms, budget, error), closure_plan_free);
    if (!plan || !budget_check(budget, error))
        return NULL;
    Entailment *entailment = ARENA_NEW(arena, Entailment, 1);
    *entailment = (Entailment){.rules = rules, .terms = terms, .prefixes = prefixes, .plan = plan};
    g_mutex_init(&entailment->lock);
    g_cond_init(&entailment->changed);
    return ARENA_OWN(arena, entailment, entailment_clear);
}

static void entailed_clear(EntailedGraph *graph)
{
    schema_free(graph->schema.value);
    graph_free(graph->closure.value);
    graph_free(graph->on_base.value);
    closure_free(graph->base.value);
    layer_free(graph->beyond_base);
    graph_free(graph->asserted);
    layer_free(graph->own_inferred);
}

EntailedGraph *entailed_new(Arena *arena, Entailment *entailment, Id name, Graph *asserted)
{
    EntailedGraph *graph = ARENA_NEW(arena, EntailedGraph, 1);
    *graph = (EntailedGraph){entailment, name, asserted};
    return ARENA_OWN(arena, graph, entailed_clear);
}

void entailed_set_inferred(EntailedGraph *graph, const Layer *inferred)
{
    graph->inferred = inferred;
    graph_free(graph->closure.value);
    graph->closure.value = graph_new(graph->asserted, inferred);
}

const Graph *entailed_asserted(const EntailedGraph *graph)
{
    return graph->asserted;
}

/* Waits for a thread that is making the value. True if the caller is now the one to make it. */
static bool claim(Entailment *entailment, Kept *kept, Budget *budget)
{
    g_mutex_lock(&entailment->lock);
    while (kept->busy && budget_ok(budget))
        g_cond_wait_until(&entailment->changed, &entailment->lock,
                          g_get_monotonic_time() + WAIT_SLICE);
    bool claimed = !kept->busy && !kept->value;
    kept->busy |= claimed;
    g_mutex_unlock(&entailment->lock);
    return claimed;
}

static void *keep(EntailedGraph *graph, Kept *kept,
                  void *(*make)(EntailedGraph *graph, RhoTask *task, GError **error), RhoTask *task,
                  GError **error)
{
    Entailment *entailment = graph->entailment;
    void *value = kept->value;
    if (value)
        return value;
    if (!claim(entailment, kept, task_budget(task)))
        return budget_check(task_budget(task), error) ? kept->value : NULL;

    g_autoptr(Arena) scratch = arena_new();
    value = make(graph, task_or_unlimited(task, scratch), error);
    g_mutex_lock(&entailment->lock);
    kept->value = value;
    kept->busy = false;
    g_cond_broadcast(&entailment->changed);
    g_mutex_unlock(&entailment->lock);
    return value;
}

static void *make_schema(EntailedGraph *graph, RhoTask *task, GError **error)
{
    const Entailment *entailment = graph->entailment;
    const Schema *shared = NULL;
    if (graph->name && entailment->shared) {
        shared = entailed_schema(entailment->shared, task, error);
        if (!shared)
            return NULL;
    }
    return schema_extend(shared, entailment->rules->regime, graph->asserted, entailment->terms,
                         task_budget(task), error);
}

const Schema *entailed_schema(EntailedGraph *graph, RhoTask *task, GError **error)
{
    return keep(graph, &graph->schema, make_schema, task, error);
}

static void pass_progress(void *task, size_t round, size_t n_inferred)
{
    task_say(task, RHO_MESSAGE_PROGRESS, "closure: %zu triples inferred after round %zu",
             n_inferred, round);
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

static Closure *close_graph(const EntailedGraph *graph, ClosureOptions options, RhoTask *task,
                            GError **error)
{
    options.progress = pass_progress;
    options.data = task;
    options.prefixes = graph->entailment->prefixes;
    Closure *closure =
        closure_new(graph->entailment->plan, graph->asserted, &options, task_budget(task), error);
    if (closure && !options.makes_base)
        warn_of_contradictions(graph, closure, task);
    return closure;
}

static void *make_closure(EntailedGraph *graph, RhoTask *task, GError **error)
{
    g_autoptr(Closure) closure = close_graph(graph, (ClosureOptions){0}, task, error);
    if (!closure)
        return NULL;
    graph->inferred = graph->own_inferred = g_steal_pointer(&closure->inferred);
    return graph_new(graph->asserted, graph->inferred);
}

const Graph *entailed_standalone_closure(EntailedGraph *graph, RhoTask *task, GError **error)
{
    if (ruleset_is_empty(graph->entailment->rules->set))
        return graph->asserted;
    return keep(graph, &graph->closure, make_closure, task, error);
}

static void *make_base(EntailedGraph *graph, RhoTask *task, GError **error)
{
    return close_graph(graph, (ClosureOptions){.makes_base = true}, task, error);
}

static void *make_on_base(EntailedGraph *graph, RhoTask *task, GError **error)
{
    const Closure *base = graph->entailment->shared->base.value;
    g_autoptr(Closure) closure = close_graph(graph, (ClosureOptions){.base = base}, task, error);
    if (!closure)
        return NULL;
    graph->beyond_base = g_steal_pointer(&closure->inferred);
    g_autoptr(Graph) with_base = graph_new(graph->asserted, base->inferred);
    return graph_new(with_base, graph->beyond_base);
}

/* Whether the graph is small enough for the shared part to matter. */
static bool wants_base(const EntailedGraph *graph)
{
    const Entailment *entailment = graph->entailment;
    return graph->name && entailment->shared && !ruleset_is_empty(entailment->rules->set) &&
           graph_size_bound(graph->asserted) <=
               SMALL_GRAPH + 8 * graph_size_bound(entailment->shared->asserted);
}

const Graph *entailed_closure(EntailedGraph *graph, RhoTask *task, GError **error)
{
    if (graph->closure.value || !wants_base(graph))
        return entailed_standalone_closure(graph, task, error);
    EntailedGraph *shared = graph->entailment->shared;
    const Closure *base = keep(shared, &shared->base, make_base, task, error);
    if (!base)
        return NULL;
    return base->n_contradictions ? entailed_standalone_closure(graph, task, error)
                                  : keep(graph, &graph->on_base, make_on_base, task, error);
}

const Layer *entailed_inferred(const EntailedGraph *graph)
{
    return graph->inferred;
}

static uint64_t size_of(const Layer *layer)
{
    return layer ? layer->n_triples : 0;
}

uint64_t entailed_n_added(const EntailedGraph *graph)
{
    const Schema *schema = graph->schema.value;
    const Closure *base = graph->base.value;
    return (schema ? schema_added(schema) : 0) + (base ? size_of(base->inferred) : 0) +
           (graph->on_base.value ? size_of(graph->beyond_base) : 0) +
           (graph->closure.value ? size_of(graph->inferred) : 0);
}
