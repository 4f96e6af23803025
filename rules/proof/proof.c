/* Proof reconstruction by backward chaining over ranked facts.
 *
 * A closure stores no provenance. To prove a fact, the fixpoint runs again until it derives that
 * fact (derivation.h). A worklist then takes each claim once, and finds the rule and the premises
 * that it follows from (inference.h). The cost is at most two fixpoints, and for each step of the
 * proof one join with each rule.
 *
 * Example: the proof of `x a C` cites `B subClassOf C` and `x a B`, which cites two asserted
 * triples. */
#include "rules/proof/proof.h"

#include "engine/base/tuple_table.h"
#include "engine/rdf/vocab.h"
#include "rules/datalog/contradictions.h"
#include "rules/language/step_text.h"
#include "rules/proof/inference.h"

enum {
    CLAIM_KEY_WIDTH = 8,
    STEP_BYTES = 512, /* About what a step takes, with its terms and its line of the outline. */
};

typedef struct {
    const ClosurePlan *plan;
    const RankedFacts *facts;
    TupleTable *numbers; /* Of the claims. */
    GArray *claims;      /* One for each step. */
    Arena *arena;
    bool is_shallow; /* It proves only what an outline folds into a contradiction. */
} Prover;

/* The number of the claim's step, which is put on the list if it is new. A part of a chain is not
 * shared, since another chain between its ends may have lower ranks. */
static size_t step_of(const Prover *prover, Claim claim)
{
    Triple fact = claim.fact.triple, witness = claim.witness;
    Id key[CLAIM_KEY_WIDTH] = {
        claim.fact.table, fact.s,    fact.p,    fact.o,
        witness.s,        witness.p, witness.o, claim.chain ? prover->claims->len : 0};
    size_t number = tuple_table_add(prover->numbers, key);
    if (number == prover->claims->len)
        g_array_append_val(prover->claims, claim);
    return number;
}

static bool is_path_state(const Prover *prover, TableFact fact)
{
    return fact.table != TABLE_GRAPH && !prover->plan->helpers->pdata[fact.table];
}

/* Adds the steps for an inference's premises. A fact about an NFA state is replaced by the triples
 * of the path that led to it. */
static void add_premises(const Prover *prover, Inference inference, GArray *steps)
{
    g_autoptr(GArray) stack = g_array_new(FALSE, FALSE, sizeof(Claim));
    for (;;) {
        while (inference.n_premises)
            g_array_append_vals(stack, &inference.premises[--inference.n_premises], 1);
        if (!stack->len)
            return;
        Claim claim = g_array_index(stack, Claim, stack->len - 1);
        g_array_set_size(stack, stack->len - 1);
        if (is_path_state(prover, claim.fact)) {
            inference = inference_find(prover->facts, claim, prover->arena);
        } else {
            size_t step = step_of(prover, claim);
            g_array_append_val(steps, step);
        }
    }
}

static const char *copy_term(const Prover *prover, Id term)
{
    return arena_strdup(prover->arena,
                        dict_text(fixpoint_terms(prover->facts->fixpoint), term).data);
}

bool proof_step_is_list_link(const ProofStep *step)
{
    return step->predicate && !step->parameter &&
           (g_str_equal(step->predicate, RDF("first")) ||
            g_str_equal(step->predicate, RDF("rest")));
}

ProofKind proof_condition_kind(const RuleStep *step, const Id *values)
{
    if (step_found_nothing(step, values))
        return PROOF_ABSENT;
    return step->kind == STEP_GROUP ? PROOF_COUNTED : PROOF_COMPUTED;
}

/* The match on which a step of the inference rests, if it is an OPTIONAL that has one. */
static Derivation optional_match(const Prover *prover, const Inference *inference,
                                 const RuleStep *source)
{
    const PlanSteps *steps = inference->steps;
    for (size_t i = 0; source->kind == STEP_OPTIONAL && steps && i < steps->count; i++)
        if (steps->items[i].source == source)
            return derivation_of_optional(prover->facts, &steps->items[i], inference->values);
    return (Derivation){0};
}

/* An OPTIONAL that matched adds the premises and the conditions of its branch. */
static void add_body(const Prover *prover, const Inference *inference, GArray *premises,
                     GArray *conditions)
{
    add_premises(prover, *inference, premises);
    const Clause *clause = inference->clause;
    RuleInstanceText instance = {.clause = clause,
                                 .values = inference->values,
                                 .terms = fixpoint_terms(prover->facts->fixpoint),
                                 .prefixes = prover->plan->prefixes};
    for (size_t i = 0; i < clause->n_steps; i++) {
        const RuleStep *source = &clause->steps[i];
        Derivation match = optional_match(prover, inference, source);
        if (match.rule) {
            Derivation named = match;
            Inference branch =
                inference_of_match(prover->facts, match.rule, match.values, named.values);
            add_body(prover, &branch, premises, conditions);
            continue;
        }
        g_autofree char *text = step_to_text(&instance, source);
        if (!text)
            continue;
        ProofStep condition = {.kind = source->kind == STEP_OPTIONAL
                                           ? PROOF_ABSENT
                                           : proof_condition_kind(source, inference->values),
                               .text = arena_strdup(prover->arena, text)};
        g_array_append_val(conditions, condition);
    }
}

static void cite(const Prover *prover, ProofStep *step, Inference inference)
{
    g_autoptr(GArray) premises = g_array_new(FALSE, FALSE, sizeof(size_t));
    g_autoptr(GArray) conditions = g_array_new(FALSE, FALSE, sizeof(ProofStep));
    add_body(prover, &inference, premises, conditions);
    step->rule = arena_strdup(prover->arena, inference.clause->rule);
    step->n_premises = premises->len;
    step->premises = arena_copy(prover->arena, premises->data, premises->len * sizeof(size_t));
    step->n_conditions = conditions->len;
    step->conditions =
        arena_copy(prover->arena, conditions->data, conditions->len * sizeof(ProofStep));
}

static ProofStep prove(const Prover *prover, Claim claim)
{
    TableFact fact = claim.fact;
    size_t rank = ranked_facts_rank(prover->facts, fact);
    ProofStep step = {
        .kind = rank == RANK_ASSERTED ? PROOF_ASSERTED
                : rank == RANK_AXIOM  ? PROOF_AXIOM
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
    if (step.kind == PROOF_RULE && prover->is_shallow && !is_built_in_helper(step.predicate) &&
        !proof_step_is_list_link(&step))
        step.kind = PROOF_HOLDS;
    Inference inference = step.kind == PROOF_RULE
                              ? inference_find(prover->facts, claim, prover->arena)
                              : (Inference){0};
    if (inference.clause)
        cite(prover, &step, inference);
    return step;
}

/* Gives the proof a step for each claim. If `refutation` is not NULL, it takes the place of the
 * first. */
static void prove_all(Proof *proof, const RankedFacts *facts, Claim goal,
                      const Inference *refutation, bool is_shallow)
{
    g_auto(TupleTable) numbers;
    tuple_table_init(&numbers, CLAIM_KEY_WIDTH, facts->budget);
    g_autoptr(GArray) claims = g_array_new(FALSE, FALSE, sizeof(Claim));
    g_autoptr(GArray) steps = g_array_new(FALSE, FALSE, sizeof(ProofStep));
    Prover prover = {.plan = facts->plan,
                     .facts = facts,
                     .numbers = &numbers,
                     .claims = claims,
                     .arena = proof->arena,
                     .is_shallow = is_shallow};
    step_of(&prover, goal);
    if (refutation) {
        ProofStep step = {.kind = PROOF_RULE, .text = "contradiction"};
        cite(&prover, &step, *refutation);
        g_array_append_val(steps, step);
    }
    while (steps->len < claims->len && budget_ok(facts->budget)) {
        ProofStep step = prove(&prover, g_array_index(claims, Claim, steps->len));
        g_array_append_val(steps, step);
    }
    proof->n_steps = steps->len;
    proof->steps = arena_copy(proof->arena, steps->data, steps->len * sizeof(ProofStep));
}

/* Gives the proof its steps, if a fixpoint with this focus reaches the goal. */
static bool attempt(Proof *proof, const ClosurePlan *plan, const Graph *graph, TableFact goal,
                    Id focus, Budget *budget, GError **error)
{
    g_auto(RankedFacts) facts = ranked_facts_start(plan, graph, focus, budget);
    TableFact witness;
    if (ranked_facts_reach(&facts, goal.triple, &witness))
        prove_all(proof, &facts, claim_new(&facts, goal, witness.triple), NULL, false);
    return fixpoint_check(facts.fixpoint, error);
}

Proof *proof_new(const ClosurePlan *plan, const Graph *graph, const char *const triple[3],
                 Budget *budget, GError **error)
{
    g_autoptr(Proof) proof = g_new0(Proof, 1);
    proof->arena = arena_new();
    proof->ontology = (Ontology){graph, plan->terms};
    TableFact goal = {TABLE_GRAPH,
                      {dict_find(plan->terms, span_of(triple[0])),
                       dict_find(plan->terms, span_of(triple[1])),
                       dict_find(plan->terms, span_of(triple[2]))}};
    if (!goal.triple.s || !goal.triple.p || !goal.triple.o ||
        term_kind(triple[0]) == TERM_LITERAL || term_kind(triple[1]) != TERM_IRI)
        return g_steal_pointer(&proof);

    plan = plan_over_representatives(plan);
    /* Try a focused fixpoint first: few proofs need the whole transitive closure of a hierarchy,
     * which can be quadratic. A negation or an aggregate needs all that it reads. */
    if ((!plan->needs_strata && !attempt(proof, plan, graph, goal, goal.triple.s, budget, error)) ||
        (!proof->n_steps && !attempt(proof, plan, graph, goal, NO_ID, budget, error)))
        return NULL;
    return g_steal_pointer(&proof);
}

bool proofs_of_contradictions(const ClosurePlan *plan, const Graph *graph, Refutations *found,
                              Budget *budget, GError **error)
{
    plan = plan_over_representatives(plan);
    g_auto(RankedFacts) facts = ranked_facts_start(plan, graph, NO_ID, budget);
    ranked_facts_reach(&facts, (Triple){0}, &(TableFact){0}); /* No fact, so it runs to the end. */
    if (!fixpoint_check(facts.fixpoint, error))
        return false;
    g_autoptr(Equality) equality = term_classes_freeze(facts.classes);
    g_autoptr(GArray) matches =
        contradictions_find(facts.fixpoint, plan, equality, found->limit, &found->more);
    for (size_t i = 0; i < matches->len && budget_ok(budget); i++) {
        ContradictionMatch *match = &g_array_index(matches, ContradictionMatch, i);
        Inference refutation = inference_of_match(&facts, match->rule, match->values, match->names);
        Proof *proof = ARENA_NEW(found->arena, Proof, 1);
        *proof = (Proof){.arena = found->arena, .ontology = {graph, plan->terms}};
        prove_all(proof, &facts, (Claim){.fact.table = TABLE_CONTRADICTED}, &refutation,
                  !found->proves_facts);
        budget_charge(budget, proof->n_steps * STEP_BYTES);
        g_ptr_array_add(found->proofs, proof);
    }
    return fixpoint_check(facts.fixpoint, error);
}

void proof_free(Proof *proof)
{
    if (proof)
        arena_free(proof->arena);
    g_free(proof);
}
