/* What the compiler makes of each kind of axiom and rule: a path wherever the definition is
 * regular, and evaluation on demand only where it is not. */
#include "engine/rdf/vocab.h"
#include "rewrite/describe.h"
#include "tests/rewrite/fixture.h"
#include "tests/support/main.h"

/* Every class and property has a triple, since a definition leaves out those that have none. */
#define INSTANCES " :a a :C, :D, :E ; :p :b ; :q :c ; :r :d ."
#define RULE(body, head)                                                                           \
    "prefixes: {ex: 'http://example.org/'}\n"                                                      \
    "rules: [{name: mine, if: '" body "', then: '" head "'}]\n"
#define ON_DEMAND "on demand"

/* In a definition, sub(:p) stands for the test that climbs the property hierarchy to :p. */
static const struct {
    const char *schema, *pattern, *definition;
    const char *rules; /* NULL for owl-rl. */
} CASES[] = {
    {":p owl:inverseOf :q .", "?x :p ?y", "next::sub(:p) | next-1::sub(:q)"},
    {":p a owl:SymmetricProperty .", "?x :p ?y", "next::sub(:p) | next-1::sub(:p)"},
    {":p a owl:TransitiveProperty ; owl:inverseOf :q .", "?x :p ?y",
     "(next::sub(:p) | next-1::sub(:q))+"},
    {":p owl:propertyChainAxiom (:q :r) .", "?x :p ?y",
     "next::sub(:p) | next::sub(:q)/next::sub(:r)"},
    {":p owl:propertyChainAxiom (:p :r) .", "?x :p ?y", "next::sub(:p)/(next::sub(:r))*"},
    {":p owl:propertyChainAxiom (:q :p :r) .", "?x :p ?y", ON_DEMAND},
    {":C owl:onProperty :p ; owl:someValuesFrom :D .", "?x a :C",
     "next::rdf:type/self:::C | next::sub(:p)/class(:D)"},
    {":C owl:onProperty :p ; owl:someValuesFrom :C .", "?x a :C",
     "(next::sub(:p))*/next::rdf:type/self:::C"},
    {":D owl:onProperty :p ; owl:allValuesFrom :C .", "?x a :C",
     "next::rdf:type/self:::C | next-1::sub(:p)/class(:D)"},
    {":C owl:onProperty :p ; owl:hasValue :b .", "?x a :C",
     "next:::p/self:::b | next::rdf:type/self:::C"},
    {":C owl:onProperty :p ; owl:hasValue :b .", "?x :p ?y", "next::sub(:p) | class(:C)/jump:::b"},
    {":C owl:intersectionOf (:D :E) .", "?x a :C",
     "next::rdf:type/self:::C | self::[class(:D)]/class(:E)"},
    {":C owl:unionOf (:D :E) .", "?x a :C", "next::rdf:type/(self:::C|self:::D|self:::E)"},
    {":C owl:equivalentClass :D .", "?x a :C", "next::rdf:type/(self:::C|self:::D)"},
    {":C owl:intersectionOf ([ owl:onProperty :p ; owl:someValuesFrom :C ]"
     "                       [ owl:onProperty :q ; owl:someValuesFrom :C ]) .",
     "?x a :C", ON_DEMAND},
    {"", "?x :p ?y", "next:::p | next-1:::q", RULE("?x ex:q ?y", "?y ex:p ?x")},
    {"", "?x :p ?y", "(next:::q)*/next:::p", RULE("?x ex:q ?y . ?y ex:p ?z", "?x ex:p ?z")},
    {"", "?x :p ?y", ON_DEMAND, RULE("?x ex:q ?y . ?y ex:r ?x", "?x ex:p ?y")},
};

static char *abbreviate(const char *path)
{
    g_autoptr(GRegex) climb = g_regex_new(
        "\\[\\(property\\d*\\(rdfs:subPropertyOf\\)\\)\\*/self::(:\\w+)\\]", 0, 0, NULL);
    return g_regex_replace(climb, path, -1, 0, "sub(\\1)", 0, NULL);
}

START_TEST(axiom_compiles_to_its_path)
{
    g_autofree char *data = g_strconcat(CASES[_i].schema, INSTANCES, NULL);
    g_autoptr(Rewriting) rewriting =
        rewriting_new(test_data_new(data), CASES[_i].rules ? CASES[_i].rules : "owl-rl");
    Budget *budget = rewriting->context.budget;
    DemandCalls *calls = ARENA_OWN(rewriting->arena, demand_calls_new(budget), demand_calls_free);
    RewritingText text = rewriting_describe(rewriting_parse(rewriting, CASES[_i].pattern),
                                            rewriting->closure, calls, rewriting->arena, budget);
    ck_assert_uint_ge(text.n_definitions, 1);
    const char *path = text.definitions[0].path;
    g_autofree char *definition = path ? abbreviate(path) : g_strdup(ON_DEMAND);
    ck_assert_str_eq(definition, CASES[_i].definition);
}
END_TEST

static bool compile_class(Definitions *definitions, void *data)
{
    const Dict *terms = data;
    return definitions_pattern(definitions, dict_find(terms, span_of(RDF("type"))),
                               dict_find(terms, span_of("<http://example.org/C>")));
}

static const Definitions *definitions_used(Rewriting *rewriting, VirtualClosure *closure)
{
    const Definitions *used = virtual_closure_use(closure, compile_class, rewriting->data->terms,
                                                  rewriting->context.budget);
    ck_assert_ptr_nonnull(used);
    return used;
}

START_TEST(named_graph_shares_definitions_unless_it_adds_to_them)
{
    g_autoptr(Rewriting) rewriting =
        rewriting_new(test_data_new(":D rdfs:subClassOf :C . :a a :D ."
                                    ":instances { :b a :D ; :p :c } "
                                    ":axioms { :E owl:equivalentClass :D . :c a :E }"),
                      "owl-rl");
    const Definitions *shared = definitions_used(rewriting, rewriting->closure);
    ck_assert_ptr_eq(definitions_used(rewriting, rewriting_add_named(rewriting, 0)), shared);
    ck_assert_ptr_ne(definitions_used(rewriting, rewriting_add_named(rewriting, 1)), shared);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, axiom_compiles_to_its_path, 0, G_N_ELEMENTS(CASES));
    tcase_add_test(tests, named_graph_shares_definitions_unless_it_adds_to_them);
}
