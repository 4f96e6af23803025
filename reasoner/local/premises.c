#include "reasoner/local/premises.h"

#include "reasoner/core/results.h"
#include "reasoner/local/answer.h"
#include "rules/datalog/demand.h"
#include "rules/datalog/fixpoint.h"
#include "rules/datalog/step_evaluator.h"

struct PremiseMatcher {
    const LocalRequest *request;
    Budget *budget;
    Dict *terms;
    const Graph *asserted;
    const Equality *equality;
    const RuleProgram *program;
    Demand *demand;
    Demand *with_equations; /* For the helpers that only lead to equations, or NULL. */
    Fixpoint *closure;      /* With `steps`, NULL until a step needs them. */
    StepEvaluator *steps;
    Id values[CLAUSE_MAX_VARIABLES];
    FilterEvaluator filters; /* Over `values`. */
};

static void matcher_clear(PremiseMatcher *matcher)
{
    filters_clear(&matcher->filters);
    step_evaluator_free(matcher->steps);
    fixpoint_free(matcher->closure);
    demand_free(matcher->demand);
    demand_free(matcher->with_equations);
}

PremiseMatcher *premise_matcher_new(Arena *arena, const LocalRequest *request, Dict *terms,
                                    GError **error)
{
    const RhoReasoner *reasoner = request->reasoner;
    const VirtualClosure *closure =
        entailed_virtual(reasoner->graphs.default_graph, request->task, error);
    if (!closure)
        return NULL;
    Budget *budget = task_budget(request->task);
    const Graph *graph = virtual_closure_graph(closure);
    const RuleProgram *program = virtual_closure_rules(closure)->program;
    PremiseMatcher *matcher = ARENA_NEW(arena, PremiseMatcher, 1);
    *matcher = (PremiseMatcher){
        .request = request,
        .budget = budget,
        .terms = terms,
        .asserted = virtual_closure_given(closure),
        .equality = graph->equality,
        .program = program,
        .demand = demand_new(program, graph, budget),
        .with_equations =
            program->with_equations ? demand_new(program->with_equations, graph, budget) : NULL,
        .filters = {.plan = reasoner->entailment->plan,
                    .budget = budget,
                    .values = matcher->values,
                    .known = terms,
                    .growing = terms},
    };
    return ARENA_OWN(arena, matcher, matcher_clear);
}

static VarOrId end_of(const PremiseMatcher *matcher, VarOrTerm end)
{
    return (VarOrId){end.term ? dict_find(matcher->terms, span_of(end.term)) : NO_ID, end.var};
}

PlanPattern premise_pattern(const PremiseMatcher *matcher, const PlanRule *rule, size_t index)
{
    PlanPattern pattern = rule->patterns[index];
    const Atom *atom = &rule->clause->atoms[index];
    if (atom->path) {
        pattern.s = end_of(matcher, atom->s);
        pattern.o = end_of(matcher, atom->o);
    }
    return pattern;
}

static void match_fact(const PremiseMatcher *matcher, uint32_t table, Triple key, IdVec *facts)
{
    const Equality *equality = matcher->equality;
    Goal goal = {table,
                 {equality_representative(equality, key.s),
                  equality_representative(equality, key.p),
                  equality_representative(equality, key.o)}};
    bool has_rules = table == TABLE_GRAPH || matcher->program->tables[table].n_rules;
    Demand *demand =
        has_rules || !matcher->with_equations ? matcher->demand : matcher->with_equations;
    if (demand_solve(demand, &goal, 1))
        demand_answers(demand, goal, facts);
}

static Query *path_query(const PremiseMatcher *matcher, const Path *path, Triple key, bool is_loop)
{
    Query *query = query_new();
    Var ends[] = {query_add_variable(query, "s", false), query_add_variable(query, "o", false)};
    VarOrTerm s = {key.s ? dict_text(matcher->terms, key.s).data : NULL, ends[0]};
    VarOrTerm o = {key.o ? dict_text(matcher->terms, key.o).data : NULL, ends[!is_loop]};
    query->root = op_project(query->arena, op_path(query->arena, s, path, o), ends, 2);
    query->n_columns = 2;
    query->columns = query->root->vars;
    return query;
}

static void match_path(const PremiseMatcher *matcher, const Atom *atom, Triple key, size_t limit,
                       IdVec *facts)
{
    bool is_loop = var_or_term_equal(atom->s, atom->o);
    GError *failure = NULL;
    RhoResults *results =
        local_answer(matcher->request, path_query(matcher, atom->path, key, is_loop),
                     RHO_DIALECT_SPARQL, &failure);
    for (Rows rows; results && facts->count / 3 <= limit &&
                    results_next_batch(results, &rows, &failure) && rows.n_rows;)
        for (size_t i = 0; i < rows.n_rows; i++) {
            Id ends[] = {rows.columns[0][i], rows.columns[!is_loop][i]};
            for (size_t k = 0; k < 2; k++)
                if (ends[k])
                    ends[k] = dict_find(matcher->terms, dict_text(results->source.terms, ends[k]));
            idvec_append(facts, (Id[]){ends[0], key.p, ends[1]}, 3);
        }
    results_free(results);
    if (failure)
        budget_fail(matcher->budget, failure);
}

/* Whether the fact gives a variable that the atom repeats one value. */
static bool fits(const PlanPattern *atom, Triple fact)
{
    return (!arg_equal(atom->s, atom->o) || fact.s == fact.o) &&
           (!arg_equal(atom->s, atom->p) || fact.s == fact.p) &&
           (!arg_equal(atom->p, atom->o) || fact.p == fact.o);
}

bool premise_match(PremiseMatcher *matcher, const PlanRule *rule, size_t index, const Id *values,
                   size_t limit, IdVec *facts)
{
    PlanPattern pattern = premise_pattern(matcher, rule, index);
    const PlanPattern *atom = &pattern;
    Triple key = pattern_triple(atom, values);
    g_auto(IdVec) found = {.budget = matcher->budget};
    if (rule->clause->atoms[index].path)
        match_path(matcher, &rule->clause->atoms[index], key, limit, &found);
    else
        match_fact(matcher, atom->table, key, &found);
    for (size_t at = 0, count = 0; at < 2 * found.count; at += 3) {
        const Id *ids = found.ids + at % found.count;
        Triple fact = {key.s ? key.s : ids[0], key.p ? key.p : ids[1], key.o ? key.o : ids[2]};
        if (!fits(atom, fact) || graph_contains(matcher->asserted, fact) != (at < found.count))
            continue;
        if (count++ == limit)
            return false;
        idvec_append(facts, (Id[]){fact.s, fact.p, fact.o}, 3);
    }
    return true;
}

bool premise_filter_passes(PremiseMatcher *matcher, const PlanRule *rule, const PlanFilter *filter,
                           const Id *values)
{
    memcpy(matcher->values, values, sizeof matcher->values);
    return filters_pass(&matcher->filters, rule, filter);
}

typedef struct {
    size_t room;
    IdVec *rows;
} StepResults;

static bool add_result(void *data, const Id *values)
{
    StepResults *results = data;
    idvec_append(results->rows, values, CLAUSE_MAX_VARIABLES);
    return --results->room > 0;
}

/* It runs the rules as they are written, so that each name of a thing has all its facts. */
static bool materialise(PremiseMatcher *matcher)
{
    const ClosurePlan *plan = matcher->filters.plan;
    if (!matcher->closure) {
        matcher->closure = fixpoint_new(plan, matcher->asserted, NULL, NO_ID, matcher->budget);
        fixpoint_keep_helpers(matcher->closure);
        while (fixpoint_step(matcher->closure))
            continue;
        matcher->steps = step_evaluator_new(plan, fixpoint_facts(matcher->closure), matcher->terms);
    }
    return budget_ok(matcher->budget);
}

void premise_run_step(PremiseMatcher *matcher, const PlanRule *rule, size_t index, const Id *values,
                      size_t limit, IdVec *results)
{
    const PlanStep *step = &rule->steps->items[index];
    if (step_is_monotone(step->source)) {
        memcpy(matcher->values, values, sizeof matcher->values);
        Id result;
        if (!filters_run_step(&matcher->filters, rule, step, &result))
            return;
        if (step->source->kind != STEP_FILTER)
            matcher->values[step->source->target] = result;
        idvec_append(results, matcher->values, CLAUSE_MAX_VARIABLES);
    } else if (materialise(matcher)) {
        PlanSteps one = *rule->steps;
        one.n_eager = index;
        one.count = index + 1;
        PlanRule alone = *rule;
        alone.steps = &one;
        step_evaluator_finish(matcher->steps, &alone, values, add_result,
                              &(StepResults){limit, results});
    }
}
