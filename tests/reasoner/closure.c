/* The Datalog engine on inputs large enough for its threads, bitmaps and optimised rules, whose
 * closures have a known size; its limits; and what it reports. */
#include "rules/proof/proof.h"
#include "tests/support/data.h"
#include "tests/support/main.h"

#define EX "prefixes: {'': '" TEST_NS "'}\n"

typedef struct {
    RuleSet *set;
    TestData *data;
    ClosurePlan *plan;
} Setup;

static void setup_clear(Setup *setup)
{
    closure_plan_free(setup->plan);
    test_data_free(setup->data);
    ruleset_free(setup->set);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Setup, setup_clear)

static Setup setup_for(const char *yaml, TestData *data)
{
    g_autoptr(GError) error = NULL;
    RuleSet *set = ruleset_parse(&(Source){"r.yaml", yaml, strlen(yaml)}, &error);
    ASSERT_NO_ERROR(error);
    return (Setup){set, data, closure_plan_new(set, data->terms, NULL, NULL)};
}

/* `once`, then `count` copies of `each` with its number for @, the next for + and a tenth for %. */
static TestData *generate(const char *once, const char *each, int count)
{
    g_autoptr(GString) text = g_string_new(once);
    for (int i = 0; i < count; i++)
        for (const char *c = each; *c; c++)
            if (strchr("@+%", *c))
                g_string_append_printf(text, "%d", *c == '@' ? i : *c == '+' ? i + 1 : i / 10);
            else
                g_string_append_c(text, *c);
    return test_data_new(text->str);
}

static size_t count_inferred(const Setup *setup)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Budget) budget = budget_new(0, 0);
    g_autoptr(Closure) closure =
        closure_new(setup->plan, setup->data->dataset.default_graph, NULL, budget, &error);
    ASSERT_NO_ERROR(error);
    return closure->inferred ? closure->inferred->n_triples : 0;
}

enum {
    DEEP = 500,
    WIDE = 20000
};

static const struct {
    const char *rules, *once, *each;
    int count;
    size_t inferred;
} shapes[] = {
    /* A chain of classes with a member each, a cycle of them, and a chain of properties. */
    {"include: rhodf", "", ":c@ rdfs:subClassOf :c+ . :x@ a :c@ .", DEEP, DEEP *DEEP},
    {"include: rhodf", ":c500 rdfs:subClassOf :c0 .", ":c@ rdfs:subClassOf :c+ .", DEEP,
     (DEEP + 1) * DEEP},
    {"include: rhodf", "", ":p@ rdfs:subPropertyOf :p+ . :x@ :p0 :y .", DEEP,
     DEEP *(DEEP - 1) / 2 + DEEP *DEEP},
    /* Many properties with one domain; many triples of few properties, with much repetition. */
    {"include: rhodf", ":C rdfs:subClassOf :D . :x7 a :C .", ":p@ rdfs:domain :C . :x@ :p@ 1 .",
     WIDE, 2 * WIDE - 1},
    {"include: rhodf",
     ":p rdfs:subPropertyOf :r ; rdfs:range :C . :q rdfs:subPropertyOf :r . :r rdfs:domain :D .",
     ":x@ :p :y%, @ ; :q :y%, :z0, :z1, :z2, :z3, :z4, :z5, :z6, :z7, :z8, :z9, :a, :b, :c .", WIDE,
     15 * WIDE + WIDE + WIDE / 10},
    /* One thing with many names; and pairs of names, among many predicates. */
    {"include: rdfs-plus", ":x0 :p 1 .", ":x@ owl:sameAs :x+ .", 200, 201 * 201 - 200 + 200},
    {"include: rdfs-plus", "",
     ":p@ owl:inverseOf :q@ . :a@ :p@ :b@ . :c@ :id @ . :b@ :id @ . "
     ":id a owl:InverseFunctionalProperty .",
     100, 100 * (4 + 3)},
    /* A round for each triple. */
    {EX "rules: [{if: '?x a :C ; :p ?y', then: '?y a :C'}]", ":x0 a :C .", ":x@ :p :x+ .", WIDE,
     WIDE},
    /* A path is walked only from where the rule needs it. */
    {EX
     "rules: [{if: '?x a :C ; :p+ ?y', then: '?x :q ?y'}, {if: '?x :p* :x9999', then: '?x a :D'}]",
     ":x0 a :C .", ":x@ :p :x+ .", WIDE, WIDE + 10000},
    {EX "rules: [{if: '?x :p ?y FILTER(?y < 1500)', then: '?x a :C'}]", "", ":x@ :p % .", WIDE,
     15000},
    /* Patterns that are intersected: three of them, on both ends, with given and inferred facts. */
    {EX "rules: [{if: '?x :n ?n FILTER(?n < 1500)', then: '?x a :A'},"
        "{if: '?x :n ?n FILTER(?n >= 700)', then: ':b :has ?x'},"
        "{if: '?x a :A, :B . :b :has ?x', then: '?x a :C'}]",
     ":x19999 a :A . :b :has :x0 .", ":x@ :n % ; a :B .", WIDE, 15000 + 13000 + 8000 + 2},
    /* A tenth of one class is in the other, and each of those has a further pattern to match. */
    {EX "rules: [{if: '?x a :A, :B ; :p ?y', then: '?y :q ?x'}]", "",
     ":x@ a :A ; :p :y@, :z . :x@0 a :B .", WIDE, 2 * (WIDE / 10 - 1)},
    /* Few in common, which each thread finds for itself, and much to share out after them. */
    {EX "rules: [{if: ':a :p ?x . :b :p ?x . ?y :q ?x', then: '?y :r ?x'}]", "",
     ":a :p :x% . :b :p :x%0 . :y@ :q :x10, :x11, :z .", WIDE, WIDE},
};

START_TEST(large_closures_have_their_sizes)
{
    g_auto(Setup) setup =
        setup_for(shapes[_i].rules, generate(shapes[_i].once, shapes[_i].each, shapes[_i].count));
    ck_assert_uint_eq(count_inferred(&setup), shapes[_i].inferred);
}
END_TEST

START_TEST(lubm_has_its_published_closure)
{
    g_autofree char *ontology = shared_path("lubm/univ-bench.nt");
    g_autofree char *instances = shared_path("lubm/lubm1.nt.zst");
    if (!ontology || !instances)
        return;
    Quads *quads = test_data_start();
    ck_assert(load_path(quads, ontology, NULL, NULL) && load_path(quads, instances, NULL, NULL));
    g_auto(Setup) setup = setup_for("include: rhodf", test_data_finish(quads));
    ck_assert_uint_eq(setup.data->layers->default_layer->n_triples + count_inferred(&setup),
                      126730);
}
END_TEST

START_TEST(past_the_memory_limit_the_busiest_rule_is_named)
{
    g_auto(Setup) setup =
        setup_for(EX "include: rhodf\nrules:\n- {name: all-pairs, if: '?x a :D . ?y a :D', "
                     "then: '?x :p ?y'}",
                  generate(":C rdfs:subClassOf :D .", ":x@ a :C .", WIDE));
    g_autoptr(GError) error = NULL;
    g_autoptr(Budget) budget = budget_new(0, 8 << 20);
    ck_assert_ptr_null(
        closure_new(setup.plan, setup.data->dataset.default_graph, NULL, budget, &error));
    ck_assert_int_eq(error->code, RHO_ERROR_LIMIT);
    ck_assert_ptr_nonnull(strstr(error->message, "producing most was `all-pairs` (r.yaml:4)"));
    ck_assert_uint_lt(budget_peak(budget), 32 << 20);
}
END_TEST

START_TEST(only_the_layer_stays_charged)
{
    enum {
        LIMIT = 64 << 20
    };
    g_auto(Setup) setup =
        setup_for("include: [rdfs, owl-rl]",
                  generate(":p rdfs:domain :C . :C rdfs:subClassOf :D .", ":x@ :p :y% .", WIDE));
    g_autoptr(Budget) budget = budget_new(0, LIMIT);
    g_autoptr(Closure) closure =
        closure_new(setup.plan, setup.data->dataset.default_graph, NULL, budget, NULL);
    ck_assert(budget_charge(budget, LIMIT - layer_bytes(closure->inferred)));
    ck_assert(!budget_charge(budget, 1));
}
END_TEST

static void cancel_in_round_three(void *budget, size_t round, size_t n_inferred)
{
    ck_assert_uint_le(round, 3);
    ck_assert_uint_eq(n_inferred, round);
    if (round == 3)
        budget_cancel(budget);
}

START_TEST(progress_is_told_and_can_cancel)
{
    g_auto(Setup) setup = setup_for(EX "rules: [{if: '?x a :C ; :p ?y', then: '?y a :C'}]",
                                    generate(":x0 a :C .", ":x@ :p :x+ .", 10));
    g_autoptr(GError) error = NULL;
    g_autoptr(Budget) budget = budget_new(0, 0);
    ClosureOptions options = {cancel_in_round_three, budget};
    ck_assert_ptr_null(
        closure_new(setup.plan, setup.data->dataset.default_graph, &options, budget, &error));
    ck_assert_int_eq(error->code, RHO_ERROR_CANCELLED);
}
END_TEST

START_TEST(a_contradiction_comes_once_with_its_facts)
{
    g_auto(Setup) setup =
        setup_for(EX "include: rhodf\nrules:\n"
                     "- {name: mutual, if: '?x :parent ?y . ?y :parent ?x', then: false}\n"
                     "- {name: loop, if: '?x a :C ; :parent+ ?x', then: false}\n",
                  test_data_new(":mother rdfs:subPropertyOf :parent . :a a :C ; :mother :b . "
                                ":b :parent :a ."));
    ClosureOptions options = {.prefixes = setup.set->prefixes};
    g_autoptr(Closure) closure =
        closure_new(setup.plan, setup.data->dataset.default_graph, &options, NULL, NULL);
    ck_assert_uint_eq(closure->n_contradictions, 2);
    ck_assert(!closure->more_contradictions);
    const Contradiction *mutual = &closure->contradictions[0];
    ck_assert_str_eq(mutual->rule, "mutual");
    ck_assert(g_strv_contains((const char **)mutual->facts, ":a :parent :b"));
    ck_assert(g_strv_contains((const char **)mutual->facts, ":b :parent :a"));
    ck_assert_str_eq(closure->contradictions[1].facts[1], ":a :parent+ :a");
}
END_TEST

START_TEST(contradictions_are_cut_off)
{
    g_auto(Setup) setup = setup_for(
        "include: owl-rl", generate("", ":x@ a owl:Nothing .", CLOSURE_MAX_CONTRADICTIONS + _i));
    g_autoptr(Closure) closure =
        closure_new(setup.plan, setup.data->dataset.default_graph, NULL, NULL, NULL);
    ck_assert_uint_eq(closure->n_contradictions, CLOSURE_MAX_CONTRADICTIONS);
    ck_assert_int_eq(closure->more_contradictions, _i);
}
END_TEST

static Proof *prove(const Setup *setup, const char *s, const char *p, const char *o)
{
    const char *triple[] = {s, p, o};
    for (size_t i = 0; i < 3; i++)
        triple[i] = dict_text(setup->data->terms, test_data_id(setup->data, triple[i])).data;
    g_autoptr(GError) error = NULL;
    g_autoptr(Budget) budget = budget_new(0, 32 << 20);
    Proof *proof =
        proof_new(setup->plan, setup->data->dataset.default_graph, triple, budget, &error);
    ASSERT_NO_ERROR(error);
    return proof;
}

START_TEST(a_proof_is_a_short_tree)
{
    g_auto(Setup) setup = setup_for(
        EX "include: rhodf\naxioms: ':mother rdfs:subPropertyOf :parent'\n"
           "rules: [{name: kin, if: '?x :parent ?y ; :parent+ ?z . ?z a :Old', then: '?x a :Kin'}]",
        test_data_new(":a :mother :b . :b :parent :c . :c a :C1 . :C1 rdfs:subClassOf :C2, :Old . "
                      ":C2 rdfs:subClassOf :C3 . :C3 rdfs:subClassOf :Old ."));
    g_autoptr(Proof) proof = prove(&setup, ":a", "a", ":Kin");
    g_autofree char *text = proof_format(proof, setup.set->prefixes);
    ck_assert_str_eq(text, ":a a :Kin  [kin]\n"
                           "├─ :a :parent :b  [subproperty]\n"
                           "│  ├─ :mother rdfs:subPropertyOf :parent  [axiom]\n"
                           "│  └─ :a :mother :b  [asserted]\n"
                           "├─ :a :parent :b  [subproperty, shown elsewhere]\n"
                           "├─ :b :parent :c  [asserted]\n"
                           "└─ :c a :Old  [subclass]\n"
                           "   ├─ :C1 rdfs:subClassOf :Old  [asserted]\n"
                           "   └─ :c a :C1  [asserted]\n");
}
END_TEST

START_TEST(a_deep_proof_has_short_lines)
{
    g_auto(Setup) setup = setup_for(EX "rules: [{name: r, if: '?x a :C ; :p ?y', then: '?y a :C'}]",
                                    generate(":x0 a :C .", ":x@ :p :x+ .", WIDE));
    g_autoptr(Proof) proof = prove(&setup, ":x20000", "a", ":C");
    ck_assert_uint_eq(proof->n_steps, 2 * WIDE + 1);
    g_autofree char *text = proof_format(proof, setup.set->prefixes);
    ck_assert_uint_lt(strlen(text), 100 * proof->n_steps);
    ck_assert_ptr_nonnull(strstr(text, ":x19988 a :C  [r, shown below]\n"));
    ck_assert_ptr_nonnull(strstr(text, "\n\n:x19988 a :C  [r]\n"));
    ck_assert_ptr_nonnull(strstr(text, ":x0 a :C  [asserted]\n"));
}
END_TEST

START_TEST(a_proof_needs_no_closure_of_the_hierarchy)
{
    g_auto(Setup) setup =
        setup_for("include: rhodf", generate(":x a :c0 .", ":c@ rdfs:subClassOf :c+ .", WIDE));
    g_autoptr(Proof) proof = _i ? prove(&setup, ":x", "a", ":c20000")
                                : prove(&setup, ":c0", "rdfs:subClassOf", ":c20000");
    ck_assert_uint_eq(proof->n_steps, _i ? 2 * WIDE + 1 : 2 * WIDE - 1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, large_closures_have_their_sizes, 0, G_N_ELEMENTS(shapes));
    tcase_add_test(tests, lubm_has_its_published_closure);
    tcase_add_test(tests, past_the_memory_limit_the_busiest_rule_is_named);
    tcase_add_test(tests, only_the_layer_stays_charged);
    tcase_add_test(tests, progress_is_told_and_can_cancel);
    tcase_add_test(tests, a_contradiction_comes_once_with_its_facts);
    tcase_add_loop_test(tests, contradictions_are_cut_off, 0, 2);
    tcase_add_test(tests, a_proof_is_a_short_tree);
    tcase_add_test(tests, a_deep_proof_has_short_lines);
    tcase_add_loop_test(tests, a_proof_needs_no_closure_of_the_hierarchy, 0, 2);
}
