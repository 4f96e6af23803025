/* A closure records nothing of how it found a fact. To prove one, it is computed again up to that
 * fact, noting only the round in which each appears. Every inferred fact then has a match of some
 * rule among facts of earlier rounds, and a search backwards picks the match with the earliest. */
#include "rules/proof/proof.h"

#include "rules/datalog/fixpoint.h"

enum {
    MAX_TRIES = 1000 /* Matches of a rule to weigh once one will do. */
};

typedef struct {
    uint32_t table;
    Triple triple;
} Fact;

/* Numbers for facts: a KeyMap from table and predicate to one from subject and object. */
typedef KeyMap FactMap;

static void **fact_put(FactMap *map, Fact fact)
{
    KeyMap **inner = (KeyMap **)keymap_put(map, key_of(fact.table, fact.triple.p));
    if (!*inner)
        *inner = g_memdup2(&(KeyMap){.budget = map->budget}, sizeof(KeyMap));
    return keymap_put(*inner, key_of(fact.triple.s, fact.triple.o));
}

/* The fact's number, or 0. */
static size_t fact_get(const FactMap *map, Fact fact)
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

static void rank_fresh_facts(const Prover *prover)
{
    const Facts *facts = fixpoint_facts(prover->fixpoint);
    for (size_t i = 0; i < facts->fresh->len; i++) {
        const Relation *relation = facts->fresh->pdata[i];
        const Pairs *pairs = &relation->runs.items[relation->runs.count - 1].by_object;
        for (size_t k = 0; relation->table != TABLE_EDGES && k < pairs->count; k++) {
            Triple triple = {pairs->items[k].minor, relation->predicate, pairs->items[k].major};
            *fact_put(prover->ranks, (Fact){relation->table, triple}) =
                GSIZE_TO_POINTER(facts->round + 1);
            if (k % 65536 == 0 && !budget_ok(prover->budget))
                return;
        }
    }
}

/* The best way so far to infer a fact. */
typedef struct {
    const Prover *prover;
    size_t rank;
    const PlanRule *trying;
    size_t n_tries;

    const PlanRule *rule;
    size_t cost;
    Fact premises[CLAUSE_MAX_ATOMS];
} Choice;

static bool weigh_match(void *data, const Id *values)
{
    Choice *choice = data;
    const PlanRule *rule = choice->trying;
    Fact premises[CLAUSE_MAX_ATOMS];
    size_t cost = 0;
    bool earlier = true;
    for (size_t i = 0; i < rule->n_patterns && earlier; i++) {
        premises[i] = (Fact){rule->patterns[i].table, pattern_triple(&rule->patterns[i], values)};
        size_t rank = fact_get(choice->prover->ranks, premises[i]);
        earlier = rank < choice->rank;
        cost += 1 + 2 * rank;
    }
    if (earlier && (!choice->rule || cost < choice->cost)) {
        choice->rule = rule;
        choice->cost = cost;
        memcpy(choice->premises, premises, rule->n_patterns * sizeof(Fact));
    }
    return !choice->rule || (choice->cost > rule->n_patterns && ++choice->n_tries < MAX_TRIES);
}

/* Finds no rule only if the budget fails. */
static Choice choose(const Prover *prover, Fact fact)
{
    Choice choice = {prover, fact_get(prover->ranks, fact)};
    for (size_t i = 0; i < prover->plan->rules->len; i++) {
        choice.trying = plan_rule(prover->plan->rules, i);
        choice.n_tries = 0;
        if (choice.trying->head.table == fact.table)
            join_visit(fixpoint_join(prover->fixpoint), choice.trying, &fact.triple, weigh_match,
                       &choice);
    }
    return choice;
}

/* The number of the fact's step, which is put on the list if it is new. */
static size_t step_of(const Prover *prover, Fact fact)
{
    void **number = fact_put(prover->numbers, fact);
    if (!*number) {
        g_array_append_val(prover->facts, fact);
        *number = GSIZE_TO_POINTER(prover->facts->len);
    }
    return GPOINTER_TO_SIZE(*number) - 1;
}

static bool is_path_state(const Prover *prover, Fact fact)
{
    return fact.table != TABLE_GRAPH && !prover->plan->helpers->pdata[fact.table];
}

/* Adds the steps for a choice's premises. A state of a path stands for the triples walked so far.
 */
static void add_premises(const Prover *prover, Choice choice, GArray *steps)
{
    g_autoptr(GArray) stack = g_array_new(FALSE, FALSE, sizeof(Fact));
    for (;;) {
        if (choice.rule && choice.rule->purpose != PURPOSE_PATH_START)
            for (size_t i = choice.rule->n_patterns; i-- > 0;)
                g_array_append_val(stack, choice.premises[i]);
        if (!stack->len)
            return;
        Fact fact = g_array_index(stack, Fact, stack->len - 1);
        g_array_set_size(stack, stack->len - 1);
        if (is_path_state(prover, fact)) {
            choice = choose(prover, fact);
        } else {
            size_t step = step_of(prover, fact);
            g_array_append_val(steps, step);
            choice.rule = NULL;
        }
    }
}

static const char *copy_term(const Prover *prover, Id term)
{
    return arena_strdup(prover->arena, dict_text(prover->plan->terms, term).data);
}

static ProofStep prove(const Prover *prover, Fact fact)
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
    Choice choice = step.kind == PROOF_RULE ? choose(prover, fact) : (Choice){0};
    if (choice.rule) {
        g_autoptr(GArray) premises = g_array_new(FALSE, FALSE, sizeof(size_t));
        add_premises(prover, choice, premises);
        step.rule = arena_strdup(prover->arena, choice.rule->clause->rule);
        step.n_premises = premises->len;
        step.premises = arena_copy(prover->arena, premises->data, premises->len * sizeof(size_t));
    }
    return step;
}

/* Runs the closure until it has the goal, and returns whether it does. */
static bool reach(const Prover *prover, Fact goal)
{
    if (graph_contains(fixpoint_facts(prover->fixpoint)->graph, goal.triple))
        return true;
    do
        rank_fresh_facts(prover);
    while (!fact_get(prover->ranks, goal) && fixpoint_step(prover->fixpoint));
    return fact_get(prover->ranks, goal);
}

/* Gives the proof its steps, if a fixpoint with this focus reaches the goal. */
static bool attempt(Proof *proof, const ClosurePlan *plan, const Graph *graph, Fact goal, Id focus,
                    Budget *budget, GError **error)
{
    g_autoptr(Fixpoint) fixpoint = fixpoint_new(plan, graph, NULL, focus, budget);
    g_auto(FactMap) ranks = {.budget = budget};
    g_auto(FactMap) numbers = {.budget = budget};
    g_autoptr(GArray) facts = g_array_new(FALSE, FALSE, sizeof(Fact));
    g_autoptr(GArray) steps = g_array_new(FALSE, FALSE, sizeof(ProofStep));
    Prover prover = {plan, fixpoint, budget, &ranks, &numbers, facts, proof->arena};
    if (reach(&prover, goal))
        step_of(&prover, goal);
    while (steps->len < facts->len && budget_ok(budget)) {
        ProofStep step = prove(&prover, g_array_index(facts, Fact, steps->len));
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
    Fact goal = {TABLE_GRAPH,
                 {dict_find(plan->terms, span_of(triple[0])),
                  dict_find(plan->terms, span_of(triple[1])),
                  dict_find(plan->terms, span_of(triple[2]))}};
    if (!goal.triple.s || !goal.triple.p || !goal.triple.o ||
        term_kind(triple[0]) == TERM_LITERAL || term_kind(triple[1]) != TERM_IRI)
        return g_steal_pointer(&proof);

    /* Few proofs need more of a hierarchy than its edges, and its closure can be vast. */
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
