#include "reasoner/local/nearest_misses.h"

#include "reasoner/local/attempt.h"

enum {
    MAX_PER_RULE = 3,
    PROBES_PER_RULE = 3000,
    MAX_SECONDS = 10,
    MAX_BYTES = 512 << 20,
};

/* An attempt that some facts already match is nearer than one that none does. */
static int by_nearness(const void *left, const void *right)
{
    const Attempt *a = *(Attempt *const *)left, *b = *(Attempt *const *)right;
    const size_t keys[][2] = {{!a->n_held, !b->n_held},
                              {a->n_missing, b->n_missing},
                              {a->n_inferred_axioms, b->n_inferred_axioms},
                              {b->n_held, a->n_held}};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        if (keys[i][0] != keys[i][1])
            return keys[i][0] < keys[i][1] ? -1 : 1;
    return 0;
}

static void append_key(GString *key, const ProofStep *step)
{
    const char *parts[] = {step->subject, step->predicate, step->parameter, step->object,
                           step->text};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        g_string_append_printf(key, "%s\n", !parts[i] ? "" : parts[i][0] == '?' ? "?" : parts[i]);
}

static void append_missing(GString *key, const Attempt *attempt)
{
    if (attempt->step.kind == PROOF_MISSING)
        append_key(key, &attempt->step);
    for (size_t i = 0; i < attempt->step.n_premises; i++)
        append_missing(key, attempt->premises[i]);
}

/* Returns the number of the attempt's step. Equal facts that hold share one. */
static size_t flatten(const Attempt *attempt, GArray *steps, GHashTable *facts, Arena *arena)
{
    size_t number = steps->len;
    if (attempt->step.kind == PROOF_ASSERTED) {
        g_autoptr(GString) key = g_string_new(NULL);
        append_key(key, &attempt->step);
        if (g_hash_table_contains(facts, key->str))
            return GPOINTER_TO_SIZE(g_hash_table_lookup(facts, key->str));
        g_hash_table_insert(facts, g_strdup(key->str), GSIZE_TO_POINTER(number));
    }
    size_t *premises = ARENA_NEW(arena, size_t, attempt->step.n_premises);
    ProofStep step = attempt->step;
    step.premises = premises;
    g_array_append_val(steps, step);
    for (size_t i = 0; i < step.n_premises; i++)
        premises[i] = flatten(attempt->premises[i], steps, facts, arena);
    return number;
}

static Proof proof_of(const Attempter *attempter, const Attempt *attempt)
{
    g_autoptr(GArray) steps = g_array_new(FALSE, FALSE, sizeof(ProofStep));
    g_autoptr(GHashTable) facts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    flatten(attempt, steps, facts, attempter->arena);
    g_array_index(steps, ProofStep, 0).kind = PROOF_MISSING;
    return (Proof){
        .arena = attempter->arena,
        .n_steps = steps->len,
        .steps = arena_copy(attempter->arena, steps->data, steps->len * sizeof(ProofStep)),
        .ontology = attempter->ontology,
    };
}

/* Keeps a few of each rule, and one for each set of missing premises. An attempt that has only an
 * inferred axiom in its favour is kept only if there is no better kind. */
static NearestMisses choose(const Attempter *attempter, GPtrArray *attempts)
{
    g_ptr_array_sort(attempts, by_nearness);
    bool has_grounded = false;
    for (size_t i = 0; i < attempts->len; i++)
        has_grounded |= !((const Attempt *)attempts->pdata[i])->n_inferred_axioms;
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) counts = g_hash_table_new(g_str_hash, g_str_equal);
    Proof *proofs = ARENA_NEW(attempter->arena, Proof, attempts->len);
    NearestMisses misses = {.proofs = proofs, .more = attempter->search.is_cut};
    for (size_t i = 0; i < attempts->len; i++) {
        const Attempt *attempt = attempts->pdata[i];
        if (!attempt->n_missing || (has_grounded && attempt->n_inferred_axioms && !attempt->n_held))
            continue;
        GString *key = g_string_new(NULL);
        append_missing(key, attempt);
        if (!g_hash_table_add(seen, g_string_free(key, FALSE)))
            continue;
        size_t count = GPOINTER_TO_SIZE(g_hash_table_lookup(counts, attempt->step.rule));
        g_hash_table_insert(counts, (char *)attempt->step.rule, GSIZE_TO_POINTER(count + 1));
        misses.more |= count >= MAX_PER_RULE;
        if (count < MAX_PER_RULE)
            proofs[misses.count++] = proof_of(attempter, attempt);
    }
    return misses;
}

/* The rules of equality could conclude any triple from some other. */
static bool is_candidate(const ClosurePlan *plan, const PlanRule *rule)
{
    const PlanEquality *equality = plan_over_representatives(plan)->equality;
    return !equality || (congruence_role(&equality->congruence, rule->clause) == N_ROLES &&
                         !congruence_needs_literal(&equality->congruence, rule->clause));
}

static NearestMisses search(Attempter *attempter, Triple goal)
{
    const ClosurePlan *plan = attempter->plan;
    g_autoptr(GPtrArray) attempts = g_ptr_array_new();
    for (size_t i = 0; i < plan->rules->len; i++) {
        attempter->search.n_probes = PROBES_PER_RULE;
        if (is_candidate(plan, plan_rule(plan->rules, i)))
            attempts_with_axioms(attempter, plan_rule(plan->rules, i), goal, attempts);
    }
    /* Unless the data comes near to matching an axiom, the schema may be what lacks something. One
     * such suggestion is enough for a triple about instances. */
    bool is_near = false, is_axiom = attempt_is_axiom(attempter, goal);
    for (size_t i = 0; i < attempts->len; i++)
        is_near |= ((const Attempt *)attempts->pdata[i])->n_held > 0;
    for (size_t i = 0; i < plan->rules->len && (is_axiom || !is_near); i++) {
        attempter->search.n_probes = PROBES_PER_RULE;
        const PlanRule *rule = plan_rule(plan->rules, i);
        Attempt *attempt =
            is_candidate(plan, rule) ? attempt_without_axiom(attempter, rule, goal) : NULL;
        if (!attempt)
            continue;
        attempt->n_held = 0; /* So that it comes after the axioms that there are. */
        g_ptr_array_add(attempts, attempt);
        is_near = true;
    }
    return choose(attempter, attempts);
}

NearestMisses nearest_misses_find(const LocalRequest *request, const char *const triple[3],
                                  Arena *arena)
{
    const RhoReasoner *reasoner = request->reasoner;
    if (term_kind(triple[0]) == TERM_LITERAL || term_kind(triple[1]) != TERM_IRI)
        return (NearestMisses){0};
    g_autoptr(Budget) budget = budget_new_child(task_budget(request->task));
    budget_tighten(budget, MAX_SECONDS, MAX_BYTES);
    Dict *terms = ARENA_OWN(arena, dict_new(reasoner->graphs.terms), dict_free);
    Id ids[3];
    for (size_t i = 0; i < 3; i++)
        ids[i] = dict_intern(terms, span_of(triple[i]), budget);
    LocalRequest limited = *request;
    limited.task = &(RhoTask){.budget = budget};
    g_autoptr(Arena) scratch = arena_new();
    Attempter attempter = {
        .search = {.matcher = premise_matcher_new(scratch, &limited, terms, NULL),
                   .budget = budget,
                   .type = dict_find(terms, span_of(reasoner->rules->vocabulary[VOCAB_TYPE]))},
        .plan = reasoner->entailment->plan,
        .vocabulary = reasoner->rules->vocabulary,
        .ontology = {entailed_asserted(reasoner->graphs.default_graph), terms},
        .arena = arena,
    };
    return attempter.search.matcher && budget_ok(budget)
               ? search(&attempter, (Triple){ids[0], ids[1], ids[2]})
               : (NearestMisses){.more = true};
}
