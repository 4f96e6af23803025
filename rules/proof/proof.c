/* Proof reconstruction by backward chaining over ranked facts.
 *
 * A closure stores no provenance. To prove a fact, the fixpoint runs again until it derives that
 * fact, and records each fact's rank: the round in which it appeared. Every derived fact then has a
 * rule instance whose premises all have lower ranks, so the backward search cannot loop; it prefers
 * the instance with the lowest ranks. The cost is at most two fixpoints, and for each step of the
 * proof one join with each rule.
 *
 * Example: with only the rule rdfs9 and the triples `x a A`, `A subClassOf B` and `B subClassOf C`,
 * round 1 derives `x a B` and round 2 `x a C`. The proof of `x a C` cites `B subClassOf C` and
 * `x a B`, which cites the other two triples. */
#include "rules/proof/proof.h"

#include "rules/datalog/fixpoint.h"

enum {
    MAX_TRIES = 1000 /* Matches of a rule to compare, once a valid one is known. */
};

typedef struct {
    uint32_t table;
    Triple triple;
} TableFact;

/* Numbers for facts: a KeyMap from table and predicate to one from subject and object. */
typedef KeyMap FactMap;

static void **fact_put(FactMap *map, TableFact fact)
{
    KeyMap **inner = (KeyMap **)keymap_put(map, key_of(fact.table, fact.triple.p));
    if (!*inner)
        *inner = g_memdup2(&(KeyMap){.budget = map->budget}, sizeof(KeyMap));
    return keymap_put(*inner, key_of(fact.triple.s, fact.triple.o));
}

/* The fact's number, or 0. */
static size_t fact_get(const FactMap *map, TableFact fact)
{
    const KeyMap *inner = keymap_get(map, key_of(fact.table, fact.triple.p));
    return inner ? GPOINTER_TO_SIZE(keymap_get(inner, key_of(fact.triple.s, fact.triple.o))) : 0;
}

static void fact_map_clear(FactMap *map)
{
    for (size_t i = 0; i < map->n_slots; i++) {
        if (map->slots[i].value)
            keymap_clear(map->slots[i].value);
        g_free(map->slots[i].value);
    }
    keymap_clear(map);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FactMap, fact_map_clear)

typedef struct {
    const ClosurePlan *plan;
    Fixpoint *fixpoint;
    Budget *budget;
    FactMap *ranks;   /* Of inferred facts, one more than their round. Asserted ones have 0. */
    FactMap *numbers; /* Of the facts that have steps, from 1. */
    GArray *facts;    /* For each step. */
    Arena *arena;
} Prover;

static void rank_delta(const Prover *prover)
{
    const Facts *facts = fixpoint_facts(prover->fixpoint);
    for (size_t i = 0; i < facts->delta->len; i++) {
        const DerivedRelation *relation = facts->delta->pdata[i];
        const PairVec *pairs = &relation->runs.items[relation->runs.count - 1].by_object;
        for (size_t k = 0; relation->table != TABLE_REDUCTION && k < pairs->count; k++) {
            Triple triple = {pairs->items[k].minor, relation->predicate, pairs->items[k].major};
            *fact_put(prover->ranks, (TableFact){relation->table, triple}) =
                GSIZE_TO_POINTER(facts->round + 1);
            if (k % 65536 == 0 && !budget_ok(prover->budget))
                return;
        }
    }
}

/* The search for the cheapest derivation of one fact. */
typedef struct {
    const Prover *prover;
    size_t rank;
    const PlanRule *candidate;
    size_t n_tries;

    const PlanRule *rule;
    size_t cost;
    TableFact premises[CLAUSE_MAX_ATOMS];
} Derivation;

static bool consider_match(void *data, const Id *values)
{
    Derivation *derivation = data;
    const PlanRule *rule = derivation->candidate;
    TableFact premises[CLAUSE_MAX_ATOMS];
    size_t cost = 0;
    bool earlier = true;
    for (size_t i = 0; i < rule->n_patterns && earlier; i++) {
        premises[i] =
            (TableFact){rule->patterns[i].table, pattern_triple(&rule->patterns[i], values)};
        size_t rank = fact_get(derivation->prover->ranks, premises[i]);
        earlier = rank < derivation->rank;
        cost += 1 + 2 * rank;
    }
    if (earlier && (!derivation->rule || cost < derivation->cost)) {
        derivation->rule = rule;
        derivation->cost = cost;
        memcpy(derivation->premises, premises, rule->n_patterns * sizeof(TableFact));
    }
    return !derivation->rule ||
           (derivation->cost > rule->n_patterns && ++derivation->n_tries < MAX_TRIES);
}

/* Finds no rule only if the budget fails. */
static Derivation find_derivation(const Prover *prover, TableFact fact)
{
    Derivation derivation = {prover, fact_get(prover->ranks, fact)};
    for (size_t i = 0; i < prover->plan->rules->len; i++) {
        derivation.candidate = plan_rule(prover->plan->rules, i);
        derivation.n_tries = 0;
        if (derivation.candidate->head.table == fact.table)
            join_visit(fixpoint_join(prover->fixpoint), derivation.candidate, &fact.triple,
                       consider_match, &derivation);
    }
    return derivation;
}

/* The number of the fact's step, which is put on the list if it is new. */
static size_t step_of(const Prover *prover, TableFact fact)
{
    void **number = fact_put(prover->numbers, fact);
    if (!*number) {
        g_array_append_val(prover->facts, fact);
        *number = GSIZE_TO_POINTER(prover->facts->len);
    }
    return GPOINTER_TO_SIZE(*number) - 1;
}

static bool is_path_state(const Prover *prover, TableFact fact)
{
    return fact.table != TABLE_GRAPH && !prover->plan->helpers->pdata[fact.table];
}

/* Adds the steps for a derivation's premises. A fact about an NFA state is replaced by the triples
 * of the path that led to it. */
static void add_premises(const Prover *prover, Derivation derivation, GArray *steps)
{
    g_autoptr(GArray) stack = g_array_new(FALSE, FALSE, sizeof(TableFact));
    for (;;) {
        if (derivation.rule && derivation.rule->purpose != PURPOSE_PATH_START)
            for (size_t i = derivation.rule->n_patterns; i-- > 0;)
                g_array_append_val(stack, derivation.premises[i]);
        if (!stack->len)
            return;
        TableFact fact = g_array_index(stack, TableFact, stack->len - 1);
        g_array_set_size(stack, stack->len - 1);
        if (is_path_state(prover, fact)) {
            derivation = find_derivation(prover, fact);
        } else {
            size_t step = step_of(prover, fact);
            g_array_append_val(steps, step);
            derivation.rule = NULL;
        }
    }
}

static const char *copy_term(const Prover *prover, Id term)
{
    return arena_strdup(prover->arena, dict_text(prover->plan->terms, term).data);
}

static ProofStep prove(const Prover *prover, TableFact fact)
{
    size_t rank = fact_get(prover->ranks, fact);
    ProofStep step = {
        .kind = rank == 0   ? PROOF_ASSERTED
                : rank == 1 ? PROOF_AXIOM
                            : PROOF_RULE,
        .subject = copy_term(prover, fact.triple.s),
        .predicate = copy_term(prover, fact.triple.p),
        .object = copy_term(prover, fact.triple.o),
    };
    const char *helper = prover->plan->helpers->pdata[fact.table];
    if (helper && !g_str_equal(helper, step.predicate)) {
        step.parameter = step.predicate;
        step.predicate = arena_strdup(prover->arena, helper);
    }
    Derivation derivation =
        step.kind == PROOF_RULE ? find_derivation(prover, fact) : (Derivation){0};
    if (derivation.rule) {
        g_autoptr(GArray) premises = g_array_new(FALSE, FALSE, sizeof(size_t));
        add_premises(prover, derivation, premises);
        step.rule = arena_strdup(prover->arena, derivation.rule->clause->rule);
        step.n_premises = premises->len;
        step.premises = arena_copy(prover->arena, premises->data, premises->len * sizeof(size_t));
    }
    return step;
}

/* Runs the closure until it has the goal, and returns whether it does. */
static bool reach(const Prover *prover, TableFact goal)
{
    if (graph_contains(fixpoint_facts(prover->fixpoint)->graph, goal.triple))
        return true;
    do
        rank_delta(prover);
    while (!fact_get(prover->ranks, goal) && fixpoint_step(prover->fixpoint));
    return fact_get(prover->ranks, goal);
}

/* Gives the proof its steps, if a fixpoint with this focus reaches the goal. */
static bool attempt(Proof *proof, const ClosurePlan *plan, const Graph *graph, TableFact goal,
                    Id focus, Budget *budget, GError **error)
{
    g_autoptr(Fixpoint) fixpoint = fixpoint_new(plan, graph, NULL, focus, budget);
    g_auto(FactMap) ranks = {.budget = budget};
    g_auto(FactMap) numbers = {.budget = budget};
    g_autoptr(GArray) facts = g_array_new(FALSE, FALSE, sizeof(TableFact));
    g_autoptr(GArray) steps = g_array_new(FALSE, FALSE, sizeof(ProofStep));
    Prover prover = {.plan = plan,
                     .fixpoint = fixpoint,
                     .budget = budget,
                     .ranks = &ranks,
                     .numbers = &numbers,
                     .facts = facts,
                     .arena = proof->arena};
    if (reach(&prover, goal))
        step_of(&prover, goal);
    while (steps->len < facts->len && budget_ok(budget)) {
        ProofStep step = prove(&prover, g_array_index(facts, TableFact, steps->len));
        g_array_append_val(steps, step);
    }
    proof->n_steps = steps->len;
    proof->steps = arena_copy(proof->arena, steps->data, steps->len * sizeof(ProofStep));
    return fixpoint_check(fixpoint, error);
}

Proof *proof_new(const ClosurePlan *plan, const Graph *graph, const char *const triple[3],
                 Budget *budget, GError **error)
{
    g_autoptr(Proof) proof = g_new0(Proof, 1);
    proof->arena = arena_new();
    TableFact goal = {TABLE_GRAPH,
                      {dict_find(plan->terms, span_of(triple[0])),
                       dict_find(plan->terms, span_of(triple[1])),
                       dict_find(plan->terms, span_of(triple[2]))}};
    if (!goal.triple.s || !goal.triple.p || !goal.triple.o ||
        term_kind(triple[0]) == TERM_LITERAL || term_kind(triple[1]) != TERM_IRI)
        return g_steal_pointer(&proof);

    /* Try a focused fixpoint first: few proofs need the whole transitive closure of a hierarchy,
     * which can be quadratic. */
    if (!attempt(proof, plan, graph, goal, goal.triple.s, budget, error) ||
        (!proof->n_steps && !attempt(proof, plan, graph, goal, NO_ID, budget, error)))
        return NULL;
    return g_steal_pointer(&proof);
}

void proof_free(Proof *proof)
{
    if (proof)
        arena_free(proof->arena);
    g_free(proof);
}
