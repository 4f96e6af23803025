#include "rewrite/witnesses.h"

#include "engine/algebra/path_parts.h"
#include "engine/path/matcher.h"
#include "engine/store/active_domain.h"
#include "rules/datalog/generated_terms.h"

static void note_op(Op *op, void *data);

static void note_test(const Test *test, void *use)
{
    if (test->kind == TEST_PATTERN)
        op_walk(test->pattern, note_op, use);
}

static bool is_plain_step(const Path *step)
{
    const Test *listed = step->test->kind == TEST_NOT ? step->test->tests[0] : step->test;
    return step->axis == AXIS_NEXT && (listed->kind == TEST_TERMS || listed->kind == TEST_ANY);
}

static void note_op(Op *op, void *data)
{
    DomainUse *use = data;
    if (op->kind != OP_PATH)
        return;
    if (op->over_terms || op->stateful_path || !path_all_steps(op->path, is_plain_step))
        *use = OBSERVES_TERMS;
    else if (path_is_nullable(op->path) && !op->s.term && !op->o.term)
        *use = MAX(*use, OBSERVES_NODES);
    path_walk_tests(op->path, note_test, use);
}

DomainUse query_domain_use(Query *query)
{
    DomainUse use = OBSERVES_NO_DOMAIN;
    query_walk(query, note_op, &use);
    return use;
}

typedef struct {
    VirtualClosure *closure;
    const Graph *graph;
    MatchContext context;
    Arena *arena;
    IdVec triples;
} WitnessSearch;

/* Adds one triple of the closure with the term in this position, if there is one. */
static bool find_witness(WitnessSearch *search, Id term, size_t position)
{
    VarOrTerm places[] = {{.var = 0}, {.var = 1}, {.var = 2}};
    places[position].term = dict_text(search->context.terms, term).data;
    const Op *pattern = op_triple(search->arena, places[0], places[1], places[2]);
    g_autoptr(Matcher) matcher = matcher_new(pattern, &search->context);
    Id triple[] = {term, term, term};
    matcher_set_graph(matcher, search->graph);
    matcher_open(matcher, (const Id *[]){NULL, NULL}, 1);
    Id *outputs[] = {&triple[position == 0], &triple[position == 2 ? 1 : 2]};
    if (!matcher_next(matcher, NULL, outputs, 1))
        return false;
    idvec_append(&search->triples, triple, 3);
    return true;
}

static bool has_term(const WitnessSearch *search, ActiveDomain domain, Id term)
{
    return active_domain_has(domain, search->graph, search->context.terms, term);
}

static void witness_term(WitnessSearch *search, Id term, bool may_be_node)
{
    if (has_term(search, DOMAIN_NODES, term) ||
        (may_be_node && (find_witness(search, term, 0) || find_witness(search, term, 2))))
        return;
    if (!has_term(search, DOMAIN_TERMS, term) && dict_kind(search->context.terms, term) == TERM_IRI)
        find_witness(search, term, 1);
}

static void find_witnesses(WitnessSearch *search)
{
    const SplitProgram *split = virtual_closure_rules(search->closure);
    g_auto(IdSet) terms = {.list.budget = search->context.budget};
    if (split->computes_nodes)
        generated_terms_list(split->program, search->graph, &terms, NULL);
    idset_add_all(&terms, split->head_constants->ids, split->head_constants->count);
    for (size_t i = 0; i < search->graph->n_layers && split->predicates_become_nodes; i++)
        index_collect_keys(&search->graph->layers[i]->pso, &terms);
    for (size_t i = 0; i < terms.list.count && budget_ok(search->context.budget); i++)
        witness_term(search, terms.list.ids[i],
                     split->predicates_become_nodes || split->computes_nodes ||
                         frozen_set_has(split->node_constants, terms.list.ids[i]));
}

typedef struct {
    VirtualClosure *closure;
    Budget *budget;
} WitnessRequest;

static void *make_witnessed(void *data, GError **error)
{
    const WitnessRequest *request = data;
    Budget *budget = request->budget;
    const Graph *graph = virtual_closure_graph(request->closure);
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Dict) terms = dict_new(virtual_closure_terms(request->closure));
    g_autoptr(Rewriter) rewriter = rewriter_new(budget);
    rewriter_add_graph(rewriter, graph, request->closure, false);
    WitnessSearch search = {
        .closure = request->closure,
        .graph = graph,
        .context = {.terms = terms, .budget = budget, .rewriter = rewriter_hook(rewriter)},
        .arena = arena,
        .triples.budget = budget,
    };
    find_witnesses(&search);
    g_auto(IdVec) triples = search.triples;
    if (!budget_check(budget, error))
        return NULL;
    WitnessedGraph witnessed = {0};
    if (triples.count) {
        Triple *copy = g_memdup2(triples.ids, triples.count * sizeof(Id));
        witnessed.witnesses = layer_new(copy, triples.count / 3, budget, error);
        if (!witnessed.witnesses)
            return NULL;
        witnessed.graph = graph_new(graph, witnessed.witnesses);
    }
    return g_memdup2(&witnessed, sizeof witnessed);
}

const Graph *witnessed_graph(VirtualClosure *closure, DomainUse use, Budget *budget, GError **error)
{
    const SplitProgram *split = virtual_closure_rules(closure);
    bool adds_nodes =
        split->predicates_become_nodes || split->computes_nodes || split->node_constants->count;
    if (use == OBSERVES_NO_DOMAIN || (use == OBSERVES_NODES && !adds_nodes))
        return virtual_closure_graph(closure);
    const WitnessedGraph *witnessed = once_get(virtual_closure_witnessed(closure), make_witnessed,
                                               &(WitnessRequest){closure, budget}, budget, error);
    if (!witnessed)
        return NULL;
    return witnessed->graph ? witnessed->graph : virtual_closure_graph(closure);
}

const Graph *rewriter_open_graph(Rewriter *rewriter, VirtualClosure *closure, DomainUse use,
                                 Budget *budget, GError **error)
{
    const Graph *graph = witnessed_graph(closure, use, budget, error);
    if (graph)
        rewriter_add_graph(rewriter, graph, closure, use != OBSERVES_NO_DOMAIN);
    return graph;
}
