#include "rules/datalog/fixpoint.h"

#include "rules/datalog/merge_delta.h"

#include <stdatomic.h>

enum {
    PARALLEL_FACTS = 1 << 13,
    /* One new fact about the schema can mean much work. That happens early; a closure that goes on
     * for many more rounds finds too little in each to share out. */
    EARLY_ROUNDS = 32,
};

typedef struct {
    uint32_t rule;
    int fresh;
} Task;

struct Fixpoint {
    const ClosurePlan *plan;
    Budget *budget, *own_budget;
    Facts *facts;
    Id focus;
    size_t n_joins; /* One for each worker, once a round has been large enough to need them. */
    Join **joins;
    Sink **sinks;
    GArray *tasks;
    unsigned n_shares;
    atomic_size_t *produced; /* By each of the plan's shortcuts. */
};

static void add_joins(Fixpoint *fixpoint, size_t count)
{
    for (; fixpoint->n_joins < count; fixpoint->n_joins++) {
        Join *join = fixpoint->joins[fixpoint->n_joins] = g_new(Join, 1);
        join_init(join, fixpoint->plan, fixpoint->facts);
        join->focus = fixpoint->focus;
        fixpoint->sinks[fixpoint->n_joins] = &join->sink;
    }
}

static void add_axioms(Fixpoint *fixpoint)
{
    const ClosurePlan *plan = fixpoint->plan;
    Sink *sink = fixpoint->sinks[0];
    for (size_t i = 0; i < plan->axioms->len; i++) {
        const Pattern *axiom = &g_array_index(plan->axioms, Pattern, i);
        sink_add(sink, sink_bucket(sink, (Target){axiom->table, axiom->p.term}),
                 (Segment){.count = 1}, (Pair){axiom->s.term, axiom->o.term});
    }
    for (size_t i = 0; i < plan->shortcuts->len; i++)
        if (!plan_rule(plan->shortcuts, i)->n_patterns)
            join_infer(fixpoint->joins[0], plan_rule(plan->shortcuts, i), 0, (Share){0, 1});
    commit_sinks(fixpoint->facts, fixpoint->sinks, fixpoint->n_joins, false);
}

Fixpoint *fixpoint_new(const ClosurePlan *plan, const Graph *graph, const Closure *base, Id focus,
                       Budget *budget)
{
    Budget *own_budget = budget ? NULL : budget_new(0, 0); /* A filter may have to fail it. */
    Fixpoint *fixpoint = g_new(Fixpoint, 1);
    *fixpoint = (Fixpoint){
        .plan = plan,
        .focus = focus,
        .budget = budget ? budget : own_budget,
        .own_budget = own_budget,
        .joins = g_new(Join *, parallel_workers()),
        .sinks = g_new(Sink *, parallel_workers()),
        .tasks = g_array_new(FALSE, FALSE, sizeof(Task)),
        .produced = g_new0(atomic_size_t, plan->shortcuts->len),
    };
    fixpoint->facts = facts_new(graph, base, plan->helpers->len, fixpoint->budget);
    add_joins(fixpoint, 1);
    if (base)
        commit_base_edges(fixpoint->facts);
    else
        add_axioms(fixpoint);
    return fixpoint;
}

void fixpoint_forget(Fixpoint *fixpoint)
{
    for (; fixpoint->n_joins; fixpoint->n_joins--) {
        join_clear(fixpoint->joins[fixpoint->n_joins - 1]);
        g_free(fixpoint->joins[fixpoint->n_joins - 1]);
    }
    g_clear_pointer(&fixpoint->facts, facts_free);
}

void fixpoint_free(Fixpoint *fixpoint)
{
    if (!fixpoint)
        return;
    fixpoint_forget(fixpoint);
    budget_free(fixpoint->own_budget);
    g_array_unref(fixpoint->tasks);
    g_free(fixpoint->produced);
    g_free(fixpoint->sinks);
    g_free(fixpoint->joins);
    g_free(fixpoint);
}

static bool can_match(const Facts *facts, const Pattern *pattern, Age age)
{
    Triple key = {pattern->s.term, pattern->p.term, pattern->o.term};
    if (!key.p)
        return facts_count_predicates(facts, pattern->table, age, key);
    Matches matches;
    facts_match(facts, pattern->table, age, key, &matches);
    return matches.count;
}

/* Most rules of a large set have a pattern that the data never matches. */
static void list_tasks(Fixpoint *fixpoint, uint32_t index)
{
    const Facts *facts = fixpoint->facts;
    const PlanRule *rule = plan_rule(fixpoint->plan->shortcuts, index);
    for (size_t i = 0; i < rule->n_patterns; i++)
        if (!can_match(facts, &rule->patterns[i], AGE_ANY))
            return;
    for (size_t i = 0; i < rule->n_patterns && (facts->round || facts->has_base || !i); i++) {
        Task task = {index, (int)i};
        if (can_match(facts, &rule->patterns[i], AGE_FRESH))
            g_array_append_val(fixpoint->tasks, task);
    }
}

static void run_task(void *data, size_t index, unsigned worker)
{
    Fixpoint *fixpoint = data;
    Task task = g_array_index(fixpoint->tasks, Task, index / fixpoint->n_shares);
    Share share = {index % fixpoint->n_shares, fixpoint->n_shares};
    const PlanRule *rule = plan_rule(fixpoint->plan->shortcuts, task.rule);
    fixpoint->produced[task.rule] += join_infer(fixpoint->joins[worker], rule, task.fresh, share);
}

bool fixpoint_step(Fixpoint *fixpoint)
{
    Facts *facts = fixpoint->facts;
    if (!facts->n_fresh || !budget_ok(fixpoint->budget))
        return false;
    g_array_set_size(fixpoint->tasks, 0);
    for (uint32_t i = 0; i < fixpoint->plan->shortcuts->len; i++)
        list_tasks(fixpoint, i);

    size_t size = facts->round < EARLY_ROUNDS ? facts->n_own + facts->n_inferred : 0;
    fixpoint->n_shares = MAX(size, facts->n_fresh) >= PARALLEL_FACTS ? parallel_workers() : 1;
    add_joins(fixpoint, fixpoint->n_shares);
    thread_pool_run(fixpoint->n_shares > 1 ? facts->pool : NULL,
                    fixpoint->tasks->len * fixpoint->n_shares, run_task, fixpoint);
    if (!budget_ok(fixpoint->budget))
        return false;
    commit_sinks(facts, fixpoint->sinks, fixpoint->n_joins, true);
    return facts->n_fresh && budget_ok(fixpoint->budget);
}

/* A clause of the rule of the set that has produced most, or NULL. */
static const Clause *most_productive(const Fixpoint *fixpoint)
{
    g_autoptr(GHashTable) totals = g_hash_table_new(NULL, NULL);
    const Clause *found = NULL;
    size_t most = 0;
    for (size_t i = 0; i < fixpoint->plan->shortcuts->len; i++) {
        const Clause *clause = plan_rule(fixpoint->plan->shortcuts, i)->clause;
        size_t total =
            GPOINTER_TO_SIZE(g_hash_table_lookup(totals, clause->place)) + fixpoint->produced[i];
        g_hash_table_insert(totals, (char *)clause->place, GSIZE_TO_POINTER(total));
        found = total > most ? clause : found;
        most = MAX(most, total);
    }
    return found;
}

bool fixpoint_check(const Fixpoint *fixpoint, GError **error)
{
    g_autoptr(GError) failure = NULL;
    if (budget_check(fixpoint->budget, &failure))
        return true;
    const Clause *clause = failure->code == RHO_ERROR_CANCELLED ? NULL : most_productive(fixpoint);
    if (!clause)
        return error_set(error, failure->code, "%s", failure->message);
    return error_set(error, failure->code,
                     "%s while computing the closure; the rule producing most was `%s` (%s)",
                     failure->message, clause->rule, clause->place);
}

const Facts *fixpoint_facts(const Fixpoint *fixpoint)
{
    return fixpoint->facts;
}

Join *fixpoint_join(Fixpoint *fixpoint)
{
    return fixpoint->joins[0];
}
