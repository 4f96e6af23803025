#include "rules/datalog/deferred.h"

#include "rules/datalog/plan_steps.h"

typedef struct {
    const PlanRule *rule;
    uint64_t passed;   /* The variables that a queued match has. */
    uint64_t computed; /* See rule_computed_variables(). */
    size_t n_generated;
} RunningRule;

/* A queue holds matches one after another: the number of a RunningRule, then its passed values. */
struct StepRunner {
    const Facts *facts;
    const Dict *terms;
    StepEvaluator *evaluator;
    IdVec *derived;
    GArray *rules;    /* Of RunningRule. */
    KeyMap numbers;   /* From a PlanRule to its number there, plus one. */
    uint32_t current; /* The rule that is being matched. */
    size_t n_matches;
    IdVec arrived;  /* The queue of the matches whose stratum has not been looked up. */
    GArray *strata; /* Of IdVec: the queue of each stratum. */
};

StepRunner *step_runner_new(const ClosurePlan *plan, const Facts *facts, Dict *terms,
                            IdVec *derived)
{
    StepRunner *runner = g_new(StepRunner, 1);
    *runner = (StepRunner){.facts = facts,
                           .terms = terms,
                           .evaluator = step_evaluator_new(plan, facts, terms),
                           .derived = derived,
                           .rules = g_array_new(FALSE, FALSE, sizeof(RunningRule)),
                           .numbers.budget = facts->budget,
                           .arrived.budget = facts->budget,
                           .strata = g_array_new(FALSE, FALSE, sizeof(IdVec))};
    g_array_set_clear_func(runner->strata, (GDestroyNotify)idvec_clear);
    return runner;
}

void step_runner_free(StepRunner *runner)
{
    if (!runner)
        return;
    step_evaluator_free(runner->evaluator);
    g_array_unref(runner->rules);
    g_array_unref(runner->strata);
    keymap_clear(&runner->numbers);
    idvec_clear(&runner->arrived);
    g_free(runner);
}

StepEvaluator *step_runner_evaluator(StepRunner *runner)
{
    return runner->evaluator;
}

static RunningRule *current_rule(const StepRunner *runner)
{
    return &g_array_index(runner->rules, RunningRule, runner->current);
}

/* A graph over representatives must have its triples under those, and a step may compute any name.
 */
static Id head_value(const StepRunner *runner, VarOrId arg, const Id *values)
{
    const RunningRule *running = current_rule(runner);
    const Equality *equality = runner->facts->graph->equality;
    bool may_be_alias = equality && arg_variables(arg) & running->computed &&
                        running->rule->steps->conclusion.table == TABLE_GRAPH;
    return may_be_alias ? equality_representative(equality, values[arg.var])
                        : arg_value(arg, values);
}

/* As in a CONSTRUCT template, a triple with an unbound variable is left out. */
static bool conclude(void *data, const Id *values)
{
    StepRunner *runner = data;
    const PlanRule *rule = current_rule(runner)->rule;
    Triple written = pattern_triple(&rule->steps->conclusion, values);
    if (written.s && written.p && written.o)
        idvec_append(runner->derived,
                     (Id[]){rule->head.table, head_value(runner, rule->head.s, values),
                            head_value(runner, rule->head.p, values),
                            head_value(runner, rule->head.o, values)},
                     4);
    return true;
}

static bool take_match(void *data, const Id *values)
{
    StepRunner *runner = data;
    const RunningRule *running = current_rule(runner);
    runner->n_matches++;
    if (!running->rule->steps->defers)
        return step_evaluator_finish(runner->evaluator, running->rule, values, conclude, runner);
    idvec_push(&runner->arrived, runner->current);
    for (uint64_t rest = running->passed; rest; rest &= rest - 1)
        idvec_push(&runner->arrived, values[__builtin_ctzll(rest)]);
    return true;
}

size_t step_runner_infer(StepRunner *runner, const PlanRule *rule, int delta_atom)
{
    void **number = keymap_put(&runner->numbers, (uintptr_t)rule);
    if (!*number) {
        RunningRule running = {rule, rule_passed_variables(rule), rule_computed_variables(rule)};
        g_array_append_val(runner->rules, running);
        *number = GUINT_TO_POINTER(runner->rules->len);
    }
    runner->current = GPOINTER_TO_UINT(*number) - 1;
    runner->n_matches = 0;
    Id before = dict_end(runner->terms);
    step_evaluator_join(runner->evaluator, rule, delta_atom, take_match, runner);
    current_rule(runner)->n_generated += dict_end(runner->terms) - before;
    return runner->n_matches;
}

static IdVec *lowest_queue(const StepRunner *runner)
{
    for (size_t i = 0; i < runner->strata->len; i++)
        if (g_array_index(runner->strata, IdVec, i).count)
            return &g_array_index(runner->strata, IdVec, i);
    return NULL;
}

bool step_runner_is_waiting(const StepRunner *runner)
{
    return runner->arrived.count || lowest_queue(runner);
}

/* Makes the match at `match` the current one, and returns its length. */
static size_t read_match(StepRunner *runner, const Id *match, Id *values)
{
    if (match[0] != runner->current)
        memset(values, 0, CLAUSE_MAX_VARIABLES * sizeof *values);
    runner->current = match[0];
    size_t length = 1;
    for (uint64_t rest = current_rule(runner)->passed; rest; rest &= rest - 1)
        values[__builtin_ctzll(rest)] = match[length++];
    return length;
}

static void sort_arrivals(StepRunner *runner, const Strata *strata)
{
    Id values[CLAUSE_MAX_VARIABLES] = {0};
    for (size_t at = 0, length; at < runner->arrived.count; at += length) {
        length = read_match(runner, runner->arrived.ids + at, values);
        const PlanPattern *head = &current_rule(runner)->rule->steps->conclusion;
        uint32_t stratum = strata_of(strata, head->table, pattern_triple(head, values));
        while (runner->strata->len <= stratum)
            g_array_append_vals(runner->strata, &(IdVec){.budget = runner->facts->budget}, 1);
        idvec_append(&g_array_index(runner->strata, IdVec, stratum), runner->arrived.ids + at,
                     length);
    }
    idvec_clear(&runner->arrived);
}

void step_runner_resume(StepRunner *runner, const Strata *strata)
{
    sort_arrivals(runner, strata);
    IdVec *queue = lowest_queue(runner);
    Id values[CLAUSE_MAX_VARIABLES] = {0};
    bool goes_on = true;
    for (size_t at = 0; queue && at < queue->count && goes_on;) {
        at += read_match(runner, queue->ids + at, values);
        Id before = dict_end(runner->terms);
        goes_on = step_evaluator_finish(runner->evaluator, current_rule(runner)->rule, values,
                                        conclude, runner);
        current_rule(runner)->n_generated += dict_end(runner->terms) - before;
    }
    if (queue)
        idvec_clear(queue);
}

const Clause *step_runner_most_generative(const StepRunner *runner)
{
    const RunningRule *found = NULL;
    for (size_t i = 0; i < runner->rules->len; i++) {
        const RunningRule *running = &g_array_index(runner->rules, RunningRule, i);
        if (running->n_generated > (found ? found->n_generated : 0))
            found = running;
    }
    return found ? found->rule->clause : NULL;
}
