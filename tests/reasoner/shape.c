/* Which rule sets can be rewritten. */
#include "engine/rdf/vocab.h"
#include "rewrite/recognise.h"
#include "tests/support/main.h"

#define RULE(body, head) "rules:\n- name: mine\n  if: |\n    " body "\n  then: " head "\n"
#define CONTAINER_FILTERS                                                                          \
    " FILTER(isIRI(?n) && STRSTARTS(STR(?n), '" RDF_NS "_'))"                                      \
    " FILTER(REGEX(STR(?n), '^[^#]*#_[1-9][0-9]*$'))"

enum {
    REFUSED = -1
};

static const struct {
    const char *yaml;
    int rules;
} sets[] = {
    {"include: rhodf", RULES_RHODF},
    {"include: rdfs", RULES_RDFS},
    {"axioms: rdf:a a rdf:b", 0},
    {RULE("?thing a ?sub . ?sub rdfs:subClassOf ?super", "?thing a ?super"), RULE_SUBCLASS},
    {RULE("[] ?p ?o . ?p rdfs:range ?c", "?o a ?c"), RULE_RANGE},
    {RULE("?a rdfs:subClassOf/rdfs:subClassOf ?c", "?a rdfs:subClassOf ?c"), RULE_SUBCLASS_CHAIN},
    {RULE("?c a rdfs:Class", "?c rdfs:subClassOf ?c, rdfs:Resource"),
     RULE_CLASS_REFLEXIVE | RULE_CLASS_IS_RESOURCE},
    {RULE("?x a ?b . ?a rdfs:subClassOf ?b", "?x a ?a"), REFUSED},
    {RULE("?p rdfs:domain ?c . ?x ?p ?x", "?x a ?c"), REFUSED},
    {RULE("?p rdfs:domain ?c . ?x ?p ?y FILTER(isIRI(?x))", "?x a ?c"), REFUSED},
    {RULE("?p rdfs:domain ?c . ?x ?p ?y", "false"), REFUSED},
    {RULE("?s ?n ?o" CONTAINER_FILTERS, "?n a rdf:Property"), REFUSED},
};

START_TEST(rules_are_known_by_their_shape)
{
    g_autoptr(GError) error = NULL;
    const char *yaml = sets[_i].yaml;
    g_autoptr(RuleSet) set = ruleset_parse(&(Source){"r.yaml", yaml, strlen(yaml), 0}, &error);
    ASSERT_NO_ERROR(error);
    const Regime *regime = recognise_regime(set, NULL, &error);
    ck_assert_int_eq(regime ? (int)regime->rules : REFUSED, sets[_i].rules);
    if (regime) {
        ck_assert_uint_eq(regime->n_axioms, set->axioms->len);
    } else {
        ck_assert_int_eq(error->code, RHO_ERROR_UNSUPPORTED);
        ck_assert_ptr_nonnull(strstr(error->message, "the rule `mine` (r.yaml:2)"));
    }
}
END_TEST

START_TEST(groups_are_dropped_whatever_their_names)
{
    g_autoptr(RuleSet) owl = ruleset_load("owl-rl", NULL);
    size_t before = owl->clauses->len;
    recognise_drop(owl, NULL, recognise_group("subclass") | recognise_group("range"));
    ck_assert_uint_eq(owl->clauses->len, before - 3);
    const char *const dropped[] = {"cax-sco", "scm-sco", "prp-rng", NULL};
    for (size_t i = 0; i < owl->clauses->len; i++)
        ck_assert(!g_strv_contains(dropped, ruleset_clause(owl, i)->rule));
    ck_assert_uint_eq(recognise_group("member"), 0);
}
END_TEST

START_TEST(another_vocabulary_keeps_the_shapes)
{
    const char *vocabulary[] = {"<a:is>", "<a:kind>", RDFS("subPropertyOf"), RDFS("range"),
                                RDFS("domain")};
    g_autoptr(RuleSet) set = ruleset_load("rdfs", NULL);
    recognise_set_vocabulary(set, vocabulary);
    ck_assert_ptr_null(recognise_regime(set, NULL, NULL));
    recognise_drop(set, vocabulary, recognise_group("domain"));
    const Regime *regime = recognise_regime(set, vocabulary, NULL);
    ck_assert_uint_eq(regime->rules, RULES_RDFS & ~RULE_DOMAIN);
    ck_assert_str_eq(regime->vocabulary[VOCAB_SUBCLASS], "<a:kind>");
    ck_assert_str_eq(regime->axioms[0], "<a:is>");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, rules_are_known_by_their_shape, 0, G_N_ELEMENTS(sets));
    tcase_add_test(tests, groups_are_dropped_whatever_their_names);
    tcase_add_test(tests, another_vocabulary_keeps_the_shapes);
}
