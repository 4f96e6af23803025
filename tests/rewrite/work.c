/* Rewritten patterns on large, awkward graphs: the right number of matches, for an amount of work
 * that is linear in the graph. Work is the evaluator's own count of steps, not time. */
#include "engine/path/evaluator.h"
#include "engine/path/triple_scan.h"
#include "tests/rewrite/fixture.h"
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
    const char *rules; /* NULL for rhodf. */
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
    {CLASS_CHAIN, ":x a :C0 .", "?x a :C20000", 1, "rdfs"},
    {CLASS_CHAIN, ":x a :C0 .", ":x a ?c", SIZE + 2, "rdfs"},
    {CLASS_CHAIN, ":x a :C0 .", ":x a ?c", SIZE + 1, "owl-rl"},
    {CLASS_CHAIN, ":x a :C0 . :small owl:onDatatype :age .", ":x a ?c", SIZE + 1, "owl-rl"},
    {":C# owl:equivalentClass :C+ . :x# a :C# .\n", "", "?x a :C0", SIZE, "owl-rl"},
    {":x# :before :x+ .\n", ":before a owl:TransitiveProperty ; owl:inverseOf :after .",
     "?x :after :x0", SIZE, "owl-rl"},
    {":x# :partOf :x+ .\n", ":C owl:onProperty :partOf ; owl:someValuesFrom :C . :x20000 a :C .",
     "?x a :C", SIZE + 1, "owl-rl"},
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
    PathEvaluator *relation = path_evaluator_new(scope, op->path, DOMAIN_ANY);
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
    g_autoptr(Rewriting) rewriting = rewriting_new(generate(CASES[_i].many, CASES[_i].once),
                                                   CASES[_i].rules ? CASES[_i].rules : "rhodf");
    const Graph *graph = rewriting->data->dataset.default_graph;
    g_autoptr(PathContext) context = path_context_new(&rewriting->context, graph);
    const Op *op = rewriting_pattern(rewriting, CASES[_i].pattern, graph);
    ck_assert_uint_eq(count_matches(context, op), CASES[_i].matches);
    ck_assert_uint_le(context->work, graph_size_bound(graph) * WORK_PER_TRIPLE);
}
END_TEST

/* Each search by itself would climb the rest of the chain. */
START_TEST(searches_from_many_terms_are_linear)
{
    g_autoptr(Rewriting) rewriting = rewriting_new(
        generate(PROPERTY_CHAIN ":x# :p# :y .\n", ":p20000 rdfs:domain :C ."), "rhodf");
    const Graph *graph = rewriting->data->dataset.default_graph;
    g_autoptr(PathContext) context = path_context_new(&rewriting->context, graph);
    PathEvaluator *types = path_evaluator_new(
        context, rewriting_pattern(rewriting, "?x a ?c", graph)->path, DOMAIN_ANY);
    size_t count = 0;
    for (Id term = NO_ID + 1; term < dict_end(rewriting->data->terms); term++)
        count += path_evaluator_from(types, term, false).count;
    ck_assert_uint_eq(count, SIZE);
    ck_assert_uint_le(context->work, graph_size_bound(graph) * WORK_PER_TRIPLE);
}
END_TEST

/* :q runs on demand, and each batch by itself would walk the rest of the chain to reach it. */
START_TEST(prefetches_share_one_search)
{
    g_autoptr(Rewriting) rewriting = rewriting_new(
        generate(":x# :p :x+ .\n", ":q owl:propertyChainAxiom (:r :q :r) . :a :q :b ; :r :a ."),
        "owl-rl");
    const Graph *graph = rewriting->data->dataset.default_graph;
    g_autoptr(PathContext) context = path_context_new(&rewriting->context, graph);
    PathEvaluator *evaluator = path_evaluator_new(
        context, rewriting_pattern(rewriting, "?x (:p*/:q)+ ?y", graph)->path, DOMAIN_ANY);
    for (Id term = NO_ID + 1; term < dict_end(rewriting->data->terms); term += 16)
        path_evaluator_prefetch(evaluator, (Ids){&term, 1}, false);
    ck_assert_uint_gt(demand_calls_n_facts(rewriter_calls(rewriting->rewriter)), 0);
    ck_assert_uint_le(context->work, graph_size_bound(graph) * WORK_PER_TRIPLE);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, work_is_linear, 0, G_N_ELEMENTS(CASES));
    tcase_add_test(tests, searches_from_many_terms_are_linear);
    tcase_add_test(tests, prefetches_share_one_search);
}
