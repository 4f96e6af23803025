/* Demand-driven evaluation against a naive fixpoint, on seeded random rule sets and graphs. */
#include "engine/base/tuple_table.h"
#include "rules/datalog/closure.h"
#include "rules/datalog/demand.h"
#include "rules/datalog/filters.h"
#include "rules/datalog/fixpoint.h"
#include "tests/support/data.h"
#include "tests/support/main.h"
#include "tests/support/random_rdf.h"
#include "tests/support/random_rules.h"

enum {
    N_BATCHES = 4,
    BATCH = 3,
    MAX_ORACLE_STEPS = 200 * 1000 * 1000,
};

/* ---- The oracle: nested loops over all facts, until nothing is new ---- */

typedef struct {
    TupleTable facts; /* Of table, subject, predicate and object. */
    size_t steps;     /* Past MAX_ORACLE_STEPS it gives up, and the case is left out. */
    FilterEvaluator filters;
    Id values[CLAUSE_MAX_VARIABLES];
} Model;

static void add_fact(Model *model, uint32_t table, Triple fact)
{
    tuple_table_add(&model->facts, (Id[]){table, fact.s, fact.p, fact.o});
}

static void add_layer(Model *model, uint32_t table, const Layer *layer)
{
    for (uint32_t k = 0; layer && k < layer->pso.n_keys; k++)
        for (uint32_t i = layer->pso.offsets[k]; i < layer->pso.offsets[k + 1]; i++)
            add_fact(model, table,
                     (Triple){layer->pso.second[i], layer->pso.keys[k], layer->pso.third[i]});
}

static bool bind(Model *model, VarOrId arg, Id value, uint64_t *bound)
{
    if (arg_variables(arg) & ~*bound)
        model->values[arg.var] = value;
    *bound |= arg_variables(arg);
    return arg_value(arg, model->values) == value;
}

static void apply(Model *model, const PlanRule *rule, uint32_t table, size_t atom, uint64_t bound)
{
    if (atom == rule->n_patterns) {
        for (size_t i = 0; i < rule->n_filters; i++)
            if (!filters_pass(&model->filters, rule, &rule->filters[i]))
                return;
        add_fact(model, table, pattern_triple(&rule->head, model->values));
        return;
    }
    if ((model->steps += model->facts.count) > MAX_ORACLE_STEPS)
        return;
    const PlanPattern *pattern = &rule->patterns[atom];
    for (size_t i = 0, count = model->facts.count; i < count; i++) {
        const Id *fact = model->facts.cells.ids + 4 * i;
        uint64_t now = bound;
        if (fact[0] == pattern->table && (!pattern->p.term || pattern->p.term == fact[2]) &&
            bind(model, pattern->p, fact[2], &now) && bind(model, pattern->s, fact[1], &now) &&
            bind(model, pattern->o, fact[3], &now))
            apply(model, rule, table, atom + 1, now);
    }
}

static Model *model_new(const ClosurePlan *plan)
{
    Model *model = g_new0(Model, 1);
    tuple_table_init(&model->facts, 4, NULL);
    model->filters = (FilterEvaluator){.plan = plan, .values = model->values};
    return model;
}

static void model_free(Model *model)
{
    filters_clear(&model->filters);
    tuple_table_clear(&model->facts);
    g_free(model);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Model, model_free)

/* The least model of the rules as they are written. */
static Model *close_plan(const ClosurePlan *plan, const Graph *graph)
{
    Model *model = model_new(plan);
    for (size_t i = 0; i < graph->n_layers; i++)
        add_layer(model, TABLE_GRAPH, graph->layers[i]);
    for (size_t i = 0; i < plan->axioms->len; i++) {
        const PlanPattern *axiom = &g_array_index(plan->axioms, PlanPattern, i);
        add_fact(model, axiom->table, pattern_triple(axiom, model->values));
    }
    for (uint32_t before = UINT32_MAX; before != model->facts.count;) {
        before = model->facts.count;
        for (size_t i = 0; i < plan->rules->len; i++)
            apply(model, plan_rule(plan->rules, i), plan_rule(plan->rules, i)->head.table, 0, 0);
    }
    return model;
}

/* Adds the facts of each table that the plan lacks, from those of the plan's tables. */
static void close_other_tables(Model *model, const RuleProgram *program, const Graph *graph)
{
    add_layer(model, program->axiom_table, program->axioms);
    for (uint32_t before = UINT32_MAX; before != model->facts.count;) {
        before = model->facts.count;
        for (uint32_t table = program->stored_table; table < program->n_tables; table++) {
            for (size_t i = 0; program->tables[table].stored && i < graph->n_layers; i++)
                add_layer(model, table, graph->layers[i]);
            for (size_t i = 0; i < program->tables[table].n_rules; i++)
                apply(model, program->tables[table].rules[i], table, 0, 0);
        }
    }
}

/* ---- Comparing ---- */

static bool matches(Triple key, const Id *triple)
{
    return (!key.s || key.s == triple[0]) && (!key.p || key.p == triple[1]) &&
           (!key.o || key.o == triple[2]);
}

static size_t check_goal(Demand *demand, const Model *model, Goal goal, const char *about)
{
    g_auto(TupleTable) expected, found;
    tuple_table_init(&expected, 3, NULL);
    tuple_table_init(&found, 3, NULL);
    for (uint32_t i = 0; i < model->facts.count; i++) {
        const Id *fact = tuple_table_get(&model->facts, i);
        if (fact[0] == goal.table && matches(goal.key, fact + 1))
            tuple_table_add(&expected, (Id[]){goal.ignored & GOAL_SUBJECT ? NO_ID : fact[1],
                                              goal.ignored & GOAL_PREDICATE ? NO_ID : fact[2],
                                              goal.ignored & GOAL_OBJECT ? NO_ID : fact[3]});
    }
    g_auto(IdVec) answers = {0};
    demand_answers(demand, goal, &answers);
    bool right = answers.count == 3 * (size_t)expected.count;
    for (size_t i = 0; i < answers.count; i += 3)
        right &= tuple_table_find(&expected, answers.ids + i) != NO_TUPLE &&
                 tuple_table_add(&found, answers.ids + i) == i / 3;
    if (!right)
        ck_abort_msg("%s\ngoal (%u %u %u) on table %u, ignoring %u: %zu answers, expected %u",
                     about, goal.key.s, goal.key.p, goal.key.o, goal.table, goal.ignored,
                     answers.count / 3, expected.count);
    return expected.count;
}

/* The optimised rules give the graph's table the same facts. */
static void check_closure(const ClosurePlan *plan, const Graph *graph, const Model *model,
                          const char *about)
{
    g_autoptr(Fixpoint) fixpoint = fixpoint_new(plan, graph, NULL, NO_ID, NULL);
    while (fixpoint_step(fixpoint))
        continue;
    const Facts *facts = fixpoint_facts(fixpoint);
    size_t n_inferred = 0;
    for (uint32_t i = 0; i < model->facts.count; i++) {
        const Id *fact = tuple_table_get(&model->facts, i);
        Triple triple = {fact[1], fact[2], fact[3]};
        if (fact[0] == TABLE_GRAPH && !facts_can_match(facts, TABLE_GRAPH, VERSION_FULL, triple))
            ck_abort_msg("%s\nthe closure lacks (%u %u %u)", about, triple.s, triple.p, triple.o);
        n_inferred += fact[0] == TABLE_GRAPH && !graph_contains(graph, triple);
    }
    ck_assert_msg(facts->n_inferred == n_inferred, "%s\nthe closure is too large", about);
}

/* Mostly a generalisation of a fact, so that it has answers. */
static Goal random_goal(GRand *rand, const Model *model, const RuleProgram *program)
{
    Id fact[4];
    memcpy(fact, tuple_table_get(&model->facts, g_rand_int_range(rand, 0, (int)model->facts.count)),
           sizeof fact);
    Goal goal = {.table = fact[0] < program->stored_table ? TABLE_GRAPH : fact[0]};
    for (unsigned place = 0; place < 3; place++) {
        int choice = g_rand_int_range(rand, 0, place == 1 ? 24 : 12);
        if (choice == 0)
            fact[place + 1] = g_rand_int_range(rand, 1, (int)dict_end(program->plan->terms) + 2);
        else if (choice < 7)
            fact[place + 1] = NO_ID;
        goal.ignored |= choice == 1 || choice == 2 ? 1U << place : 0;
    }
    goal.key = (Triple){fact[1], fact[2], fact[3]};
    return goal;
}

/* The triples of `layer` that the demand has not read, or NULL. */
static Layer *unread_triples(const Demand *demand, const ClosurePlan *plan, const Layer *layer)
{
    g_auto(IdVec) patterns = {0};
    demand_read_set(demand, &patterns);
    g_autoptr(Model) all = model_new(plan);
    add_layer(all, TABLE_GRAPH, layer);
    g_autofree Triple *kept = g_new(Triple, all->facts.count);
    size_t count = 0;
    for (uint32_t i = 0; i < all->facts.count; i++) {
        const Id *triple = tuple_table_get(&all->facts, i) + 1;
        bool read = false;
        for (size_t k = 0; k < patterns.count; k += 3)
            read |= matches((Triple){patterns.ids[k], patterns.ids[k + 1], patterns.ids[k + 2]},
                            triple);
        if (!read)
            kept[count++] = (Triple){triple[0], triple[1], triple[2]};
    }
    return count ? layer_new(g_steal_pointer(&kept), count, NULL, NULL) : NULL;
}

typedef struct {
    size_t n_answers, n_unread, n_left_out;
} Totals;

/* `trig` has two named graphs: one more layer of the data, and triples to try the read set on. */
static void check_case(GRand *rand, const RuleSet *set, const char *trig, const char *about,
                       Totals *totals)
{
    g_autoptr(TestData) data = test_data_new(trig);
    g_autoptr(Graph) graph = graph_new(data->dataset.default_graph, data->layers->named[0]);
    g_autoptr(ClosurePlan) plan = closure_plan_new(set, data->terms, NULL, NULL);
    g_clear_pointer(&plan->quotient, closure_plan_free); /* The rules run as they are written. */
    g_autoptr(Arena) arena = arena_new();
    const RuleProgram *program = rule_program_new(arena, plan);
    g_autoptr(Model) model = close_plan(plan, graph);
    if (model->steps <= MAX_ORACLE_STEPS)
        check_closure(plan, graph, model, about);
    close_other_tables(model, program, graph);
    if (model->steps > MAX_ORACLE_STEPS) {
        totals->n_left_out++;
        return;
    }

    for (int n_batches = N_BATCHES; n_batches > 0; n_batches--) {
        g_autoptr(Demand) demand = demand_new(program, graph, NULL);
        Goal goals[N_BATCHES * BATCH];
        size_t count = 0;
        for (int batch = 0; batch < n_batches; batch++) {
            size_t first = count;
            for (int n = g_rand_int_range(rand, 0, BATCH); n >= 0; n--)
                goals[count++] = random_goal(rand, model, program);
            ck_assert(demand_solve(demand, goals + first, count - first));
            for (size_t i = 0; i < count; i++)
                totals->n_answers += check_goal(demand, model, goals[i], about);
        }
        g_autoptr(Layer) unread =
            n_batches == 1 ? unread_triples(demand, plan, data->layers->named[1]) : NULL;
        if (!unread)
            continue;
        totals->n_unread += unread->n_triples;
        g_autoptr(Graph) larger = graph_new(graph, unread);
        g_autoptr(Model) other = close_plan(plan, larger);
        close_other_tables(other, program, larger);
        for (size_t i = 0; i < count && other->steps <= MAX_ORACLE_STEPS; i++)
            check_goal(demand, other, goals[i], about);
    }
}

static char *random_trig(GRand *rand, void (*append)(GRand *, int, GString *), int most)
{
    GString *trig = g_string_new(NULL);
    append(rand, g_rand_int_range(rand, 0, most), trig);
    g_string_append(trig, ":g1 { ");
    append(rand, g_rand_int_range(rand, 1, 4), trig);
    g_string_append(trig, "} :g2 { ");
    append(rand, 4, trig);
    g_string_append(trig, "}");
    return g_string_free(trig, FALSE);
}

START_TEST(random_rules_give_the_naive_answers)
{
    Totals totals = {0};
    int n_cases = random_cases(1500);
    for (int seed = 0; seed < n_cases; seed++) {
        g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
        g_autofree char *yaml = random_rules(rand);
        g_autofree char *trig = random_trig(rand, random_rule_triples, 10);
        g_autofree char *about = g_strdup_printf("seed %d\n%s%s", seed, yaml, trig);
        g_autoptr(RuleSet) set = ruleset_parse(&(Source){"r", yaml, strlen(yaml)}, NULL);
        check_case(rand, set, trig, about, &totals);
    }
    ck_assert_uint_gt(totals.n_answers, 20 * n_cases);
    ck_assert_uint_le(totals.n_left_out, n_cases / 10);
    ck_assert_uint_gt(totals.n_unread, n_cases / 2);
}
END_TEST

/* Each `_` is a term: mostly a plain one, and sometimes of the vocabulary. */
static const char *const ontology_templates[] = {
    "_ _ _",
    "_ _ _",
    "_ _ _",
    "_ a _",
    "_ a _",
    "_ a _",
    "_ rdfs:subClassOf _",
    "_ rdfs:subClassOf _",
    "_ rdfs:subPropertyOf _",
    "_ rdfs:domain _",
    "_ rdfs:range _",
    "_ owl:equivalentClass _",
    "_ owl:equivalentProperty _",
    "_ owl:inverseOf _",
    "_ owl:sameAs _",
    "_ a owl:TransitiveProperty",
    "_ a owl:SymmetricProperty",
    "_ a owl:FunctionalProperty",
    "_ a owl:Class",
    "_ a owl:ObjectProperty",
    "_ owl:onProperty _ ; owl:someValuesFrom _",
    "_ owl:onProperty _ ; owl:allValuesFrom _",
    "_ owl:onProperty _ ; owl:hasValue _",
    "_ owl:onProperty _ ; owl:maxCardinality 1",
    "_ owl:intersectionOf (_ _)",
    "_ owl:unionOf (_ _)",
    "_ owl:propertyChainAxiom (_ _)",
    "_ owl:propertyChainAxiom (_ _ _)",
    "_ owl:hasKey (_ _)",
    ":a owl:hasKey (:b :c :b :c :b _) . :d a :a ; :b :e ; :c :e . _ a :a ; :b :e ; :c :e",
    "_ owl:propertyChainAxiom (:a :a :a :a :a :a :a _) . :b :a :c . :c :a :b . :c _ _",
    "_ owl:propertyChainAxiom (:a :b) . _ :a :c . :c :b _",
    "_ owl:hasKey _ . _ rdf:first _ ; rdf:rest _, ()",
    "_ owl:propertyChainAxiom _ . _ rdf:first _, _ ; rdf:rest _, ()",
};

static void append_ontology(GRand *rand, int count, GString *out)
{
    static const char *const plain[] = {":a", ":b", ":c", ":d", ":e"};
    static const char *const vocabulary[] = {"rdf:type",   "rdfs:subClassOf", "rdfs:subPropertyOf",
                                             "rdfs:range", "rdf:rest",        "rdf:_1"};
    for (int i = 0; i < count; i++) {
        const char *at =
            ontology_templates[g_rand_int_range(rand, 0, G_N_ELEMENTS(ontology_templates))];
        for (; *at; at++) {
            if (*at != '_')
                g_string_append_c(out, *at);
            else if (g_rand_int_range(rand, 0, 16))
                g_string_append(out, plain[g_rand_int_range(rand, 0, G_N_ELEMENTS(plain))]);
            else
                g_string_append(out,
                                vocabulary[g_rand_int_range(rand, 0, G_N_ELEMENTS(vocabulary))]);
        }
        g_string_append(out, " . ");
    }
}

START_TEST(shipped_sets_give_the_naive_answers)
{
    const char *name = ruleset_shipped_name(_i);
    g_autoptr(RuleSet) set = ruleset_load(name, NULL);
    Totals totals = {0};
    int n_cases = random_cases(60);
    for (int seed = 0; seed < n_cases; seed++) {
        g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
        g_autofree char *trig = random_trig(rand, append_ontology, 12);
        g_autofree char *about = g_strdup_printf("%s, seed %d\n%s", name, seed, trig);
        check_case(rand, set, trig, about, &totals);
    }
    ck_assert_uint_gt(totals.n_answers, 20 * n_cases);
    ck_assert_uint_le(totals.n_left_out, n_cases / 10);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, random_rules_give_the_naive_answers);
    /* The random graphs have lists that contain themselves, so `structures` would never end. */
    for (int i = 0; ruleset_shipped_name(i); i++)
        if (!g_str_equal(ruleset_shipped_name(i), "structures"))
            tcase_add_loop_test(tests, shipped_sets_give_the_naive_answers, i, i + 1);
}
