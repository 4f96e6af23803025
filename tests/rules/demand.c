/* What demand-driven evaluation derives and reads. Its cost is counted in facts. */
#include "rules/datalog/demand.h"

#include "rules/datalog/closure.h"
#include "rules/datalog/fixpoint.h"
#include "tests/support/data.h"
#include "tests/support/main.h"

enum {
    N = 2000,
    N_LIST_ROWS = 4, /* The last rows of `costs`, which are about keys and chains. */
    LINEAR = 40 * N, /* Far below the N * N / 2 facts of a closed chain. */
};

typedef struct {
    Arena *arena;
    TestData *data;
    const RuleProgram *program;
    Demand *demand;
} Fixture;

/* The data is `head` and then N times `line`, with i for `$` and i + 1 for `%`. */
static Fixture fixture_new(const char *rules, const char *head, const char *line)
{
    g_autoptr(GString) text = g_string_new(head);
    for (int i = 0; i < N; i++)
        for (const char *at = line; *at; at++)
            if (*at == '$' || *at == '%')
                g_string_append_printf(text, "%d", i + (*at == '%'));
            else
                g_string_append_c(text, *at);
    Arena *arena = arena_new();
    Fixture f = {arena, ARENA_OWN(arena, test_data_new(text->str), test_data_free)};
    RuleSet *set = ARENA_OWN(arena, ruleset_load(rules, NULL), ruleset_free);
    ClosurePlan *plan = closure_plan_new(set, f.data->terms, NULL, NULL);
    g_clear_pointer(&plan->quotient, closure_plan_free); /* The rules run as they are written. */
    f.program = rule_program_new(arena, ARENA_OWN(arena, plan, closure_plan_free));
    f.demand = demand_new(f.program, f.data->dataset.default_graph, NULL);
    return f;
}

static void fixture_clear(Fixture *f)
{
    demand_free(f->demand);
    arena_free(f->arena);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Fixture, fixture_clear)

static const PlanRule *find_rule(const Fixture *f, const char *name)
{
    const ProgramTable *table = &f->program->tables[TABLE_GRAPH];
    for (size_t i = 0; i < table->n_rules; i++)
        if (table->rules[i]->clause && g_str_equal(table->rules[i]->clause->rule, name))
            return table->rules[i];
    return NULL;
}

/* The goal is three terms, with `?` for a free place and `_` for an ignored one. */
static Goal parse_goal(const Fixture *f, const char *reader, const char *text)
{
    g_auto(GStrv) terms = g_strsplit(text, " ", 3);
    Id ids[3];
    Goal goal = {reader ? find_rule(f, reader)->patterns[0].table : TABLE_GRAPH};
    for (unsigned i = 0; i < 3; i++) {
        ids[i] = strchr("?_", terms[i][0]) ? NO_ID : test_data_id(f->data, terms[i]);
        goal.ignored |= terms[i][0] == '_' ? 1U << i : 0;
    }
    goal.key = (Triple){ids[0], ids[1], ids[2]};
    return goal;
}

static size_t count_answers(const Fixture *f, const char *reader, const char *text)
{
    Goal goal = parse_goal(f, reader, text);
    ck_assert(demand_solve(f->demand, &goal, 1));
    g_auto(IdVec) answers = {0};
    demand_answers(f->demand, goal, &answers);
    return answers.count / 3;
}

#define TRANSITIVE ":p a owl:TransitiveProperty . "
#define CHAIN ":n$ :p :n% . "
#define KEYS ":x$ a :P ; :land :k ; :id $ . "
#define MEMBERS ":c$ :in :org . "
#define CLASSES ":C$ rdfs:subClassOf :C% . "
#define RESTRICTIONS ":C$ rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom :H ] . "

static const struct {
    const char *rules, *head, *line;
    const char *reader; /* The goal is on the table that this rule's first atom reads. */
    const char *goal;
    size_t n_answers, max_facts;
} costs[] = {
    {"owl-rl", TRANSITIVE, CHAIN, NULL, ":n0 :p ?", N, LINEAR},
    {"owl-rl", TRANSITIVE, CHAIN, NULL, "? :p :n2000", N, LINEAR},
    {"owl-rl", TRANSITIVE, CHAIN, NULL, ":n0 :p :n2000", 1, LINEAR},
    {"owl-rl", TRANSITIVE, CHAIN, NULL, ":n1995 :p ?", 5, N / 2},
    {"owl-rl", TRANSITIVE, CHAIN, NULL, "? :p _", N, LINEAR},
    {"owl-rl", TRANSITIVE ":p rdfs:domain :C . ", CHAIN, NULL, "? a :C", N, LINEAR},
    {"rhodf", "", CLASSES, NULL, ":C0 rdfs:subClassOf ?", N, LINEAR},
    {"rhodf", ":x a :C0 . ", CLASSES, NULL, "? a :C2000", 1, LINEAR},
    {"rhodf", ":x a :C0 . ", CLASSES, NULL, ":x a ?", N + 1, LINEAR},
    {"rhodf", "rdf:type rdfs:range :K . ", ":x$ a :C$ . " CLASSES, NULL, "? a :K", N + 2, LINEAR},
    {"rhodf", ":A rdfs:subClassOf :B . ", ":x$ a :A . ", NULL, "? rdfs:subClassOf :B", 1, 20},
    {"rhodf", "", ":x$ a :A . :y$ a :A . :A rdfs:subClassOf :B$ . ", NULL, "? a :B7", 2 * N,
     LINEAR},
    {"rdfs", "", CLASSES, "subclass", ":C0 rdfs:subClassOf ?", 2, LINEAR},
    {"owl-rl", "", CLASSES, "cax-sco", "? rdfs:subClassOf ?", N + 3, LINEAR},
    {"owl-rl", "", ":C$ owl:equivalentClass :C% . :x$ a :C$ . ", "cax-sco", "? rdfs:subClassOf ?",
     2 * N + 3, LINEAR},
    {"owl-rl", ":H a owl:Class . :x a :C0 . ", RESTRICTIONS, "cax-sco", "? rdfs:subClassOf :C0", 0,
     500},
    {"owl-rl", ":H a owl:Class . :x a :C0 . ", RESTRICTIONS, NULL, "? a owl:TransitiveProperty", 0,
     500},
    {"owl-rl", ":H a owl:Class . :x a :C0 . ", RESTRICTIONS, NULL, "? a :C0", 1, N / 2},
    {"owl-rl", ":H a owl:Class . ", RESTRICTIONS ":x$ a :D ; :p :y$ . :y$ a :K . ", NULL, ":x0 a ?",
     1, 10 * N},
    {"owl-rl", ":P owl:hasKey (:id :land) . :y a :P ; :id 0 ; :land :k . ", KEYS, NULL,
     "? owl:sameAs ?", 4, LINEAR},
    {"owl-rl", ":P owl:hasKey (:land :id) . :y a :P ; :id 0 ; :land :k . ", KEYS, NULL,
     "? owl:sameAs ?", 4, LINEAR},
    {"owl-rl", ":p owl:propertyChainAxiom (:boss :in [ owl:inverseOf :in ]) . :me :boss :c0 . ",
     MEMBERS, NULL, "? :p ?", N, LINEAR},
    {"owl-rl", ":p owl:propertyChainAxiom (:in [ owl:inverseOf :in ] :boss) . :c0 :boss :me . ",
     MEMBERS, NULL, "? :p ?", N, LINEAR},
};

START_TEST(a_goal_derives_only_what_it_needs)
{
    g_auto(Fixture) f = fixture_new(costs[_i].rules, costs[_i].head, costs[_i].line);
    ck_assert_uint_eq(count_answers(&f, costs[_i].reader, costs[_i].goal), costs[_i].n_answers);
    ck_assert_uint_le(demand_n_facts(f.demand), costs[_i].max_facts);
}
END_TEST

START_TEST(the_closure_joins_lists_in_the_order_of_the_data)
{
    size_t row = G_N_ELEMENTS(costs) - 1 - _i;
    g_auto(Fixture) f = fixture_new(costs[row].rules, costs[row].head, costs[row].line);
    g_autoptr(Fixpoint) fixpoint =
        fixpoint_new(f.program->plan, f.data->dataset.default_graph, NULL, NO_ID, NULL);
    while (fixpoint_step(fixpoint))
        continue;
    FactMatches matches;
    facts_match(fixpoint_facts(fixpoint), TABLE_GRAPH, VERSION_FULL,
                parse_goal(&f, NULL, costs[row].goal).key, &matches);
    ck_assert_uint_eq(matches.count, costs[row].n_answers);
    ck_assert_uint_le(fixpoint_facts(fixpoint)->n_derived, costs[row].max_facts);
}
END_TEST

START_TEST(a_subsumed_goal_derives_nothing)
{
    g_auto(Fixture) f = fixture_new("rhodf", ":p rdfs:subPropertyOf :q . ", CHAIN);
    ck_assert_uint_eq(count_answers(&f, NULL, "? :q ?"), N);
    size_t n_facts = demand_n_facts(f.demand);
    ck_assert_uint_eq(count_answers(&f, NULL, ":n7 :q ?"), 1);
    ck_assert_uint_eq(count_answers(&f, NULL, "_ :q ?"), N);
    ck_assert_uint_eq(demand_n_facts(f.demand), n_facts);
}
END_TEST

START_TEST(schema_goals_read_no_instance_triple)
{
    g_auto(Fixture) f = fixture_new(
        (const char *[]){"rhodf", "rdfs-plus", "owl-rl"}[_i],
        TRANSITIVE
        ":B rdfs:subClassOf :C . :p rdfs:domain :B ; owl:inverseOf :q . :x a :B ; :p :y . "
        ":R owl:onProperty :p ; owl:someValuesFrom :B . ",
        "");
    ck_assert_uint_eq(count_answers(&f, NULL, "? rdfs:subClassOf :C"), 1);
    ck_assert_uint_eq(count_answers(&f, NULL, "? a owl:TransitiveProperty"), 1);
    g_auto(IdVec) reads = {0};
    demand_read_set(f.demand, &reads);
    ck_assert_uint_gt(reads.count, 0);
    const char *instances[] = {":x a :B",      ":x a :C",         ":x :p :y",      ":x :q :y",
                               ":x :other :y", ":x rdf:first :y", ":x rdf:rest :y"};
    for (size_t i = 0; i < G_N_ELEMENTS(instances); i++) {
        Triple triple = parse_goal(&f, NULL, instances[i]).key;
        for (const Id *read = reads.ids; read < reads.ids + reads.count; read += 3)
            ck_assert_msg((read[0] && read[0] != triple.s) || (read[1] && read[1] != triple.p) ||
                              (read[2] && read[2] != triple.o),
                          "%s is read", instances[i]);
    }
}
END_TEST

/* One round has far more work than its delta suggests, so it is restarted in parallel. */
START_TEST(a_small_delta_can_give_many_facts)
{
    g_autoptr(GString) classes = g_string_new(NULL);
    for (int i = 0; i < 100; i++)
        g_string_append_printf(classes, ":A rdfs:subClassOf :B%d . ", i);
    g_auto(Fixture) f = fixture_new("rhodf", classes->str, ":x$ a :A . ");
    ck_assert_uint_eq(count_answers(&f, NULL, "? a ?"), 101 * N);
}
END_TEST

/* Two more tables, whose predicates are no terms: EDGE copies :p, and REACHED(y) follows it from
 * :n1000. */
START_TEST(a_program_can_be_extended)
{
    g_auto(Fixture) f = fixture_new("rhodf", "", CHAIN);
    RuleProgram program = *f.program;
    uint32_t binary = program.n_tables, unary = binary + 1;
    VarOrId x = {.var = 0}, y = {.var = 1}, edge = {3000000000U}, reached = {3000000001U};
    VarOrId p = {test_data_id(f.data, ":p")}, start = {test_data_id(f.data, ":n1000")};
    PlanPattern stored = {.table = program.stored_table, .s = x, .p = p, .o = y};
    PlanPattern step[] = {{.table = binary, .s = x, .p = edge, .o = y},
                          {.table = unary, .s = x, .p = reached, .o = ONLY_PREDICATE}};
    PlanRule copy = {.n_patterns = 1, .patterns = &stored, .head = step[0]};
    PlanRule first = {.head = {.s = start, .p = reached, .o = ONLY_PREDICATE}};
    PlanRule next = {
        .n_patterns = 2, .patterns = step, .head = {.s = y, .p = reached, .o = ONLY_PREDICATE}};
    ProgramTable *tables = ARENA_NEW(f.arena, ProgramTable, unary + 1);
    memcpy(tables, program.tables, binary * sizeof *tables);
    tables[binary] =
        (ProgramTable){.base = binary, .n_rules = 1, .rules = (const PlanRule *[]){&copy}};
    tables[unary] = (ProgramTable){
        .base = unary, .unary = true, .n_rules = 2, .rules = (const PlanRule *[]){&first, &next}};
    program.tables = tables;
    program.n_tables = unary + 1;

    g_autoptr(Demand) demand = demand_new(&program, f.data->dataset.default_graph, NULL);
    Id subjects[] = {test_data_id(f.data, ":n1003"), test_data_id(f.data, ":n999"), 4000000000U,
                     NO_ID};
    size_t expected[] = {1, 0, 0, N - 1000 + 1};
    for (size_t i = 0; i < G_N_ELEMENTS(subjects); i++) {
        Goal goal = {unary, {subjects[i], reached.term}};
        ck_assert(demand_solve(demand, &goal, 1));
        g_auto(IdVec) answers = {0};
        demand_answers(demand, goal, &answers);
        ck_assert_uint_eq(answers.count, 3 * expected[i]);
    }
    ck_assert_uint_le(demand_n_facts(demand), LINEAR);
}
END_TEST

START_TEST(compositions_of_other_rules_are_dropped)
{
    g_auto(Fixture) f = fixture_new("owl-rl", "", "");
    const char *dropped[] = {"cax-eqc1", "cax-eqc2", "prp-eqp1", "prp-eqp2", "cls-int2", "cls-uni"};
    for (size_t i = 0; i < G_N_ELEMENTS(dropped); i++)
        ck_assert_msg(!find_rule(&f, dropped[i]), "%s is kept", dropped[i]);
    ck_assert(find_rule(&f, "cax-sco") && find_rule(&f, "scm-sco") && find_rule(&f, "scm-eqc1"));
}
END_TEST

START_TEST(a_limit_names_the_rule)
{
    g_auto(Fixture) f = fixture_new("rhodf", "", CLASSES);
    g_autoptr(Budget) budget = budget_new(0, 1 << 20);
    g_autoptr(Demand) demand = demand_new(f.program, f.data->dataset.default_graph, budget);
    Goal goal = parse_goal(&f, NULL, "? rdfs:subClassOf ?");
    ck_assert(!demand_solve(demand, &goal, 1));
    g_autoptr(GError) error = NULL;
    ck_assert(!demand_check(demand, &error));
    ck_assert_ptr_nonnull(strstr(error->message, "`subclass-chain`"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_goal_derives_only_what_it_needs, 0, G_N_ELEMENTS(costs));
    tcase_add_loop_test(tests, the_closure_joins_lists_in_the_order_of_the_data, 0, N_LIST_ROWS);
    tcase_add_test(tests, a_subsumed_goal_derives_nothing);
    tcase_add_loop_test(tests, schema_goals_read_no_instance_triple, 0, 3);
    tcase_add_test(tests, a_small_delta_can_give_many_facts);
    tcase_add_test(tests, a_program_can_be_extended);
    tcase_add_test(tests, compositions_of_other_rules_are_dropped);
    tcase_add_test(tests, a_limit_names_the_rule);
}
