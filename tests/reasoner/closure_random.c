/* Seeded random rule sets against a naive fixpoint, with every proof checked step by step. */
#include "engine/store/expanded_scan.h"
#include "rules/datalog/demand.h"
#include "rules/datalog/merged_graph.h"
#include "rules/proof/proof.h"
#include "tests/reasoner/naive_rules.h"
#include "tests/support/data.h"
#include "tests/support/main.h"
#include "tests/support/random_rdf.h"
#include "tests/support/random_rules.h"

typedef struct {
    const char *about;
    const RuleSet *set;
    const Dict *terms;
    FactSet asserted, axioms, closed;
} Case;

static void close_naively(Case *c)
{
    for (size_t i = 0; i < c->set->axioms->len; i++) {
        factset_add(&c->axioms, naive_fact(ruleset_axiom(c->set, i), c->terms, NULL));
        factset_add(&c->closed, naive_fact(ruleset_axiom(c->set, i), c->terms, NULL));
    }
    for (FactSet before = {0}; memcmp(&before, &c->closed, sizeof before) != 0;) {
        before = c->closed;
        for (size_t i = 0; i < c->set->clauses->len; i++)
            naive_apply(ruleset_clause(c->set, i), c->terms, &before, factset_nodes(&before),
                        &c->closed);
    }
}

static NaiveFact fact_of(const Case *c, const ProofStep *step)
{
    bool helper = g_str_has_prefix(step->predicate, "<" TEST_NS "t");
    Atom atom = {.s.term = step->subject,
                 .p.term = step->parameter ? step->parameter : step->predicate,
                 .o.term = step->object,
                 .helper = helper ? step->predicate : NULL};
    return naive_fact(&atom, c->terms, NULL);
}

static bool step_is_sound(const Case *c, const Proof *proof, const ProofStep *step)
{
    if (step->kind != PROOF_RULE)
        return factset_has(step->kind == PROOF_AXIOM ? &c->axioms : &c->asserted, fact_of(c, step));
    FactSet premises = {0}, heads = {0};
    for (size_t i = 0; i < step->n_premises; i++)
        factset_add(&premises, fact_of(c, &proof->steps[step->premises[i]]));
    for (size_t i = 0; i < c->set->clauses->len; i++)
        if (g_str_equal(ruleset_clause(c->set, i)->rule, step->rule))
            naive_apply(ruleset_clause(c->set, i), c->terms, &premises, factset_nodes(&c->closed),
                        &heads);
    return factset_has(&heads, fact_of(c, step));
}

/* A step is accepted only after its premises, so a circular proof fails. */
static bool proof_is_sound(const Case *c, const Proof *proof)
{
    g_autofree bool *accepted = g_new0(bool, proof->n_steps);
    for (size_t turn = 0; turn < proof->n_steps * proof->n_steps && !accepted[0]; turn++) {
        size_t index = proof->n_steps - 1 - turn % proof->n_steps;
        const ProofStep *step = &proof->steps[index];
        bool ready = !accepted[index];
        for (size_t i = 0; i < step->n_premises; i++)
            ready &= accepted[step->premises[i]];
        if (ready && !(accepted[index] = step_is_sound(c, proof, step)))
            return false;
    }
    return accepted[0];
}

static void check_proof(const Case *c, const ClosurePlan *plan, const Graph *graph, Triple triple,
                        bool follows)
{
    const char *texts[] = {dict_text(c->terms, triple.s).data, dict_text(c->terms, triple.p).data,
                           dict_text(c->terms, triple.o).data};
    g_autoptr(Proof) proof = proof_new(plan, graph, texts, NULL, NULL);
    bool right = (proof->n_steps > 0) == follows;
    if (right && follows) {
        Triple proved = fact_of(c, &proof->steps[0]).triple;
        right = memcmp(&proved, &triple, sizeof triple) == 0 && proof_is_sound(c, proof);
    }
    if (!right)
        ck_abort_msg("%s\nproof of %s %s %s:\n%s", c->about, texts[0], texts[1], texts[2],
                     proof_format(proof, NULL));
}

static void check_contradictions(const Case *c, const Closure *closure)
{
    g_autoptr(GHashTable) expected = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) reported = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < c->set->clauses->len; i++) {
        const Clause *clause = ruleset_clause(c->set, i);
        if (!clause->head &&
            naive_apply(clause, c->terms, &c->closed, factset_nodes(&c->closed), NULL))
            g_hash_table_add(expected, (char *)clause->rule);
    }
    for (size_t i = 0; i < closure->n_contradictions; i++) {
        if (!g_hash_table_contains(expected, closure->contradictions[i].rule))
            ck_abort_msg("%s\nhas a false contradiction", c->about);
        g_hash_table_add(reported, (char *)closure->contradictions[i].rule);
    }
    if (!closure->more_contradictions && g_hash_table_size(reported) != g_hash_table_size(expected))
        ck_abort_msg("%s\nlacks a contradiction", c->about);
}

/* What a closure adds to the graph, under all names. `base` may be NULL. */
static FactSet inferred_by(const Case *c, const Graph *graph, const Closure *base,
                           const Closure *closure)
{
    g_autoptr(Graph) with_base = graph_new(graph, base ? base->inferred : NULL);
    g_autoptr(Graph) closed = graph_new(with_base, closure->inferred);
    closed->equality = closure->equality || !base ? closure->equality : base->equality;
    FactSet inferred = {0};
    ExpandedScan scan = expanded_scan_start(closed, graph);
    uint64_t count = expanded_count(graph);
    for (NaiveFact fact = {0}; expanded_scan_next(&scan, &fact.triple); count++) {
        if (factset_has(&inferred, fact))
            ck_abort_msg("%s\ngives a triple twice", c->about);
        factset_add(&inferred, fact);
    }
    ck_assert_uint_eq(expanded_count(closed), count);
    return inferred;
}

/* Returns how many triples were inferred. */
static size_t check_closure(const Case *c, const ClosurePlan *plan, const Graph *graph)
{
    g_autoptr(Closure) closure =
        closure_new(plan, graph, &(ClosureOptions){.merges_terms = true}, NULL, NULL);
    FactSet inferred = inferred_by(c, graph, NULL, closure);
    Id n = dict_end(c->terms) - 1;
    for (Id i = 0; i < n * n * n; i++) {
        NaiveFact fact = {0, {1 + i % n, 1 + i / n % n, 1 + i / n / n}};
        bool follows = factset_has(&c->closed, fact) &&
                       dict_kind(c->terms, fact.triple.s) != TERM_LITERAL &&
                       dict_kind(c->terms, fact.triple.p) == TERM_IRI;
        if (factset_has(&inferred, fact) != (follows && !factset_has(&c->asserted, fact)))
            ck_abort_msg(
                "%s\nis wrong about %s %s %s", c->about, dict_text(c->terms, fact.triple.s).data,
                dict_text(c->terms, fact.triple.p).data, dict_text(c->terms, fact.triple.o).data);
        /* Equality makes a closure dense, and each proof runs a fixpoint. */
        bool is_sampled = !closure->equality || i % 17 == 0;
        if ((factset_has(&c->closed, fact) && is_sampled) || i % 101 == 0)
            check_proof(c, plan, graph, fact.triple, follows);
    }
    check_contradictions(c, closure);
    return closure->inferred ? closure->inferred->n_triples : 0;
}

/* The closure that starts from that of the graph's first part. */
static void check_on_base(const Case *c, const ClosurePlan *plan, const Graph *first,
                          const Graph *graph)
{
    g_autoptr(Closure) base = closure_new(
        plan, first, &(ClosureOptions){.merges_terms = true, .makes_base = true}, NULL, NULL);
    if (base->n_contradictions)
        return;
    g_autoptr(Closure) whole = closure_new(plan, graph, NULL, NULL, NULL);
    g_autoptr(Closure) rest =
        closure_new(plan, graph, &(ClosureOptions){.merges_terms = true, .base = base}, NULL, NULL);
    FactSet expected = inferred_by(c, graph, NULL, whole),
            found = inferred_by(c, graph, base, rest);
    if (memcmp(&found, &expected, sizeof found) != 0)
        ck_abort_msg("%s\ndiffers on a base", c->about);
    check_contradictions(c, rest);
}

/* Each answer of a demand is true, and those about representatives are complete. */
static void check_on_demand(const Case *c, const ClosurePlan *plan, const Graph *graph)
{
    g_autoptr(Arena) arena = arena_new();
    const RuleProgram *program = rule_program_new(arena, plan);
    g_autoptr(MergedGraph) merged = merged_graph_new(program, graph, NULL, NULL);
    g_autoptr(Demand) demand = demand_new(program, merged->graph, NULL);
    FactSet found = {0};
    for (Id term = 1; term < dict_end(c->terms); term++) {
        Goal goal = {TABLE_GRAPH, {.s = term}};
        g_auto(IdVec) answers = {0};
        ck_assert(demand_solve(demand, &goal, 1));
        demand_answers(demand, goal, &answers);
        for (const Id *ids = answers.ids; ids < answers.ids + answers.count; ids += 3)
            factset_add(&found, (NaiveFact){0, {ids[0], ids[1], ids[2]}});
    }
    const Equality *equality = merged->graph->equality;
    Id n = dict_end(c->terms) - 1;
    for (Id i = 0; i < n * n * n; i++) {
        NaiveFact fact = {0, {1 + i % n, 1 + i / n % n, 1 + i / n / n}};
        NaiveFact stored = {0,
                            {equality_representative(equality, fact.triple.s),
                             equality_representative(equality, fact.triple.p),
                             equality_representative(equality, fact.triple.o)}};
        if ((factset_has(&found, stored) || factset_has(&found, fact)) !=
                factset_has(&c->closed, fact) ||
            factset_has(&found, fact) > factset_has(&found, stored))
            ck_abort_msg("%s\nis wrong on demand about %s %s %s", c->about,
                         dict_text(c->terms, fact.triple.s).data,
                         dict_text(c->terms, fact.triple.p).data,
                         dict_text(c->terms, fact.triple.o).data);
    }
}

static size_t check_seed(int seed, bool with_equality)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
    g_autofree char *yaml = with_equality ? random_rules_with_equality(rand) : random_rules(rand);
    g_autoptr(GString) trig = g_string_new(NULL);
    random_rule_triples(rand, g_rand_int_range(rand, 0, 10), trig);
    g_string_append(trig, ":a { ");
    random_rule_triples(rand, g_rand_int_range(rand, 1, 4), trig);
    g_string_append(trig, "}");
    g_autofree char *about = g_strdup_printf("seed %d\n%s%s", seed, yaml, trig->str);

    g_autoptr(GError) error = NULL;
    g_autoptr(RuleSet) set = ruleset_parse(&(Source){"r", yaml, strlen(yaml)}, &error);
    ck_assert_msg(set, "%s\n%s", about, error ? error->message : "");
    g_autoptr(TestData) data = test_data_new(trig->str);
    g_autoptr(Graph) graph = graph_new(data->dataset.default_graph, data->layers->named[0]);
    g_autoptr(ClosurePlan) plan = closure_plan_new(set, data->terms, NULL, NULL);
    ck_assert_msg(!with_equality || plan->quotient, "%s\nhas no congruence", about);

    Case c = {about, set, data->terms};
    for (size_t i = 0; i < graph->n_layers; i++)
        factset_add_layer(&c.asserted, graph->layers[i]);
    c.closed = c.asserted;
    close_naively(&c);
    check_on_base(&c, plan, data->dataset.default_graph, graph);
    if (with_equality)
        check_on_demand(&c, plan, graph);
    return check_closure(&c, plan, graph);
}

START_TEST(random_rules_have_the_naive_closure_and_sound_proofs)
{
    size_t n_inferred = 0;
    int n_cases = random_cases(600);
    for (int seed = 0; seed < n_cases; seed++)
        n_inferred += check_seed(seed, _i);
    ck_assert_uint_gt(n_inferred, 5 * n_cases);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, random_rules_have_the_naive_closure_and_sound_proofs, 0, 2);
}
