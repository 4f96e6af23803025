#include "rules/datalog/generated_terms.h"

#include "rules/datalog/demand.h"
#include "rules/datalog/merged_graph.h"
#include "rules/datalog/plan_steps.h"

const Dict *generated_terms_stack(ClosurePlan *plan)
{
    Dict *terms = ARENA_OWN(plan->arena, dict_new(plan->terms), dict_free);
    for (; plan; plan = plan->quotient)
        plan->terms = terms;
    return terms;
}

void generated_terms_begin(ClosurePlan *plan)
{
    for (; plan; plan = plan->quotient)
        plan->growing = (Dict *)plan->terms;
}

void generated_terms_end(ClosurePlan *plan)
{
    for (; plan; plan = plan->quotient)
        plan->growing = NULL;
}

void generated_terms_discard(ClosurePlan *plan)
{
    Dict *terms = (Dict *)plan->terms;
    g_autoptr(Dict) other = dict_new(terms->parent);
    Dict former = *terms;
    *terms = *other;
    *other = former;
}

static bool has_unmatched_variable(const PlanRule *rule)
{
    return pattern_variables(&rule->head) & ~rule_atom_variables(rule);
}

/* Derives the conclusions of the rules that pass `test`, and adds their terms unless `terms` is
 * NULL. */
static bool derive_heads(const RuleProgram *program, const Graph *graph,
                         bool (*test)(const PlanRule *rule), IdSet *terms, Budget *budget,
                         GError **error)
{
    g_autoptr(GArray) goals = g_array_new(FALSE, FALSE, sizeof(Goal));
    for (uint32_t table = 0; table < program->plan->helpers->len; table++) {
        for (size_t i = 0; i < program->tables[table].n_rules; i++) {
            const PlanRule *rule = program->tables[table].rules[i];
            Goal goal = {table, {rule->head.s.term, rule->head.p.term, rule->head.o.term}};
            if (test(rule))
                g_array_append_val(goals, goal);
        }
    }
    g_autoptr(Demand) demand = demand_new(program, graph, budget);
    demand_solve(demand, (const Goal *)goals->data, goals->len);
    for (size_t i = 0; terms && i < goals->len; i++) {
        g_auto(IdVec) triples = {.budget = budget};
        demand_answers(demand, g_array_index(goals, Goal, i), &triples);
        idset_add_all(terms, triples.ids, triples.count);
    }
    return demand_check(demand, error);
}

bool generated_terms_add(const RuleProgram *program, const Graph *graph, Budget *budget,
                         GError **error)
{
    if (!program->plan->generates_terms)
        return true;
    g_autoptr(MergedGraph) merged = merged_graph_new(program, graph, budget, error);
    return merged &&
           derive_heads(program, merged->graph, rule_generates_terms, NULL, budget, error);
}

bool generated_terms_list(const RuleProgram *program, const Graph *graph, IdSet *terms,
                          GError **error)
{
    return derive_heads(program, graph, has_unmatched_variable, terms, terms->list.budget, error);
}
