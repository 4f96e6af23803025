/* The groups of rules that are known by their shape. */
#include "engine/rdf/vocab.h"
#include "rewrite/recognise.h"
#include "tests/support/main.h"

#define RULE(body, head) "rules:\n- name: mine\n  if: |\n    " body "\n  then: " head "\n"

static const struct {
    const char *yaml, *group;
    size_t n_left;
} sets[] = {
    {"include: rhodf", "subproperty", 4},
    {RULE("?thing a ?sub . ?sub rdfs:subClassOf ?super", "?thing a ?super"), "subclass", 0},
    {RULE("[] ?p ?o . ?p rdfs:range ?c", "?o a ?c"), "range", 0},
    {RULE("[] ?p ?o . ?p rdfs:range ?c", "?o a ?c"), "domain", 1},
    {RULE("?a rdfs:subClassOf/rdfs:subClassOf ?c", "?a rdfs:subClassOf ?c"), "subclass", 0},
    {RULE("?x a ?b . ?a rdfs:subClassOf ?b", "?x a ?a"), "subclass", 1},
    {RULE("?p rdfs:domain ?c . ?x ?p ?x", "?x a ?c"), "domain", 1},
    {RULE("?p rdfs:domain ?c . ?x ?p ?y FILTER(isIRI(?x))", "?x a ?c"), "domain", 1},
    {RULE("?p rdfs:domain ?c . ?x ?p ?y", "false"), "domain", 1},
};

START_TEST(rules_are_known_by_their_shape)
{
    g_autoptr(GError) error = NULL;
    const char *yaml = sets[_i].yaml;
    g_autoptr(RuleSet) set = ruleset_parse(&(Source){"r.yaml", yaml, strlen(yaml), 0}, &error);
    ASSERT_NO_ERROR(error);
    ck_assert(recognise_drop_group(set, STANDARD_VOCABULARY, sets[_i].group));
    ck_assert_uint_eq(set->clauses->len, sets[_i].n_left);
    ck_assert_uint_eq(recognise_count_container_axioms(set, STANDARD_VOCABULARY), 0);
}
END_TEST

START_TEST(groups_are_dropped_whatever_their_names)
{
    g_autoptr(RuleSet) owl = ruleset_load("owl-rl", NULL);
    size_t before = owl->clauses->len;
    ck_assert(recognise_drop_group(owl, STANDARD_VOCABULARY, "subclass"));
    ck_assert(recognise_drop_group(owl, STANDARD_VOCABULARY, "range"));
    ck_assert(!recognise_drop_group(owl, STANDARD_VOCABULARY, "member"));
    ck_assert_uint_eq(owl->clauses->len, before - 3);
    const char *const dropped[] = {"cax-sco", "scm-sco", "prp-rng", NULL};
    for (size_t i = 0; i < owl->clauses->len; i++)
        ck_assert(!g_strv_contains(dropped, ruleset_clause(owl, i)->rule));
}
END_TEST

START_TEST(another_vocabulary_keeps_the_shapes)
{
    const char *vocabulary[] = {"<a:is>", "<a:kind>", RDFS("subPropertyOf"), RDFS("range"),
                                RDFS("domain")};
    g_autoptr(RuleSet) set = ruleset_load("rdfs", NULL);
    size_t before = set->clauses->len;
    recognise_set_vocabulary(set, vocabulary);
    recognise_drop_group(set, STANDARD_VOCABULARY, "domain");
    ck_assert_uint_eq(set->clauses->len, before);
    recognise_drop_group(set, vocabulary, "domain");
    ck_assert_uint_eq(set->clauses->len, before - 1);
    ck_assert_uint_eq(recognise_count_container_axioms(set, vocabulary), 12);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, rules_are_known_by_their_shape, 0, G_N_ELEMENTS(sets));
    tcase_add_test(tests, groups_are_dropped_whatever_their_names);
    tcase_add_test(tests, another_vocabulary_keeps_the_shapes);
}
