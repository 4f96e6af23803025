#include "rules/proof/derivation.h"

enum {
    MAX_TRIES = 1000 /* Matches of a rule to compare, once a valid one is known. */
};

RankedFacts ranked_facts_start(const ClosurePlan *plan, const Graph *graph, Id focus,
                               Budget *budget)
{
    Fixpoint *fixpoint = fixpoint_new(plan, graph, NULL, focus, budget);
    fixpoint_keep_helpers(fixpoint);
    return (RankedFacts){.plan = plan,
                         .budget = budget,
                         .fixpoint = fixpoint,
                         .classes = plan->equality ? term_classes_new(plan, NULL, budget) : NULL,
                         .ranks.budget = budget};
}

void ranked_facts_clear(RankedFacts *facts)
{
    for (size_t i = 0; i < facts->ranks.n_slots; i++) {
        if (facts->ranks.slots[i].value)
            keymap_clear(facts->ranks.slots[i].value);
        g_free(facts->ranks.slots[i].value);
    }
    keymap_clear(&facts->ranks);
    term_classes_free(facts->classes);
    fixpoint_free(facts->fixpoint);
}

size_t ranked_facts_rank(const RankedFacts *facts, TableFact fact)
{
    const KeyMap *inner = keymap_get(&facts->ranks, key_of(fact.table, fact.triple.p));
    const void *rank = inner ? keymap_get(inner, key_of(fact.triple.s, fact.triple.o)) : NULL;
    if (rank)
        return GPOINTER_TO_SIZE(rank);
    const Graph *graph = fixpoint_facts(facts->fixpoint)->graph;
    return fact.table == TABLE_GRAPH && graph_contains(graph, fact.triple) ? RANK_ASSERTED
                                                                           : RANK_UNKNOWN;
}

static void rank_relation(RankedFacts *facts, const DerivedRelation *relation)
{
    KeyMap **inner =
        (KeyMap **)keymap_put(&facts->ranks, key_of(relation->table, relation->predicate));
    if (!*inner)
        *inner = g_memdup2(&(KeyMap){.budget = facts->budget}, sizeof(KeyMap));
    const PairVec *pairs = &relation->runs.items[relation->runs.count - 1].by_object;
    for (size_t i = 0; i < pairs->count && (i % 65536 || budget_ok(facts->budget)); i++)
        *keymap_put(*inner, key_of(pairs->items[i].minor, pairs->items[i].major)) =
            GSIZE_TO_POINTER(RANK_AXIOM + relation->round);
}

static bool find_fact(const RankedFacts *facts, Triple triple, TableFact *found)
{
    *found = (TableFact){TABLE_GRAPH, triple};
    if (ranked_facts_rank(facts, *found) != RANK_UNKNOWN)
        return true;
    found->triple = (Triple){term_classes_find(facts->classes, triple.s),
                             term_classes_find(facts->classes, triple.p),
                             term_classes_find(facts->classes, triple.o)};
    return ranked_facts_rank(facts, *found) != RANK_UNKNOWN;
}

bool ranked_facts_reach(RankedFacts *facts, Triple triple, TableFact *found)
{
    if (find_fact(facts, triple, found))
        return true;
    do {
        const GPtrArray *delta = fixpoint_facts(facts->fixpoint)->delta;
        for (size_t i = 0; i < delta->len; i++)
            if (((const DerivedRelation *)delta->pdata[i])->table != TABLE_REDUCTION)
                rank_relation(facts, delta->pdata[i]);
        merge_terms(facts->fixpoint, facts->plan, facts->classes);
        /* The search for a derivation may test any negation, so all strata must be complete. */
        if (!facts->plan->needs_strata && find_fact(facts, triple, found))
            return true;
    } while (fixpoint_step(facts->fixpoint));
    return find_fact(facts, triple, found);
}

typedef struct {
    const RankedFacts *facts;
    size_t rank;
    const PlanRule *candidate;
    size_t n_tries;
    Derivation best;
    size_t cost;
} DerivationSearch;

static bool consider_match(void *data, const Id *values)
{
    DerivationSearch *search = data;
    const PlanRule *rule = search->candidate;
    size_t cost = 0;
    bool earlier = true;
    for (size_t i = 0; i < rule->n_patterns && earlier; i++) {
        size_t rank = ranked_facts_rank(search->facts, fact_of(&rule->patterns[i], values));
        earlier = rank < search->rank;
        cost += 1 + 2 * rank;
    }
    if (earlier && (!search->best.rule || cost < search->cost)) {
        search->best.rule = rule;
        search->cost = cost;
        memcpy(search->best.values, values, sizeof search->best.values);
    }
    return !search->best.rule || (search->cost > rule->n_patterns && ++search->n_tries < MAX_TRIES);
}

Derivation derivation_find(const RankedFacts *facts, TableFact fact)
{
    DerivationSearch search = {facts, ranked_facts_rank(facts, fact)};
    bool is_path_state = fact.table != TABLE_GRAPH && !facts->plan->helpers->pdata[fact.table];
    if (search.rank <= RANK_AXIOM && !is_path_state)
        return search.best;
    for (size_t i = 0; i < facts->plan->rules->len; i++) {
        search.candidate = plan_rule(facts->plan->rules, i);
        search.n_tries = 0;
        if (search.candidate->head.table == fact.table)
            fixpoint_visit(facts->fixpoint, search.candidate, &fact.triple, consider_match,
                           &search);
    }
    return search.best;
}

typedef struct {
    DerivationSearch search;
    const RuleStep *step;
    const Id *outer;
} OptionalSearch;

static bool consider_extension(void *data, const Id *values)
{
    OptionalSearch *optional = data;
    for (size_t i = 0; i < optional->step->n_columns; i++) {
        StepColumn column = optional->step->columns[i];
        if (values[column.inner] != optional->outer[column.outer])
            return true;
    }
    return consider_match(&optional->search, values);
}

/* An OPTIONAL runs only once the facts that it reads are complete, so any match is early enough. */
Derivation derivation_of_optional(const RankedFacts *facts, const PlanStep *step, const Id *values)
{
    OptionalSearch optional = {{facts, RANK_UNKNOWN}, step->source, values};
    for (size_t i = 0; i < step->n_branches; i++) {
        PlanStep one = *step;
        one.n_branches = 1;
        one.branches = optional.search.candidate = &step->branches[i];
        optional.search.n_tries = 0;
        fixpoint_visit_branches(facts->fixpoint, &one, values, consider_extension, &optional);
    }
    return optional.search.best;
}
