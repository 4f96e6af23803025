#include "tests/rewrite/fixture.h"

#include "engine/rdf/vocab.h"
#include "engine/syntax/parse.h"
#include "rules/datalog/closure.h"
#include "tests/support/main.h"

static const SplitProgram *compile_rules(Arena *arena, const char *text, Dict *terms)
{
    g_autoptr(GError) error = NULL;
    RuleSet *set = strchr(text, ':') ? ruleset_parse(&(Source){"rules", text, strlen(text)}, &error)
                                     : ruleset_load(text, &error);
    ASSERT_NO_ERROR(error);
    ARENA_OWN(arena, set, ruleset_free);
    ClosurePlan *plan =
        ARENA_OWN(arena, closure_plan_new(set, terms, NULL, NULL), closure_plan_free);
    return split_program_new(arena, rule_program_new(arena, plan),
                             dict_find(terms, span_of(RDF("type"))));
}

static VirtualClosure *add_closure(Rewriting *rewriting, const SplitProgram *split,
                                   const Graph *graph, VirtualClosure *shared)
{
    VirtualClosure *closure = virtual_closure_new(split, graph, rewriting->data->terms, shared,
                                                  rewriting->context.budget, NULL);
    ARENA_OWN(rewriting->arena, closure, virtual_closure_free);
    rewriter_add_graph(rewriting->rewriter, virtual_closure_graph(closure), closure, false);
    return closure;
}

Rewriting *rewriting_new(TestData *data, const char *rules)
{
    Arena *arena = arena_new();
    Rewriting *rewriting = ARENA_NEW(arena, Rewriting, 1);
    rewriting->arena = arena;
    rewriting->data = ARENA_OWN(arena, data, test_data_free);
    Budget *budget = ARENA_OWN(arena, budget_new(0, 0), budget_free);
    const SplitProgram *split = compile_rules(arena, rules, data->terms);
    rewriting->rewriter = ARENA_OWN(arena, rewriter_new(budget), rewriter_free);
    rewriting->context = (MatchContext){.terms = ARENA_OWN(arena, dict_new(data->terms), dict_free),
                                        .budget = budget,
                                        .rewriter = rewriter_hook(rewriting->rewriter)};
    rewriting->closure = add_closure(rewriting, split, data->dataset.default_graph, NULL);
    return rewriting;
}

void rewriting_free(Rewriting *rewriting)
{
    if (rewriting)
        arena_free(rewriting->arena);
}

VirtualClosure *rewriting_add_named(Rewriting *rewriting, size_t index)
{
    const TestData *data = rewriting->data;
    Graph *graph = graph_new(data->dataset.default_graph, data->layers->named[index]);
    return add_closure(rewriting, virtual_closure_rules(rewriting->closure),
                       ARENA_OWN(rewriting->arena, graph, graph_free), rewriting->closure);
}

Query *rewriting_parse(Rewriting *rewriting, const char *text)
{
    g_autoptr(GError) error = NULL;
    Query *query = parse_pattern(&(Source){"pattern", text, strlen(text)},
                                 &(ParseOptions){.prefixes = rewriting->data->prefixes}, &error);
    ASSERT_NO_ERROR(error);
    return ARENA_OWN(rewriting->arena, query, query_free);
}

const Op *rewriting_pattern(Rewriting *rewriting, const char *text, const Graph *graph)
{
    const Op *op = rewriting_parse(rewriting, text)->root;
    while (op->n_inputs)
        op = op->inputs[0];
    const PatternRewriter *hook = rewriter_hook(rewriting->rewriter);
    return hook->rewrite(hook->data, op, graph);
}
