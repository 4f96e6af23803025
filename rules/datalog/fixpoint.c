#include "rules/datalog/fixpoint.h"

#include "engine/base/remedy.h"
#include "rules/datalog/merge_delta.h"

#include <stdatomic.h>

enum {
    PARALLEL_FACTS = 1 << 13,
    /* In early rounds a small delta can cause much work (one schema triple can fire for every
     * instance), so the size of the whole graph decides whether to run in parallel. Later only the
     * size of the delta does. */
    EARLY_ROUNDS = 32,
};

typedef struct {
    uint32_t rule;
    int delta_atom; /* The body atom that reads the delta. */
} Task;

struct Fixpoint {
    const ClosurePlan *plan;
    Budget *budget, *own_budget;
    Facts *facts;
    Id focus;
    size_t n_joins; /* One for each worker, once a round has been large enough to need them. */
    RuleJoin **joins;
    DeltaBuffer **buffers;
    GArray *tasks;
    unsigned n_partitions;
    atomic_size_t *produced; /* Facts produced by each optimised rule. */
};

static void add_joins(Fixpoint *fixpoint, size_t count)
{
    for (; fixpoint->n_joins < count; fixpoint->n_joins++) {
        RuleJoin *join = fixpoint->joins[fixpoint->n_joins] = g_new(RuleJoin, 1);
        join_init(join, fixpoint->plan, fixpoint->facts);
        join->focus = fixpoint->focus;
        fixpoint->buffers[fixpoint->n_joins] = &join->buffer;
    }
}

static void add_axioms(Fixpoint *fixpoint)
{
    const ClosurePlan *plan = fixpoint->plan;
    DeltaBuffer *buffer = fixpoint->buffers[0];
    for (size_t i = 0; i < plan->axioms->len; i++) {
        const PlanPattern *axiom = &g_array_index(plan->axioms, PlanPattern, i);
        delta_buffer_add(buffer,
                         delta_buffer_bucket(buffer, (DeltaTarget){axiom->table, axiom->p.term}),
                         (FactSegment){.count = 1}, (Pair){axiom->s.term, axiom->o.term});
    }
    for (size_t i = 0; i < plan->optimised_rules->len; i++)
        if (!plan_rule(plan->optimised_rules, i)->n_patterns)
            join_infer(fixpoint->joins[0], plan_rule(plan->optimised_rules, i), 0,
                       (JoinPartition){0, 1});
    merge_delta(fixpoint->facts, fixpoint->buffers, fixpoint->n_joins, false);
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
        .joins = g_new(RuleJoin *, parallel_workers()),
        .buffers = g_new(DeltaBuffer *, parallel_workers()),
        .tasks = g_array_new(FALSE, FALSE, sizeof(Task)),
        .produced = g_new0(atomic_size_t, plan->optimised_rules->len),
    };
    fixpoint->facts = facts_new(graph, base, plan->helpers->len, fixpoint->budget);
    add_joins(fixpoint, 1);
    if (base)
        extend_base_reductions(fixpoint->facts);
    else
        add_axioms(fixpoint);
    return fixpoint;
}

void fixpoint_release_facts(Fixpoint *fixpoint)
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
    fixpoint_release_facts(fixpoint);
    budget_free(fixpoint->own_budget);
    g_array_unref(fixpoint->tasks);
    g_free(fixpoint->produced);
    g_free(fixpoint->buffers);
    g_free(fixpoint->joins);
    g_free(fixpoint);
}

static bool can_match(const Facts *facts, const PlanPattern *pattern, FactVersion version)
{
    Triple key = {pattern->s.term, pattern->p.term, pattern->o.term};
    if (!key.p)
        return facts_count_predicates(facts, pattern->table, version, key);
    FactMatches matches;
    facts_match(facts, pattern->table, version, key, &matches);
    return matches.count;
}

/* Most rules of a large set have a pattern that the data never matches. */
static void list_tasks(Fixpoint *fixpoint, uint32_t index)
{
    const Facts *facts = fixpoint->facts;
    const PlanRule *rule = plan_rule(fixpoint->plan->optimised_rules, index);
    for (size_t i = 0; i < rule->n_patterns; i++)
        if (!can_match(facts, &rule->patterns[i], VERSION_FULL))
            return;
    for (size_t i = 0; i < rule->n_patterns && (facts->round || facts->has_base || !i); i++) {
        Task task = {index, (int)i};
        if (can_match(facts, &rule->patterns[i], VERSION_DELTA))
            g_array_append_val(fixpoint->tasks, task);
    }
}

static void run_task(void *data, size_t index, unsigned worker)
{
    Fixpoint *fixpoint = data;
    Task task = g_array_index(fixpoint->tasks, Task, index / fixpoint->n_partitions);
    JoinPartition partition = {index % fixpoint->n_partitions, fixpoint->n_partitions};
    const PlanRule *rule = plan_rule(fixpoint->plan->optimised_rules, task.rule);
    fixpoint->produced[task.rule] +=
        join_infer(fixpoint->joins[worker], rule, task.delta_atom, partition);
}

bool fixpoint_step(Fixpoint *fixpoint)
{
    Facts *facts = fixpoint->facts;
    if (!facts->n_delta || !budget_ok(fixpoint->budget))
        return false;
    g_array_set_size(fixpoint->tasks, 0);
    for (uint32_t i = 0; i < fixpoint->plan->optimised_rules->len; i++)
        list_tasks(fixpoint, i);

    size_t size = facts->round < EARLY_ROUNDS ? facts->n_own + facts->n_inferred : 0;
    fixpoint->n_partitions = MAX(size, facts->n_delta) >= PARALLEL_FACTS ? parallel_workers() : 1;
    add_joins(fixpoint, fixpoint->n_partitions);
    thread_pool_run(fixpoint->n_partitions > 1 ? facts->pool : NULL,
                    fixpoint->tasks->len * fixpoint->n_partitions, run_task, fixpoint);
    if (!budget_ok(fixpoint->budget))
        return false;
    merge_delta(facts, fixpoint->buffers, fixpoint->n_joins, true);
    return facts->n_delta && budget_ok(fixpoint->budget);
}

/* A clause of the rule of the set that has produced most, or NULL. */
static const Clause *most_productive(const Fixpoint *fixpoint)
{
    g_autoptr(GHashTable) totals = g_hash_table_new(NULL, NULL);
    const Clause *found = NULL;
    size_t most = 0;
    for (size_t i = 0; i < fixpoint->plan->optimised_rules->len; i++) {
        const Clause *clause = plan_rule(fixpoint->plan->optimised_rules, i)->clause;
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
        return error_with_remedies(error, failure->code, error_remedies(failure), "%s",
                                   failure->message);
    return error_with_remedies(
        error, failure->code, error_remedies(failure),
        "%s while computing the closure; the rule producing most was `%s` (%s)", failure->message,
        clause->rule, clause->place);
}

const Facts *fixpoint_facts(const Fixpoint *fixpoint)
{
    return fixpoint->facts;
}

RuleJoin *fixpoint_join(Fixpoint *fixpoint)
{
    return fixpoint->joins[0];
}
