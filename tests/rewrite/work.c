/* Rewritten patterns on large, awkward graphs: the right number of matches, for an amount of work
 * that is linear in the graph. Work is the evaluator's own count of steps, not time. */
#include "engine/path/evaluator.h"
#include "engine/path/triple_scan.h"
#include "engine/syntax/parse.h"
#include "rewrite/entail.h"
#include "rewrite/rule_paths.h"
#include "rewrite/schema_rules.h"
#include "tests/support/data.h"
#include "tests/support/main.h"

enum {
    SIZE = 20000,
    WORK_PER_TRIPLE = 1500 /* A quadratic walk takes over 100,000. */
};

/* In a line of data, # stands for each number below SIZE, and + for the next one. */
#define CLASS_CHAIN ":C# rdfs:subClassOf :C+ .\n"
#define PROPERTY_CHAIN ":p# rdfs:subPropertyOf :p+ .\n"

static const struct {
    const char *many, *once, *pattern;
    size_t matches;
} CASES[] = {
    {CLASS_CHAIN, ":x a :C0 .", "?x a :C20000", 1},
    {CLASS_CHAIN, ":x a :C0 .", ":x a ?c", SIZE + 1},
    {CLASS_CHAIN, ":x a :C0 .", "?x a ?c", SIZE + 1},
    {CLASS_CHAIN ":y# a :D . :z# a :D . :w# :q :v# .\n", ":x a :C0 .", "?x a ?c", 3 * SIZE + 1},
    {CLASS_CHAIN ":x# a :C# .\n", "", "?x a :C20000", SIZE},
    {CLASS_CHAIN, "", "?c rdfs:subClassOf ?c", 0},
    {CLASS_CHAIN, ":C20000 rdfs:subClassOf :C1 .", "?c rdfs:subClassOf ?c", SIZE},
    {CLASS_CHAIN, "rdfs:subClassOf rdfs:subPropertyOf :broader .", ":C0 :broader ?c", SIZE},
    {CLASS_CHAIN, "rdf:type rdfs:range rdfs:Class . :x a :C0 .", "?c a rdfs:Class", SIZE + 2},
    {":C# :kindOf :C+ .\n", ":kindOf rdfs:subPropertyOf rdfs:subClassOf . :x a :C0 .", ":x a ?c",
     SIZE + 1},
    {PROPERTY_CHAIN ":x# :p# :y .\n", "", "?x :p20000 ?y", SIZE},
    {PROPERTY_CHAIN ":x# :p0 :y .\n", ":p20000 rdfs:domain :C .", "?x a ?c", SIZE},
    {PROPERTY_CHAIN ":x :p# :y .\n", ":p20000 rdfs:domain :C .", ":x a ?c", 1},
    {PROPERTY_CHAIN, ":x :p0 :y .", ":x ?p ?y", SIZE + 1},
    {PROPERTY_CHAIN ":x :p# :y .\n", "", ":x ?p ?y", SIZE + 1},
    {":p# rdfs:domain :C . :x# :p# :y .\n", "", "?x a :C", SIZE},
    {":p# rdfs:domain :C . :x# :p# :y .\n", "", "?x a ?c", SIZE},
    {":x# :next :x+ .\n", ":next rdfs:subPropertyOf :link .", ":x0 :link+ ?y", SIZE},
};

static TestData *generate(const char *many, const char *once)
{
    g_autoptr(GString) text = g_string_new(once);
    for (int i = 0; i < SIZE; i++)
        for (const char *c = many; *c; c++)
            if (*c == '#' || *c == '+')
                g_string_append_printf(text, "%d", i + (*c == '+'));
            else
                g_string_append_c(text, *c);
    return test_data_new(text->str);
}

static size_t count_matches(PathContext *scope, const Op *op)
{
    Id s = op->s.term ? path_context_constant(scope, op->s.term) : NO_ID;
    Id o = op->o.term ? path_context_constant(scope, op->o.term) : NO_ID;
    size_t count = 0;
    if (op->kind == OP_TRIPLE) {
        TripleScan *triples = triple_scan_new(scope, op->view);
        triple_scan_open(triples, (Id[]){s, NO_ID, o});
        for (MatchBatch matches; triple_scan_next(triples, &matches);)
            count += matches.count;
        return count;
    }
    PathEvaluator *relation = path_evaluator_new(scope, op->path, DOMAIN_NODES);
    if (!s && !o && op->s.var == op->o.var)
        path_evaluator_open_loops(relation);
    else
        path_evaluator_open(relation, s, o);
    for (MatchBatch matches; path_evaluator_next(relation, &matches);)
        count += matches.count;
    return count;
}

START_TEST(work_is_linear)
{
    g_autoptr(TestData) data = generate(CASES[_i].many, CASES[_i].once);
    Regime regime = regime_standard(RULES_RHODF);
    regime_intern(&regime, data->terms, NULL);
    g_autoptr(Schema) schema =
        schema_new(&regime, data->dataset.default_graph, data->terms, NULL, NULL);
    const char *text = CASES[_i].pattern;
    g_autoptr(Query) query = parse_pattern(&(Source){"pattern", text, strlen(text)},
                                           &(ParseOptions){.prefixes = data->prefixes}, NULL);
    ck_assert(rewrite_entailment(query, &regime, (const Schema *[]){schema}, 1, NULL));
    const Op *op = query->root;
    while (op->n_inputs)
        op = op->inputs[0];

    g_autoptr(Dict) terms = dict_new(data->terms);
    MatchContext context = {terms};
    g_autoptr(PathContext) scope = path_context_new(&context, schema_graph(schema));
    size_t size = graph_size_bound(data->dataset.default_graph);
    ck_assert_uint_eq(count_matches(scope, op), CASES[_i].matches);
    ck_assert_uint_le(scope->work, size * WORK_PER_TRIPLE);
    ck_assert_uint_le(schema_added(schema), size);
}
END_TEST

/* Each search by itself would climb the rest of the chain. */
START_TEST(searches_from_many_terms_are_linear)
{
    g_autoptr(TestData) data =
        generate(PROPERTY_CHAIN ":x# :p# :y .\n", ":p20000 rdfs:domain :C .");
    g_autoptr(Dict) terms = dict_new(data->terms);
    MatchContext context = {terms};
    g_autoptr(PathContext) scope = path_context_new(&context, data->dataset.default_graph);
    Regime regime = regime_standard(RULES_RHODF);
    RulePaths paths = rule_paths_make(scope->arena, &regime, &(Profile){0}, TRIPLES_RDF);
    PathEvaluator *types = path_evaluator_new(scope, paths.derived[VOCAB_TYPE], DOMAIN_NODES);
    size_t count = 0;
    for (Id term = NO_ID + 1; term < dict_end(data->terms); term++)
        count += path_evaluator_from(types, term, false).count;
    ck_assert_uint_eq(count, SIZE);
    ck_assert_uint_le(scope->work, graph_size_bound(scope->graph) * WORK_PER_TRIPLE);
}
END_TEST

/* A round of the rules of RDFS, on a named graph of one triple that a large schema joins. */
START_TEST(a_small_graph_does_not_go_through_the_shared_schema)
{
    g_autoptr(TestData) data = generate(
        ":C# rdfs:subClassOf :Top ; a rdfs:Class . :p# rdfs:domain :C# .\n", ":g { :x :p7 :y }");
    Regime regime = regime_standard(RULES_RDFS);
    regime_intern(&regime, data->terms, NULL);
    g_autoptr(Schema) shared =
        schema_new(&regime, data->dataset.default_graph, data->terms, NULL, NULL);
    g_autoptr(Graph) graph = graph_new(schema_graph(shared), data->layers->named[0]);
    g_autoptr(Dict) terms = dict_new(data->terms);
    MatchContext context = {terms};
    g_autoptr(PathContext) scope = path_context_new(&context, graph);
    g_auto(IdVec) triples = {0};
    schema_rules_apply(scope, &regime, schema_profile(shared), graph->n_layers - 1, &triples);
    ck_assert_uint_eq(triples.count, 3 * 3); /* Types for :p7, :C7 and :Top. */
    ck_assert_uint_le(scope->work, SIZE);
}
END_TEST

static size_t added_to(const char *text)
{
    g_autoptr(TestData) data = test_data_new(text);
    Regime regime = regime_standard(RULES_RHODF);
    regime_intern(&regime, data->terms, NULL);
    g_autoptr(Schema) schema =
        schema_new(&regime, data->dataset.default_graph, data->terms, NULL, NULL);
    return schema_added(schema);
}

START_TEST(no_instance_triple_is_materialised)
{
    ck_assert_uint_eq(added_to(":A rdfs:subClassOf :B . :B rdfs:subClassOf :C . :p rdfs:domain :A ."
                               ":q rdfs:subPropertyOf :p . :x :q :y . :z a :A ."),
                      0);
    ck_assert_uint_eq(added_to(":kind rdfs:subPropertyOf rdf:type . rdf:type rdfs:domain :Thing ."
                               ":x :kind :A . :y :kind :A ."),
                      0);
    ck_assert_uint_eq(added_to(":kindOf rdfs:subPropertyOf rdfs:subClassOf ."
                               ":A :kindOf :B . :B :kindOf :C . :x a :A ."),
                      2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, work_is_linear, 0, G_N_ELEMENTS(CASES));
    tcase_add_test(tests, searches_from_many_terms_are_linear);
    tcase_add_test(tests, a_small_graph_does_not_go_through_the_shared_schema);
    tcase_add_test(tests, no_instance_triple_is_materialised);
}
