#include "rules/datalog/fixpoint.h"

#include "engine/base/remedy.h"
#include "rules/datalog/deferred.h"
#include "rules/datalog/merge_delta.h"
#include "rules/datalog/rule_index.h"

enum {
    PARALLEL_FACTS = 1 << 13,
    /* A small delta can cause much work: one schema triple can fire for every instance. In the
     * early rounds of a closure that is likely, so the size of the whole graph decides whether to
     * run in parallel. Any other round with a small delta starts on one thread, and goes on in
     * parallel once it has taken SERIAL_STEPS. */
    EARLY_ROUNDS = 32,
    SERIAL_STEPS = 1 << 15,
};

struct Fixpoint {
    const ClosurePlan *plan;
    Budget *budget, *own_budget;
    Facts *facts;
    Id focus;
    size_t n_joins; /* One for each worker, once a round has been large enough to need them. */
    RuleJoin **joins;
    DeltaBuffer **buffers;
    bool on_demand;
    bool unfolding_retired;
    RuleIndex *rules;
    GArray *tasks;    /* Of JoinTask. */
    GArray *produced; /* Of size_t: the facts produced by each rule. */
    IdVec added;      /* Facts for the next delta: a table, subject, predicate and object each. */

    Dict *terms, *own_terms; /* The plan's if that may grow, else one on top of it. */
    Id n_fitted;             /* The terms that the joins were set up for. */
    StepRunner *steps;       /* Made for the first rule that has steps. */
    const Clause *generator; /* Its most generative clause, once it has been freed. */
    Strata *strata;
};

static void add_joins(Fixpoint *fixpoint, size_t count)
{
    for (; fixpoint->n_joins < count; fixpoint->n_joins++) {
        RuleJoin *join = fixpoint->joins[fixpoint->n_joins] = g_new(RuleJoin, 1);
        join_init(join, fixpoint->plan, fixpoint->facts, fixpoint->terms);
        join->focus = fixpoint->focus;
        join->buffer.n_words = fixpoint->joins[0]->buffer.n_words; /* Bitmaps are merged. */
        fixpoint->buffers[fixpoint->n_joins] = &join->buffer;
    }
}

static StepRunner *step_runner_of(Fixpoint *fixpoint)
{
    if (!fixpoint->steps)
        fixpoint->steps =
            step_runner_new(fixpoint->plan, fixpoint->facts, fixpoint->terms, &fixpoint->added);
    return fixpoint->steps;
}

/* After steps have run, and while the joins' buffers are empty: readies those for any new terms. */
static void fit_joins(Fixpoint *fixpoint)
{
    if (fixpoint->n_fitted == dict_end(fixpoint->terms))
        return;
    fixpoint->n_fitted = dict_end(fixpoint->terms);
    for (size_t i = 0; i < fixpoint->n_joins; i++) {
        filters_clear(&fixpoint->joins[i]->filters);
        delta_buffer_fit(fixpoint->buffers[i], fixpoint->n_fitted);
    }
}

void fixpoint_add_fact(Fixpoint *fixpoint, uint32_t table, Triple fact)
{
    idvec_append(&fixpoint->added, (Id[]){table, fact.s, fact.p, fact.o}, 4);
}

static void merge_facts(Fixpoint *fixpoint, bool next_round)
{
    DeltaBuffer *buffer = fixpoint->buffers[0];
    Id end = dict_end(fixpoint->plan->terms);
    for (size_t i = 0; i < fixpoint->added.count; i += 4) {
        const Id *fact = fixpoint->added.ids + i;
        if (fact[0] == TABLE_GRAPH && MAX(MAX(fact[1], fact[2]), fact[3]) >= end) {
            budget_fail(fixpoint->budget,
                        g_error_new(RHO_ERROR, RHO_ERROR_UNSUPPORTED,
                                    "the rules make a new term, which this operation cannot use"));
            break;
        }
        delta_buffer_add(buffer, delta_buffer_bucket(buffer, (DeltaTarget){fact[0], fact[2]}),
                         (FactSegment){.count = 1}, (Pair){fact[1], fact[3]});
    }
    idvec_clear(&fixpoint->added);
    merge_delta(fixpoint->facts, fixpoint->buffers, fixpoint->n_joins, next_round);
}

void fixpoint_commit(Fixpoint *fixpoint)
{
    merge_facts(fixpoint, true);
}

uint32_t fixpoint_add_table(Fixpoint *fixpoint, const Layer *const *layers, size_t n_layers)
{
    return facts_add_table(fixpoint->facts, layers, n_layers);
}

void fixpoint_allow_any_id(Fixpoint *fixpoint, uint32_t table)
{
    fixpoint->facts->input[table].any_id = true;
}

void fixpoint_add_rule(Fixpoint *fixpoint, const PlanRule *rule, const bool *retired)
{
    if (rule->head.s.term >= dict_end(fixpoint->plan->terms))
        fixpoint_allow_any_id(fixpoint, rule->head.table);
    rule_index_add(fixpoint->rules, rule, retired);
}

static void add_axioms(Fixpoint *fixpoint)
{
    const ClosurePlan *plan = fixpoint->plan;
    for (size_t i = 0; i < plan->axioms->len; i++) {
        const PlanPattern *axiom = &g_array_index(plan->axioms, PlanPattern, i);
        fixpoint_add_fact(fixpoint, axiom->table,
                          (Triple){axiom->s.term, axiom->p.term, axiom->o.term});
    }
    const GArray *rules = plan->optimised_rules;
    for (size_t i = 0; i < rules->len; i++)
        if (!plan_rule(rules, i)->n_patterns && plan_rule(rules, i)->steps)
            step_runner_infer(step_runner_of(fixpoint), plan_rule(rules, i), 0);
    fit_joins(fixpoint);
    for (size_t i = 0; i < rules->len; i++)
        if (!plan_rule(rules, i)->n_patterns && !plan_rule(rules, i)->steps)
            join_infer(fixpoint->joins[0], plan_rule(rules, i), 0, (JoinPartition){0, 1});
    merge_facts(fixpoint, false);
}

static Fixpoint *allocate(const ClosurePlan *plan, Id focus, Budget *budget)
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
        .tasks = g_array_new(FALSE, FALSE, sizeof(JoinTask)),
        .produced = g_array_new(FALSE, TRUE, sizeof(size_t)),
        .own_terms = plan->growing ? NULL : dict_new(plan->terms),
        .n_fitted = dict_end(plan->terms),
    };
    fixpoint->terms = plan->growing ? plan->growing : fixpoint->own_terms;
    fixpoint->added.budget = fixpoint->budget;
    fixpoint->rules = rule_index_new(fixpoint->budget);
    return fixpoint;
}

Fixpoint *fixpoint_new_empty(const ClosurePlan *plan, const Graph *graph, Budget *budget)
{
    Fixpoint *fixpoint = allocate(plan, NO_ID, budget);
    fixpoint->on_demand = true;
    fixpoint->facts = facts_new_empty(graph, fixpoint->budget);
    add_joins(fixpoint, 1);
    return fixpoint;
}

Fixpoint *fixpoint_new(const ClosurePlan *plan, const Graph *graph, const Closure *base, Id focus,
                       Budget *budget)
{
    Fixpoint *fixpoint = allocate(plan, focus, budget);
    fixpoint->facts = facts_new(graph, base, plan->helpers->len, fixpoint->budget);
    add_joins(fixpoint, 1);
    for (size_t i = 0; i < plan->optimised_rules->len; i++) {
        const PlanRule *rule = plan_rule(plan->optimised_rules, i);
        rule_index_add(fixpoint->rules, rule,
                       rule->purpose == PURPOSE_UNFOLDED ? &fixpoint->unfolding_retired : NULL);
    }
    if (base)
        extend_base_reductions(fixpoint->facts);
    else
        add_axioms(fixpoint);
    return fixpoint;
}

void fixpoint_keep_helpers(Fixpoint *fixpoint)
{
    Id only = ONLY_PREDICATE.term;
    fixpoint_add_fact(fixpoint, TABLE_BRANCHING, (Triple){only, only, only});
    fixpoint->unfolding_retired = true;
}

void fixpoint_release_facts(Fixpoint *fixpoint)
{
    if (fixpoint->steps)
        fixpoint->generator = step_runner_most_generative(fixpoint->steps);
    g_clear_pointer(&fixpoint->steps, step_runner_free);
    g_clear_pointer(&fixpoint->strata, strata_free);
    idvec_clear(&fixpoint->added);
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
    rule_index_free(fixpoint->rules);
    if (fixpoint->own_terms)
        budget_release(fixpoint->budget, dict_bytes(fixpoint->own_terms));
    dict_free(fixpoint->own_terms);
    budget_free(fixpoint->own_budget);
    g_array_unref(fixpoint->tasks);
    g_array_unref(fixpoint->produced);
    g_free(fixpoint->buffers);
    g_free(fixpoint->joins);
    g_free(fixpoint);
}

static void run_join(Fixpoint *fixpoint, size_t index, JoinPartition partition, unsigned worker)
{
    JoinTask task = g_array_index(fixpoint->tasks, JoinTask, index);
    size_t count = join_infer(fixpoint->joins[worker], rule_index_get(fixpoint->rules, task.rule),
                              task.delta_atom, partition);
    __atomic_fetch_add(&g_array_index(fixpoint->produced, size_t, task.rule), count,
                       __ATOMIC_RELAXED);
}

static void run_partition(void *data, size_t index, unsigned worker)
{
    Fixpoint *fixpoint = data;
    run_join(fixpoint, index / fixpoint->n_joins,
             (JoinPartition){index % fixpoint->n_joins, fixpoint->n_joins}, worker);
}

/* Runs tasks on this thread while the work is small, and removes those that it has finished. */
static void run_serially(Fixpoint *fixpoint)
{
    RuleJoin *join = fixpoint->joins[0];
    join->allowance = parallel_workers() > 1 ? SERIAL_STEPS : SIZE_MAX;
    size_t left = fixpoint->tasks->len;
    for (; left; left--) {
        run_join(fixpoint, left - 1, (JoinPartition){0, 1}, 0);
        if (!join->allowance)
            break;
    }
    join->allowance = SIZE_MAX;
    g_array_set_size(fixpoint->tasks, left);
}

/* Steps add to the dictionary, so their rules run before the others and on this thread alone.
 * Removes their tasks. */
static void run_rules_with_steps(Fixpoint *fixpoint)
{
    guint kept = 0;
    for (size_t i = 0; i < fixpoint->tasks->len; i++) {
        JoinTask task = g_array_index(fixpoint->tasks, JoinTask, i);
        const PlanRule *rule = rule_index_get(fixpoint->rules, task.rule);
        if (rule->steps)
            g_array_index(fixpoint->produced, size_t, task.rule) +=
                step_runner_infer(step_runner_of(fixpoint), rule, task.delta_atom);
        else
            g_array_index(fixpoint->tasks, JoinTask, kept++) = task;
    }
    g_array_set_size(fixpoint->tasks, kept);
    fit_joins(fixpoint);
}

static void run_round(Fixpoint *fixpoint)
{
    Facts *facts = fixpoint->facts;
    g_array_set_size(fixpoint->tasks, 0);
    g_array_set_size(fixpoint->produced, rule_index_count(fixpoint->rules));
    fixpoint->unfolding_retired |= facts->predicates[TABLE_BRANCHING].all.count > 0;
    rule_index_list_tasks(fixpoint->rules, facts, fixpoint->tasks);
    run_rules_with_steps(fixpoint);

    size_t size = facts->round < EARLY_ROUNDS ? facts->n_own + facts->n_inferred : 0;
    if (MAX(size, facts->n_delta) < PARALLEL_FACTS)
        run_serially(fixpoint);
    if (fixpoint->tasks->len) {
        add_joins(fixpoint, parallel_workers());
        thread_pool_run(fixpoint->n_joins > 1 ? facts->pool : NULL,
                        fixpoint->tasks->len * fixpoint->n_joins, run_partition, fixpoint);
    }
    if (budget_ok(fixpoint->budget))
        fixpoint_commit(fixpoint);
}

static void match_facts(void *facts, uint32_t table, Triple key, FactMatches *matches)
{
    facts_match(facts, table, VERSION_FULL, key, matches);
}

/* With an empty delta: finishes the matches of the lowest stratum. Returns false if none wait. */
static bool run_next_stratum(Fixpoint *fixpoint)
{
    if (!fixpoint->strata && !fixpoint->on_demand)
        fixpoint->strata = strata_new(fixpoint->plan, &(MonotoneFacts){.match = match_facts,
                                                                       .data = fixpoint->facts,
                                                                       .terms = fixpoint->terms,
                                                                       .budget = fixpoint->budget});
    if (!fixpoint->strata || !fixpoint->steps || !step_runner_is_waiting(fixpoint->steps))
        return false;
    step_runner_resume(fixpoint->steps, fixpoint->strata);
    fit_joins(fixpoint);
    if (budget_ok(fixpoint->budget))
        fixpoint_commit(fixpoint);
    return true;
}

bool fixpoint_step(Fixpoint *fixpoint)
{
    const Facts *facts = fixpoint->facts;
    if (facts->n_delta && budget_ok(fixpoint->budget))
        run_round(fixpoint);
    bool may_go_on = fixpoint->plan->needs_strata;
    while (may_go_on && !facts->n_delta && budget_ok(fixpoint->budget))
        may_go_on = run_next_stratum(fixpoint);
    return facts->n_delta && budget_ok(fixpoint->budget);
}

bool fixpoint_lacks_strata(const Fixpoint *fixpoint)
{
    return !fixpoint->strata && fixpoint->steps && step_runner_is_waiting(fixpoint->steps);
}

void fixpoint_set_strata(Fixpoint *fixpoint, Strata *strata)
{
    fixpoint->strata = strata;
}

/* A clause of the rule of the set that has produced most, or NULL. */
static const Clause *most_productive(const Fixpoint *fixpoint)
{
    g_autoptr(GHashTable) totals = g_hash_table_new(NULL, NULL);
    const Clause *found = NULL;
    size_t most = 0;
    for (size_t i = 0; i < fixpoint->produced->len; i++) {
        const Clause *clause = rule_index_get(fixpoint->rules, i)->clause;
        if (!clause)
            continue;
        size_t total = GPOINTER_TO_SIZE(g_hash_table_lookup(totals, clause->place)) +
                       g_array_index(fixpoint->produced, size_t, i);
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
    bool has_culprit = failure->code != RHO_ERROR_CANCELLED && failure->code != RHO_ERROR_INPUT;
    const Clause *clause = has_culprit ? most_productive(fixpoint) : NULL;
    const Clause *generator =
        fixpoint->steps ? step_runner_most_generative(fixpoint->steps) : fixpoint->generator;
    g_autoptr(GString) text = g_string_new(failure->message);
    if (clause)
        g_string_append_printf(text, " while %s; the rule producing most was `%s` (%s)",
                               fixpoint->on_demand ? "evaluating rules on demand"
                                                   : "computing the closure",
                               clause->rule, clause->place);
    if (clause && generator && generator->place != clause->place)
        g_string_append_printf(text, ", and the one making most new terms `%s` (%s)",
                               generator->rule, generator->place);
    return error_with_remedies(error, failure->code, error_remedies(failure), "%s", text->str);
}

const Facts *fixpoint_facts(const Fixpoint *fixpoint)
{
    return fixpoint->facts;
}

RuleJoin *fixpoint_join(Fixpoint *fixpoint)
{
    return fixpoint->joins[0];
}

const Dict *fixpoint_terms(const Fixpoint *fixpoint)
{
    return fixpoint->terms;
}

void fixpoint_visit(Fixpoint *fixpoint, const PlanRule *rule, const Triple *head,
                    MatchVisitor visit, void *data)
{
    if (!rule->steps) {
        join_visit(fixpoint->joins[0], rule, head, visit, data);
        return;
    }
    step_evaluator_visit(step_runner_evaluator(step_runner_of(fixpoint)), rule, head, visit, data);
    fit_joins(fixpoint);
}

void fixpoint_visit_branches(Fixpoint *fixpoint, const PlanStep *step, const Id *values,
                             MatchVisitor visit, void *data)
{
    step_evaluator_visit_branches(step_runner_evaluator(step_runner_of(fixpoint)), step, values,
                                  visit, data);
    fit_joins(fixpoint);
}
