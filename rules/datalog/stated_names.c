#include "rules/datalog/stated_names.h"

#include "rules/datalog/filters.h"

typedef struct {
    const PlanRule *rule;
    const Graph *graph;
    Id *values;
    uint64_t settled; /* The variables that keep their names. */
    Id candidate[CLAUSE_MAX_VARIABLES];
    FilterEvaluator filters; /* Over `candidate`. */
} NameSearch;

/* Takes the names of a stated triple if it is the atom's fact, and the filters pass with them. */
static bool try_triple(NameSearch *search, const PlanPattern *atom, const Id triple[N_PLACES])
{
    const Equality *equality = search->graph->equality;
    for (TriplePlace place = 0; place < N_PLACES; place++)
        if (equality_representative(equality, triple[place]) !=
            equality_representative(equality, arg_value(pattern_arg(atom, place), search->values)))
            return false;
    uint64_t settled = search->settled;
    memcpy(search->candidate, search->values, sizeof search->candidate);
    for (TriplePlace place = 0; place < N_PLACES; place++) {
        VarOrId arg = pattern_arg(atom, place);
        if (arg_variables(arg) & ~settled)
            search->candidate[arg.var] = triple[place];
        settled |= arg_variables(arg);
    }
    for (size_t i = 0; i < search->rule->n_filters; i++)
        if (!filters_pass(&search->filters, search->rule, &search->rule->filters[i]))
            return false;
    memcpy(search->values, search->candidate, sizeof search->candidate);
    search->settled = settled;
    return true;
}

static void rename_atom(NameSearch *search, const PlanPattern *atom)
{
    const Graph *graph = search->graph;
    Id subject = equality_representative(graph->equality, arg_value(atom->s, search->values));
    Names names = equality_names(graph->equality, &subject, SUBJECT_KINDS);
    for (size_t i = 0; i < names.count * graph->n_layers; i++) {
        const Index *spo = &graph->layers[i % graph->n_layers]->spo;
        Id name = names.ids[i / graph->n_layers];
        for (Range at = index_range(spo, name); at.begin < at.end; at.begin++)
            if (try_triple(search, atom, (Id[]){name, spo->second[at.begin], spo->third[at.begin]}))
                return;
    }
}

void use_stated_names(const ClosurePlan *plan, const PlanRule *rule, const Graph *graph, Id *values,
                      Budget *budget)
{
    NameSearch search = {rule, graph, values};
    search.filters = (FilterEvaluator){.plan = plan, .budget = budget, .values = search.candidate};
    search.settled = rule->steps ? rule->steps->variables : 0;
    for (Var var = 0; var < CLAUSE_MAX_VARIABLES; var++)
        if (!equality_has(graph->equality, values[var]))
            search.settled |= UINT64_C(1) << var;
    for (size_t i = 0; i < rule->n_patterns; i++) /* A helper may hold one name and not another. */
        if (rule->patterns[i].table != TABLE_GRAPH)
            search.settled |= pattern_variables(&rule->patterns[i]);
    /* Equations come last, since any two names of a class make one. */
    for (size_t i = 0; i < 2 * rule->n_patterns; i++) {
        const PlanPattern *atom = &rule->patterns[i % rule->n_patterns];
        if ((atom->p.term == plan->equality->predicate) == (i >= rule->n_patterns) &&
            pattern_variables(atom) & ~search.settled && budget_ok(budget))
            rename_atom(&search, atom);
    }
    filters_clear(&search.filters);
}
